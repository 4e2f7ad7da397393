#include "scan/factors.h"

#include "model/names.h"
#include "scan/scan_edit.h"

void begin_factors(Scan *scan, DesignKind kind, int count) {
    Arena *arena = &scan->arena;
    scan->sampling = (Sampling){{.kind = kind, .factors = NEW(arena, Factor, count)},
                                NEW(arena, Law, count),
                                NEW(arena, double *, count),
                                ""};
}

int find_factor(const Scan *scan, const char *name) {
    const Design *design = &scan->sampling.design;
    for (int i = 0; i < design->factor_count; i++)
        if (same(design->factors[i].name, name))
            return i;
    return -1;
}

bool add_factor(Scan *scan, Model *model, const Phrase *name, Error *error) {
    Design *design = &scan->sampling.design;
    int index = 0;
    if (!find_named(model, SYMBOL_PARAMETER, name, &index, error))
        return false;
    const Parameter *parameter = &model->parameters.items[index];
    if (find_factor(scan, parameter->name) >= 0)
        return FAIL_AT(error, name, "'%s' appears twice", parameter->name);
    if (scan_find_setting(scan, parameter->name) >= 0)
        return FAIL_AT(error, name, "'%s' is varied here, but also under 'set'", parameter->name);
    if (is_design_dimension(design, parameter->name))
        return FAIL_AT(error, name, "'%s' is a dimension of the result; rename that parameter",
                       parameter->name);
    Arena *arena = &scan->arena;
    design->factors[design->factor_count++] = (Factor){
        arena_format(arena, "%s", parameter->name), arena_format(arena, "%s", parameter->unit),
        arena_format(arena, "%s", parameter->about), "", false};
    return true;
}

void remove_factor(Scan *scan, const char *name) {
    Sampling *sampling = &scan->sampling;
    int index = find_factor(scan, name);
    if (index < 0)
        return;
    for (sampling->design.factor_count--; index < sampling->design.factor_count; index++) {
        sampling->design.factors[index] = sampling->design.factors[index + 1];
        sampling->laws[index] = sampling->laws[index + 1];
        sampling->columns[index] = sampling->columns[index + 1];
    }
    if (sampling->design.factor_count == 0)
        *sampling = (Sampling){0};
}
