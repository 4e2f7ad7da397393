#include "study/draws.h"

#include <math.h>

bool draws_visit(const Draws *draws, size_t first, size_t end, Visitor *visit, void *context,
                 Error *error) {
    size_t steps = sample_points(design_of(draws)), stride = (size_t)output_elements(draws->output);
    size_t at_once = block_points(draws->output, 1) / steps + 1;
    Arena arena = {0};
    OutputBlock block = block_new(&arena, draws->output, at_once * steps);
    double *values = NEW(&arena, double, steps);
    bool read = true;
    for (; read && first < end; first += at_once) {
        size_t count = block_length(first, end, at_once);
        read = draws->read(draws->store, first * steps, count * steps, &block, error);
        const double *stored = block.parts[PART_RE] + draws->element;
        for (size_t s = 0; read && s < count; s++) {
            Drawn drawn = {first + s, values, true};
            for (size_t k = 0; k < steps; k++) {
                values[k] = stored[(s * steps + k) * stride];
                drawn.is_whole &= !isnan(values[k]);
            }
            visit(context, &drawn);
        }
    }
    arena_free(&arena);
    return read;
}
