/* Reading a result file, a block at a time. */
#pragma once

#include "base/error.h"
#include "store/indices.h"
#include "store/origin.h"

typedef struct Reader Reader;

bool is_hdf5_file(const char *path);

Reader *reader_open(const char *path, Error *error);

/* What stands in for a file that is not written yet. The calls are as those below. */
typedef struct {
    void *store;
    const char *state; /* how far the run is */
    bool (*get)(void *store, int output, size_t first, size_t count, const OutputBlock *block,
                Error *error);
    void (*get_factor)(void *store, int factor, size_t first, size_t count, double *values);
    bool (*get_indices)(void *store, int output, int element, Arena *arena, Indices *indices,
                        Error *error);
    void (*close)(void *store);
} Backing;

Reader *reader_over(const Layout *layout, Backing backing);

void reader_close(Reader *reader); /* accepts null */

const Layout *reader_layout(const Reader *reader); /* lives as long as the reader */
const Audit *reader_audit(const Reader *reader);
const char *reader_version(const Reader *reader); /* of the program that wrote the file */
const char *reader_state(const Reader *reader);   /* null for a whole file */

/* Its texts live as long as the reader. That of a shard has no columns. */
bool reader_origin(Reader *reader, Arena *arena, Origin *origin, Error *error);

/* Fills `block` with points [first, first + count) of one output. A null part is skipped. */
bool reader_get(Reader *reader, int output, size_t first, size_t count, const OutputBlock *block,
                Error *error);

/* For a list of points or a study. */
bool reader_get_factor(Reader *reader, int factor, size_t first, size_t count, double *values,
                       Error *error);

/* For an output that has_indices(). They are allocated in the arena. */
bool reader_get_indices(Reader *reader, int output, int element, Arena *arena, Indices *indices,
                        Error *error);
