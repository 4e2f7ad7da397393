/* From the bytes of a file, in whichever encoding, to UTF-8 with plain newlines. */
#include "base/source.h"
#include "base/text.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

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
