#include "base/source.h"

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"

#include <string.h>

enum { LARGEST_SOURCE = 1 << 20, SHOWN_AROUND = 70 };

const Source *source_read(Arena *arena, const char *path, Error *error) {
    char *bytes = NULL;
    size_t length = 0;
    if (!file_read(arena, path, LARGEST_SOURCE, &bytes, &length, error))
        return NULL;
    const char *text = source_decode(arena, path, bytes, length, error);
    return text ? source_from_text(arena, path, text) : NULL;
}

const Source *source_from_text(Arena *arena, const char *name, const char *text) {
    Source *source = NEW(arena, Source, 1);
    source->name = arena_copy(arena, name, strlen(name));
    source->text = arena_copy(arena, text, strlen(text));
    source->attachments = NEW(arena, Attachments, 1);
    source->attachments->arena = arena;
    return source;
}

size_t source_offset(const Source *source, size_t line, size_t column) {
    const char *at = source->text;
    for (const char *end = NULL; line && (end = strchr(at, '\n')); line--)
        at = end + 1;
    for (; column && *at && *at != '\n'; column--)
        for (at++; continues_character(*at);)
            at++;
    return (size_t)(at - source->text);
}

int phrase_line(const Phrase *phrase) {
    int line = 1;
    for (size_t at = 0; at < phrase->offset; at++)
        line += phrase->source->text[at] == '\n';
    return line;
}

Phrase phrase_from_flag(Arena *arena, const char *flag, const char *text) {
    Source *source = NEW(arena, Source, 1);
    *source =
        (Source){.name = flag, .text = arena_copy(arena, text, strlen(text)), .is_flag = true};
    return (Phrase){source, 0, source->text};
}

/* Walks the source beside the phrase, passing over what YAML took out. */
static size_t offset_in_source(const Phrase *phrase, size_t at) {
    const char *text = phrase->source->text, *place = text + phrase->offset;
    for (size_t i = 0; i <= at && phrase->text[i]; i++) {
        char wanted = phrase->text[i];
        const char *found = wanted == ' ' ? strpbrk(place, " \n") : strchr(place, wanted);
        if (!found)
            return phrase->offset;
        place = i < at ? found + 1 : found;
    }
    return (size_t)(place - text);
}

Phrase phrase_part(Arena *arena, const Phrase *phrase, size_t from, size_t to) {
    while (from < to && strchr(" \t\n", phrase->text[from]))
        from++;
    while (to > from && strchr(" \t\n", phrase->text[to - 1]))
        to--;
    return (Phrase){phrase->source, offset_in_source(phrase, from),
                    arena_copy(arena, phrase->text + from, to - from)};
}

static void add_line_with_caret(Text *out, const char *line, const char *place) {
    const char *from = place - line > SHOWN_AROUND ? place - SHOWN_AROUND : line;
    size_t rest = strcspn(place, "\n");
    const char *to = place + (rest > SHOWN_AROUND ? SHOWN_AROUND : rest);
    while (from < place && continues_character(*from))
        from++;
    while (continues_character(*to))
        to++;
    text_add(out, "\n    ");
    for (const char *at = from; at < to; at++)
        text_add_bytes(out, (unsigned char)*at < ' ' ? " " : at, 1);
    text_add(out, "\n    %*s^", character_count(from, (size_t)(place - from)), "");
}

void error_at(Error *error, const Phrase *phrase, size_t at, const char *format, ...) {
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    format_list(message, sizeof message, format, arguments);
    va_end(arguments);

    const Source *source = phrase->source;
    const char *place = source->text + offset_in_source(phrase, at), *line = source->text;
    int line_number = 1;
    for (const char *scan = line; scan < place; scan++)
        if (*scan == '\n') {
            line = scan + 1;
            line_number++;
        }
    Text out = {0};
    text_add(&out, "%s", source->name);
    if (!source->is_flag)
        text_add(&out, ":%d:%d", line_number, character_count(line, (size_t)(place - line)) + 1);
    text_add(&out, ": %s", message);
    add_line_with_caret(&out, line, place);
    error_set(error, ERROR_INPUT, "%s", out.data);
    text_free(&out);
}
