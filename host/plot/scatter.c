#include "plot/scatter.h"

#include "plot/gather.h"

Scatter scatter_make(Arena *arena, const Field *field, Scale scale, int rows) {
    return (Scatter){scale, rows, NEW(arena, bool, (field_size(field) * (size_t)rows)), 0, false};
}

static void add_dots(void *target, size_t cell, const double *values, size_t count, Status status) {
    Scatter *scatter = target;
    bool *column = scatter_column(scatter, cell);
    for (size_t i = 0; status == STATUS_OK && i < count; i++) {
        bool is_beyond = values[i] < scatter->scale.low || values[i] > scatter->scale.high;
        if (!isfinite(values[i]) || (scatter->is_cut && is_beyond))
            continue;
        int row = pixel_at(1 - scale_fraction(&scatter->scale, values[i]), scatter->rows);
        scatter->count += !column[row];
        column[row] = true;
    }
}

bool scatter_read(Scatter *scatter, Reader *reader, const View *view, const Field *field,
                  Error *error) {
    return gather(reader, view, field, add_dots, scatter, error);
}
