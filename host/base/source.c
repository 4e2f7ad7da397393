#include "base/source.h"

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

enum { LARGEST_SOURCE = 1 << 20, SHOWN_AROUND = 70 };

static char *convert(Arena *arena, const char *encoding, char *bytes, size_t length) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    size_t room = 3 * length;
    char *text = NEW(arena, char, room + 1), *end = text;
    size_t result = iconv(converter, &bytes, &length, &end, &room);
    iconv_close(converter);
    return result == (size_t)-1 || strlen(text) != (size_t)(end - text) ? NULL : text;
}

/* Western text almost never holds such a sequence, so it shows damaged UTF-8 or another script. */
static bool has_wide_character(const char *text) {
    for (; *text; text++) {
        unsigned char lead = (unsigned char)*text;
        if (lead >= 0xC2 && continues_character(text[1]) &&
            (lead < 0xE0 || continues_character(text[2])))
            return true;
    }
    return false;
}

static int first_line_not_utf8(Arena *arena, char *text) {
    for (int line = 1;; line++) {
        size_t length = strcspn(text, "\n");
        if (!text[length] || !convert(arena, "UTF-8", text, length))
            return line;
        text += length + 1;
    }
}

static char *decode(Arena *arena, char *bytes, size_t length) {
    const unsigned char *first = (const unsigned char *)bytes;
    if (length >= 2 && ((first[0] == 0xFF && first[1] == 0xFE) || first[1] == 0))
        return convert(arena, "UTF-16LE", bytes, length);
    if (length >= 2 && ((first[0] == 0xFE && first[1] == 0xFF) || first[0] == 0))
        return convert(arena, "UTF-16BE", bytes, length);
    char *text = convert(arena, "UTF-8", bytes, length);
    return text || has_wide_character(bytes) ? text : convert(arena, "WINDOWS-1252", bytes, length);
}

/* Text pasted from a web page has no-break spaces, which YAML does not take for spaces. */
static char *tidy(char *text) {
    while (strncmp(text, "\xEF\xBB\xBF", 3) == 0)
        text += 3;
    char *out = text;
    for (const char *in = text; *in; in++) {
        if (strncmp(in, "\u00A0", 2) == 0) {
            *out++ = ' ';
            in++;
        } else if (*in != '\r') {
            *out++ = *in;
        } else if (in[1] != '\n') {
            *out++ = '\n';
        }
    }
    *out = '\0';
    return text;
}

const char *source_decode(Arena *arena, const char *path, char *bytes, size_t length,
                          Error *error) {
    char *text = decode(arena, bytes, length);
    if (!text) {
        if (strlen(bytes) < length)
            error_set(error, ERROR_INPUT, "%s is not a text file; save it as UTF-8", path);
        else
            error_set(error, ERROR_INPUT, "%s:%d: this line is not UTF-8; save the file as UTF-8",
                      path, first_line_not_utf8(arena, bytes));
        return NULL;
    }
    return tidy(text);
}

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
