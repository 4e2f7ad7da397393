#include "scan/precision.h"

bool compute_outputs(Engine *engine) {
    if (!engine_solve(engine, false))
        return false;
    engine_outputs(engine);
    return true;
}
