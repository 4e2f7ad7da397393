#include "base/status.h"

const char *status_name(Status status) {
    static const char *const names[STATUS_COUNT] = {
        "ok",         "undefined", "not_converged", "ill_conditioned",
        "step_limit", "invalid",   "not_computed"};
    return (unsigned)status < STATUS_COUNT ? names[status] : "unknown";
}
