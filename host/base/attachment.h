/* The files that a source names. Each is read once and kept with the source, so that every reading
 * of a model sees the same tables, and a result file can hold them. */
#pragma once

#include "base/source.h"

/* The file of that name, relative to `owner`. Null on failure. */
const Source *attachment_open(Arena *arena, const Source *owner, const Phrase *name, Error *error);

/* Gives `owner` copies of these files, and keeps it from reading any other. */
void attachments_seal(const Source *owner, const Attachment *files, int count);

const char *named_path(Arena *arena, const Source *owner, const char *name); /* on the disk */
