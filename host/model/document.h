/* YAML as a tree whose every entry knows its place in the file. */
#pragma once

#include "base/source.h"

typedef enum { ENTRY_TEXT, ENTRY_LIST, ENTRY_MAP } EntryKind;

typedef struct Entry {
    EntryKind kind;
    Phrase phrase; /* empty text for a list, a map or a missing value */
    Phrase key;    /* within a map */
    LIST(struct Entry *) parts;
} Entry;

/* The top of a file, which must be a map. Null on failure. */
const Entry *document_read(Arena *arena, const Source *source, Error *error);

const Entry *entry_find(const Entry *map, const char *key); /* null if absent; accepts null */
int entry_count(const Entry *entry);                        /* accepts null */

/* Fails unless the entry is absent or of that kind. An empty value passes as a list or a map. */
bool entry_expect(const Entry *entry, EntryKind kind, Error *error);

/* Sets *text if the key is there and has a value. */
bool entry_text(const Entry *map, const char *key, const char **text, Error *error);

/* `known` holds keys separated by spaces. */
bool entry_check_keys(Arena *arena, const Entry *map, const char *known, Error *error);

bool read_truth(const Phrase *phrase, const char *key, bool *is_true, Error *error);
