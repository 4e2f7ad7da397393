/* Reading files whole, and writing them so that a failure leaves the old one alone. */
#pragma once

#include "base/error.h"
#include "base/memory.h"

bool file_exists(const char *path);
bool is_same_file(const char *a, const char *b);
bool file_read(Arena *arena, const char *path, size_t limit, char **bytes, size_t *length,
               Error *error);
const char *path_stem(Arena *arena, const char *path); /* no folder, no extension */
const char *path_beside(Arena *arena, const char *file, const char *relative);
bool folder_create(const char *path); /* with its parents */

void sync_folder_of(const char *path); /* so that its name survives a power cut */

/* A file being written under a temporary name in its final folder. */
typedef struct {
    char *path, *temporary;
    bool replace;
} Draft;

/* Fails as bad input if `path` cannot be written, or exists while `replace` is false. */
bool check_target(const char *path, bool replace, Error *error);

const char *draft_ending(Arena *arena, int attempt); /* what the temporary name adds */

/* Checks the target, and creates the empty temporary file. */
bool draft_begin(Draft *draft, const char *path, bool replace, Error *error);
bool draft_commit(Draft *draft, Error *error); /* syncs and renames; the draft is over either way */
void draft_discard(Draft *draft);              /* harmless on a zeroed or finished draft */

bool file_write(const char *path, const void *bytes, size_t length, Error *error); /* replaces */
