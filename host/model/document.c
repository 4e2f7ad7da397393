#include "model/document.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum {
    DEEPEST = 32,
    MOST_KEYS = 4096,
    MOST_ANCHORS_AND_ALIASES = 10000,
    MOST_REPEATED_BYTES = 1 << 20
};

static const char quote_advice[] =
    "inside {} or [], YAML splits an expression at a comma or a bracket: put it in quotes";

typedef struct {
    const char *name;
    const Entry *entry;
    size_t bytes; /* with its own aliases written out */
} Anchor;

typedef struct {
    Arena *arena;
    const Source *source;
    Error *error;
    yaml_parser_t parser;
    yaml_event_t event;
    size_t line, column, offset; /* of the last place looked up; places come in order */
    LIST(Anchor) anchors;
    int aliases;
    size_t bytes, repeated_bytes; /* of all entries so far, and of those that aliases repeat */
} Loader;

static Entry *read_entry(Loader *loader, int depth, bool in_brackets);

static Phrase phrase_at(Loader *loader, yaml_mark_t mark, const char *text) {
    if (mark.line < loader->line || (mark.line == loader->line && mark.column < loader->column))
        loader->line = loader->column = loader->offset = 0;
    Source rest = {.text = loader->source->text + loader->offset};
    size_t columns = mark.line == loader->line ? mark.column - loader->column : mark.column;
    loader->offset += source_offset(&rest, mark.line - loader->line, columns);
    loader->line = mark.line;
    loader->column = mark.column;
    return (Phrase){loader->source, loader->offset, text};
}

static bool refuse_yaml(Loader *loader) {
    const yaml_parser_t *parser = &loader->parser;
    const char *problem = parser->problem ? parser->problem : "unreadable";
    Phrase place = parser->error == YAML_READER_ERROR
                       ? (Phrase){loader->source, parser->problem_offset, ""}
                       : phrase_at(loader, parser->problem_mark, "");
    char found = loader->source->text[place.offset];
    const char *advice = "check the indentation, and quote text that holds ': ' or ' #'";
    if (found == '\t')
        advice = "indent with spaces, not tabs";
    else if (found == '`')
        advice = "remove the ``` lines that were pasted with the text";
    else if (parser->context && strstr(parser->context, "flow"))
        advice = found == '[' ? quote_advice : "a '{' or '[' before this place is not closed";
    return FAIL_AT(loader->error, &place, "not valid YAML (%s); %s", problem, advice);
}

static bool next_event(Loader *loader) {
    yaml_event_delete(&loader->event);
    return yaml_parser_parse(&loader->parser, &loader->event) || refuse_yaml(loader);
}

static bool has_open_bracket(const char *text) {
    int open = 0;
    for (; *text; text++)
        open += (*text == '(') - (*text == ')');
    return open > 0;
}

static bool read_text(Loader *loader, Entry *entry, bool in_brackets) {
    const yaml_event_t *event = &loader->event;
    entry->phrase.text = arena_copy(loader->arena, (const char *)event->data.scalar.value,
                                    event->data.scalar.length);
    loader->bytes += event->data.scalar.length;
    if (!in_brackets || event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE)
        return true;
    Phrase end = phrase_at(loader, event->end_mark, "");
    if (has_open_bracket(entry->phrase.text) && loader->source->text[end.offset] == ',')
        return FAIL_AT(loader->error, &end, "unbalanced bracket; %s", quote_advice);
    return true;
}

static bool check_key(Loader *loader, const Entry *map, const Entry *key, const Entry *value,
                      bool in_brackets) {
    if (key->kind != ENTRY_TEXT)
        return FAIL_AT(loader->error, &key->phrase, "a key must be a name");
    if (map->parts.count >= MOST_KEYS)
        return FAIL_AT(loader->error, &key->phrase, "more than %d keys", MOST_KEYS);
    if (in_brackets && value->kind == ENTRY_TEXT && !*value->phrase.text)
        return FAIL_AT(loader->error, &key->phrase, "'%s' has no value; %s", key->phrase.text,
                       quote_advice);
    return true;
}

