/* A shard's share of a scan. Shards take turns at blocks of points, so that all get work of every
 * kind. Within a shard, its points are numbered from 0. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t index, count;  /* a count of 0 stands for the whole scan */
    size_t block, total;  /* points */
    uint32_t fingerprint; /* of the scan */
} Share;

enum { MOST_SHARDS = 1000000 };

Share share_of(size_t index, size_t count, size_t total); /* with count <= total */

size_t share_points(const Share *share);

static inline size_t share_point(const Share *share, size_t own) {
    if (!share->count)
        return own;
    return (own / share->block * share->count + share->index) * share->block + own % share->block;
}
