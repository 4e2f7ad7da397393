#include "store/design.h"

#include <inttypes.h>

const char *design_name(DesignKind kind) {
    static const char *const names[DESIGN_KINDS] = {"grid", "points", "sobol", "morris", "prcc"};
    return names[kind];
}

DesignKind design_named(const char *name) {
    DesignKind kind = DESIGN_GRID;
    while (kind < DESIGN_KINDS && !same(name, design_name(kind)))
        kind++;
    return kind;
}

size_t sample_points(const Design *design) {
    size_t factors = (size_t)design->factor_count;
    if (design->kind == DESIGN_SOBOL)
        return (design->has_pairs ? 2 * factors : factors) + 2;
    return design->kind == DESIGN_MORRIS ? factors + 1 : 1;
}

size_t design_points(const Design *design) {
    return design->samples * sample_points(design);
}

void design_describe(const Design *design, Text *text) {
    if (design->kind == DESIGN_SOBOL)
        text_add(text, "Sobol study, %zu samples of %zu points", design->samples,
                 sample_points(design));
    else if (design->kind == DESIGN_MORRIS)
        text_add(text, "Morris screening, %zu trajectories on %d levels", design->samples,
                 design->levels);
    else if (design->kind == DESIGN_PRCC)
        text_add(text, "Latin hypercube, %zu samples", design->samples);
    else
        text_add(text, "list of %zu point%s", design->samples, design->samples == 1 ? "" : "s");
    if (is_study(design))
        text_add(text, ", seed %" PRIu64, design->seed);
}

bool is_design_dimension(const Design *design, const char *name) {
    return same(name, POINT_SCALE) ||
           (is_study(design) && (same(name, FACTOR_SCALE) || same(name, OTHER_FACTOR_SCALE) ||
                                 same(name, RECORD_SCALE)));
}