static int by_text_then_place(const void *first, const void *second) {
    const Phrase *a = first, *b = second;
    int order = strcmp(a->text, b->text);
    return order ? order : (a->offset > b->offset) - (a->offset < b->offset);
}

static bool check_distinct_keys(Loader *loader, const Entry *map) {
    Phrase *keys = NEW(loader->arena, Phrase, map->parts.count);
    for (int i = 0; i < map->parts.count; i++)
        keys[i] = map->parts.items[i]->key;
    qsort(keys, (size_t)map->parts.count, sizeof *keys, by_text_then_place);
    for (int i = 1; i < map->parts.count; i++)
        if (same(keys[i].text, keys[i - 1].text))
            return FAIL_AT(loader->error, &keys[i], "'%s' appears twice", keys[i].text);
    return true;
}

static bool read_parts(Loader *loader, Entry *whole, int depth, bool in_brackets) {
    while (next_event(loader)) {
        if (loader->event.type == YAML_MAPPING_END_EVENT)
            return check_distinct_keys(loader, whole);
        if (loader->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        Entry *part = read_entry(loader, depth + 1, in_brackets);
        if (part && whole->kind == ENTRY_MAP) {
            const Entry *key = part;
            part = next_event(loader) ? read_entry(loader, depth + 1, in_brackets) : NULL;
            if (!part || !check_key(loader, whole, key, part, in_brackets))
                return false;
            part->key = key->phrase;
        }
        if (!part)
            return false;
        PUSH(loader->arena, whole->parts, part);
    }
    return false;
}

static bool check_anchor_count(const Loader *loader, const Entry *entry) {
    return loader->anchors.count + loader->aliases <= MOST_ANCHORS_AND_ALIASES ||
           FAIL_AT(loader->error, &entry->phrase, "more than %d anchors and aliases",
                   MOST_ANCHORS_AND_ALIASES);
}

/* The parts are shared, not copied, but whoever reads the tree meets them once for each alias. */
static bool read_alias(Loader *loader, Entry *entry) {
    const char *name = (const char *)loader->event.data.alias.anchor;
    int found = loader->anchors.count - 1;
    while (found >= 0 && !same(loader->anchors.items[found].name, name))
        found--;
    if (found < 0)
        return FAIL_AT(loader->error, &entry->phrase, "no anchor is named '%s'", name);
    const Anchor *anchor = &loader->anchors.items[found];
    loader->aliases++;
    loader->bytes += anchor->bytes;
    loader->repeated_bytes += anchor->bytes;
    if (loader->repeated_bytes > MOST_REPEATED_BYTES)
        return FAIL_AT(loader->error, &entry->phrase, "the aliases repeat more than 1 MiB of text");
    if (!check_anchor_count(loader, entry))
        return false;
    *entry = *anchor->entry;
    return true;
}

static const char *anchor_of(Loader *loader) {
    const yaml_event_t *event = &loader->event;
    const yaml_char_t *anchor = NULL;
    if (event->type == YAML_SCALAR_EVENT)
        anchor = event->data.scalar.anchor;
    else if (event->type == YAML_MAPPING_START_EVENT)
        anchor = event->data.mapping_start.anchor;
    else if (event->type == YAML_SEQUENCE_START_EVENT)
        anchor = event->data.sequence_start.anchor;
    return anchor ? arena_format(loader->arena, "%s", (const char *)anchor) : NULL;
}

static bool read_content(Loader *loader, Entry *entry, int depth, bool in_brackets) {
    const yaml_event_t *event = &loader->event;
    if (depth > DEEPEST)
        return FAIL_AT(loader->error, &entry->phrase, "nested more than %d deep", DEEPEST);
    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(loader, entry);
    if (event->type == YAML_SCALAR_EVENT)
        return read_text(loader, entry, in_brackets);
    entry->kind = event->type == YAML_MAPPING_START_EVENT ? ENTRY_MAP : ENTRY_LIST;
    bool opens = entry->kind == ENTRY_MAP
                     ? event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE
                     : event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    return read_parts(loader, entry, depth, opens);
}

static Entry *read_entry(Loader *loader, int depth, bool in_brackets) {
    Entry *entry = NEW(loader->arena, Entry, 1);
    entry->phrase = phrase_at(loader, loader->event.start_mark, "");
    const char *anchor = anchor_of(loader);
    size_t bytes_before = loader->bytes++;
    if (!read_content(loader, entry, depth, in_brackets))
        return NULL;
    if (!anchor)
        return entry;
    PUSH(loader->arena, loader->anchors, (Anchor){anchor, entry, loader->bytes - bytes_before});
    return check_anchor_count(loader, entry) ? entry : NULL;
}

static bool skip_events(Loader *loader, int count) {
    while (count-- > 0)
        if (!next_event(loader))
            return false;
    return true;
}

static bool read_top(Loader *loader, const Entry **top) {
    if (!skip_events(loader, 2))
        return false;
    if (loader->event.type == YAML_STREAM_END_EVENT)
        return FAIL_INPUT(loader->error, "%s is empty", loader->source->name);
    *top = next_event(loader) ? read_entry(loader, 0, false) : NULL;
    if (!*top || !skip_events(loader, 2))
        return false;
    Phrase rest = phrase_at(loader, loader->event.start_mark, "");
    if (loader->event.type != YAML_STREAM_END_EVENT)
        return FAIL_AT(loader->error, &rest, "a file holds one YAML document");
    if ((*top)->kind != ENTRY_MAP)
        return FAIL_AT(loader->error, &(*top)->phrase, "expected lines of the form 'key: value'");
    return true;
}

const Entry *document_read(Arena *arena, const Source *source, Error *error) {
    Loader loader = {.arena = arena, .source = source, .error = error};
    yaml_parser_initialize(&loader.parser);
    yaml_parser_set_input_string(&loader.parser, (const unsigned char *)source->text,
                                 strlen(source->text));
    const Entry *top = NULL;
    bool done = read_top(&loader, &top);
    yaml_event_delete(&loader.event);
    yaml_parser_delete(&loader.parser);
    return done ? top : NULL;
}

const Entry *entry_find(const Entry *map, const char *key) {
    for (int i = 0; map && map->kind == ENTRY_MAP && i < map->parts.count; i++)
        if (same(map->parts.items[i]->key.text, key))
            return map->parts.items[i];
    return NULL;
}

int entry_count(const Entry *entry) {
    return entry ? entry->parts.count : 0;
}

bool entry_expect(const Entry *entry, EntryKind kind, Error *error) {
    static const char *const wanted[] = {"a single value", "a list, such as [a, b]",
                                         "entries of the form 'name: value'"};
    if (!entry || entry->kind == kind || (entry->kind == ENTRY_TEXT && !*entry->phrase.text))
        return true;
    if (!entry->key.text)
        return FAIL_AT(error, &entry->phrase, "expected %s", wanted[kind]);
    return FAIL_AT(error, &entry->phrase, "'%s' takes %s", entry->key.text, wanted[kind]);
}

bool entry_text(const Entry *map, const char *key, const char **text, Error *error) {
    const Entry *entry = entry_find(map, key);
    if (entry && *entry->phrase.text)
        *text = entry->phrase.text;
    return entry_expect(entry, ENTRY_TEXT, error);
}

bool entry_check_keys(Arena *arena, const Entry *map, const char *known, Error *error) {
    NameList names = split_words(arena, known);
    for (int i = 0; i < map->parts.count; i++) {
        const Phrase *key = &map->parts.items[i]->key;
        if (name_index(&names, key->text) < 0)
            return FAIL_AT(error, key, "unknown key '%s'%s", key->text,
                           name_hint(arena, key->text, &names));
    }
    return true;
}

bool read_truth(const Phrase *phrase, const char *key, bool *is_true, Error *error) {
    Folded word = fold_text(phrase->text);
    *is_true = same(word.text, "true") || same(word.text, "yes");
    return *is_true || same(word.text, "false") || same(word.text, "no") ||
           FAIL_AT(error, phrase, "'%s' is true or false", key);
}
