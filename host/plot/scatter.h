/* Where the dots of a diagram fall. Its size is set by the picture, however many dots there are. */
#pragma once

#include "plot/figure.h"

typedef struct {
    Scale scale; /* of the values */
    int rows;
    bool *hits;   /* for each cell of the field, its rows from the top */
    size_t count; /* of hits */
    bool is_cut;  /* values beyond the scale are left out */
} Scatter;

Scatter scatter_make(Arena *arena, const Field *field, Scale scale, int rows);

/* A second pass over the file, since the first has to find the scale. */
bool scatter_read(Scatter *scatter, Reader *reader, const View *view, const Field *field,
                  Error *error);

static inline bool *scatter_column(const Scatter *scatter, size_t cell) {
    return scatter->hits + cell * (size_t)scatter->rows;
}
