/* Users' text, and errors that point into it. */
#pragma once

#include "base/error.h"
#include "base/memory.h"

/* A file that a source names, such as a model's table. */
typedef struct {
    const char *name; /* as the source writes it */
    const char *text;
} Attachment;

typedef struct {
    Arena *arena; /* the source's own, which must not move */
    LIST(Attachment) files;
    bool is_sealed; /* these are all there are: the disk is not looked at */
} Attachments;

typedef struct {
    const char *name;         /* of the file or flag */
    const char *text;         /* UTF-8 with plain newlines */
    bool is_flag;             /* has no line numbers */
    Attachments *attachments; /* see attachment.h; null for a flag or an attachment */
} Source;

/* A value taken from a source, near `offset`. Quotes and folded lines are gone from `text`. */
typedef struct {
    const Source *source;
    size_t offset;
    const char *text;
} Phrase;

/* Both read UTF-8, UTF-16 or Windows-1252 with any line ending, and are null on failure. */
const char *source_decode(Arena *arena, const char *path, char *bytes, size_t length, Error *error);
const Source *source_read(Arena *arena, const char *path, Error *error);
const Source *source_from_text(Arena *arena, const char *name, const char *text);
size_t source_offset(const Source *source, size_t line, size_t column); /* both from 0 */
int phrase_line(const Phrase *phrase);                                  /* from 1 */

Phrase phrase_from_flag(Arena *arena, const char *flag, const char *text);
Phrase phrase_part(Arena *arena, const Phrase *phrase, size_t from, size_t to); /* trimmed */

/* An input error that names file, line and column of byte `at` of the phrase and shows the line. */
void error_at(Error *error, const Phrase *phrase, size_t at, const char *format, ...)
    PRINTF_LIKE(4);

#define FAIL_AT(error, phrase, ...) (error_at(error, phrase, 0, __VA_ARGS__), false)
