/* Writing a result file. It appears under its name only when it is whole. */
#pragma once

#include "base/error.h"
#include "store/indices.h"

typedef struct Writer Writer;

/* The checks of writer_open(), but for the room. */
bool writer_check(const char *path, bool replace, const Layout *layout, Error *error);

/* Fails as bad input if the file cannot be written or would not fit on the disk, exists while
 * `replace` is false, or two of its datasets would share a name. The layout outlives the writer.
 * Its `device` is read only by writer_finish(), so that a bad path is refused before a device is
 * opened. */
Writer *writer_open(const char *path, bool replace, const Layout *layout, Error *error);

/* Stores points [first, first + count), from one block per output. Blocks may come in any
 * order, and writer_finish() expects every point to have come once. */
bool writer_put(Writer *writer, size_t first, size_t count, const OutputBlock *blocks,
                Error *error);

/* Reads back what writer_put() stored. */
bool writer_get(Writer *writer, int output, size_t first, size_t count, const OutputBlock *block,
                Error *error);

/* A list of points or a study needs these too: one column for each factor, and the indices of each
 * element of the outputs that have them, in order. */
bool writer_put_factors(Writer *writer, size_t first, size_t count, double *const *columns,
                        Error *error);
bool writer_put_indices(Writer *writer, int output, int element, const Indices *indices,
                        Error *error);

bool writer_finish(Writer *writer, const Audit *audit, Error *error); /* frees it either way */
void writer_discard(Writer *writer);                                  /* accepts null */
