/* Reading a result file, a block at a time. */
#pragma once

#include "base/error.h"
#include "store/layout.h"

typedef struct Reader Reader;

bool is_hdf5_file(const char *path);

Reader *reader_open(const char *path, Error *error);
void reader_close(Reader *reader); /* accepts null */

const Layout *reader_layout(const Reader *reader); /* lives as long as the reader */
const Audit *reader_audit(const Reader *reader);
const char *reader_version(const Reader *reader); /* of the program that wrote the file */

/* Fills `block` with points [first, first + count) of one output. A null part is skipped. */
bool reader_get(Reader *reader, int output, size_t first, size_t count, const OutputBlock *block,
                Error *error);
