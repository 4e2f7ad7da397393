/* Compiled kernels on disk. The cache is only ever a short cut, so nothing here can fail. */
#pragma once

#include "base/memory.h"

const char *cache_folder(Arena *arena); /* null if there is no writable one */

/* Null if absent or damaged. */
const unsigned char *cache_get(Arena *arena, const char *key, size_t *length);
void cache_put(const char *key, const unsigned char *bytes, size_t length);

/* If FLOQSCAN_SOURCES names a folder, writes the kernel there, with its options as the first line.
 */
void keep_source(Arena *arena, const char *options, const char *source);
