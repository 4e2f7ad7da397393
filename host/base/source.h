/* Users' text, and errors that point into it. */
#pragma once

#include "base/error.h"
#include "base/memory.h"

typedef struct {
    const char *name; /* of the file or flag */
    const char *text; /* UTF-8 with plain newlines */
    bool is_flag;     /* has no line numbers */
} Source;

/* A value taken from a source, near `offset`. Quotes and folded lines are gone from `text`. */
typedef struct {
    const Source *source;
    size_t offset;
    const char *text;
} Phrase;

/* Reads UTF-8, UTF-16 or Windows-1252 with any line ending. Null on failure. */
const Source *source_read(Arena *arena, const char *path, Error *error);
const Source *source_from_text(Arena *arena, const char *name, const char *text);
size_t source_offset(const Source *source, size_t line, size_t column); /* both from 0 */

Phrase phrase_from_flag(Arena *arena, const char *flag, const char *text);
Phrase phrase_part(Arena *arena, const Phrase *phrase, size_t from, size_t to); /* trimmed */

/* An input error that names file, line and column of byte `at` of the phrase and shows the line. */
void error_at(Error *error, const Phrase *phrase, size_t at, const char *format, ...)
    PRINTF_LIKE(4);

#define FAIL_AT(error, phrase, ...) (error_at(error, phrase, 0, __VA_ARGS__), false)
