/* Building and comparing UTF-8 text. */
#pragma once

#include "base/error.h"
#include "base/memory.h"

/* A growing string. Start from {0}. */
typedef struct {
    char *data;
    size_t length, capacity;
} Text;

void text_add(Text *text, const char *format, ...) PRINTF_LIKE(2);
void text_add_bytes(Text *text, const char *bytes, size_t length);
const char *text_string(const Text *text); /* never null */
void text_free(Text *text);
char *text_finish(Text *text, Arena *arena); /* moves the string into the arena */

char *arena_copy(Arena *arena, const char *bytes, size_t length); /* adds the terminator */
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2);

bool same(const char *a, const char *b);
bool ends_with(const char *text, const char *ending);
bool starts_with(const char *text, const char *start);

static inline bool continues_character(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

int character_count(const char *text, size_t length);
/* The length of the character that starts the text, or 0 if its bytes are not valid UTF-8. */
size_t character_decode(const char *text, unsigned *code);

NameList split_words(Arena *arena, const char *words);               /* at spaces */
int name_index(const NameList *names, const char *name);             /* -1 if absent */
bool name_add_once(Arena *arena, NameList *names, const char *name); /* a copy; whether it is new */

/* For comparing what people type: Latin letters in lower case and without accents, and no spaces
 * or underscores. A long text is cut short. */
typedef struct {
    char text[256];
} Folded;

Folded fold_text(const char *text);

/* "; did you mean 'x'?" for the nearest name, "; choose from: ..." if none is near and they are
 * few, or "". Made to follow a message directly. */
const char *name_hint(Arena *arena, const char *word, const NameList *names);
