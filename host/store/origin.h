/* All that decides the values of a run. Runs of one origin can finish each other's work. */
#pragma once

#include "store/layout.h"

typedef struct {
    const char *model_name, *model_text, *scan_text, *precision;
    const Attachment *tables;
    int table_count;
    size_t shard, shards;
    /* A list of points. */
    double *const *columns;
    int column_count;
    size_t rows;
} Origin;

Origin origin_of(const Layout *layout); /* without the columns */

/* Null if there is none, or else the part that differs, as in "the model". */
const char *origin_difference(const Origin *a, const Origin *b);

uint32_t origin_fingerprint(const Origin *origin); /* the same for all its shards */

void origin_pack(const Origin *origin, Text *bytes);

/* The bytes must outlive the origin, and be followed by a zero. */
bool origin_unpack(Arena *arena, const char *bytes, size_t size, Origin *origin);
