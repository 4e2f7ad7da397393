#include "plot/lettering.h"

#include "base/text.h"

#include <string.h>

enum { LONGEST_TEXT = 1024 };

/* In units of the font size. */
static const double cap_height = 0.73, descent = 0.22, line_spacing = 1.3;

/* The bytes of the character at `text`, or 0 if it is not one that cairo accepts. */
static size_t character_length(const char *text) {
    unsigned code = 0;
    size_t length = character_decode(text, &code);
    bool is_reserved = (code >= 0xFDD0 && code < 0xFDF0) || (code & 0xFFFE) == 0xFFFE;
    return is_reserved ? 0 : length;
}

/* One bad byte would put cairo in an error state and lose the whole picture. */
static char *printable(Arena *arena, const char *text) {
    char *clean = arena_copy(arena, text, strnlen(text, LONGEST_TEXT));
    for (char *at = clean; *at; at += character_length(at))
        if ((unsigned char)*at < ' ' || !character_length(at))
            *at = (unsigned char)*at < ' ' ? ' ' : '?';
    return clean;
}

double lettering_width(Canvas *canvas, double size, const char *text) {
    cairo_text_extents_t extents;
    cairo_set_font_size(canvas->cairo, size);
    cairo_text_extents(canvas->cairo, printable(&canvas->arena, text), &extents);
    return extents.x_advance;
}

void lettering_draw(Canvas *canvas, double x, double y, Lettering style, const char *text) {
    double width = lettering_width(canvas, style.size, text), height = cap_height * style.size;
    double start = -style.along * width, top = -style.down * height;
    double end = start + width, bottom = top + height + descent * style.size;
    canvas_claim(canvas, style.turned ? (Box){x + top, y - end, x + bottom, y - start}
                                      : (Box){x + start, y + top, x + end, y + bottom});
    if (canvas->measuring)
        return;
    cairo_t *cairo = canvas->cairo;
    cairo_save(cairo);
    cairo_translate(cairo, x, y);
    if (style.turned)
        cairo_transform(cairo, &(cairo_matrix_t){.yx = -1, .xy = 1});
    cairo_move_to(cairo, start, top + height);
    canvas_colour(canvas, style.colour);
    cairo_show_text(cairo, printable(&canvas->arena, text));
    cairo_new_path(cairo);
    cairo_restore(cairo);
}

/* The bytes that fit in the width: whole words if there are any, and at least one character. */
static size_t line_length(Canvas *canvas, double size, const char *text, double width) {
    size_t length = 0, last_space = 0;
    while (text[length]) {
        size_t next = character_length(text + length);
        last_space = text[length] == ' ' ? length : last_space;
        width -= lettering_width(canvas, size, arena_copy(&canvas->arena, text + length, next));
        if (width < 0 && length)
            return last_space ? last_space : length;
        length += next;
    }
    return length;
}

static NameList wrap(Canvas *canvas, double size, const char *text, double width, int most_lines) {
    Arena *arena = &canvas->arena;
    NameList lines = {0};
    text = printable(arena, text);
    while (*text && lines.count < most_lines) {
        size_t length = line_length(canvas, size, text, width);
        const char *rest = text + length + strspn(text + length, " ");
        bool cut = *rest && lines.count + 1 == most_lines;
        if (cut)
            length = line_length(canvas, size, text, width - size);
        PUSH(arena, lines, arena_format(arena, "%.*s%s", (int)length, text, cut ? "…" : ""));
        text = rest;
    }
    return lines;
}

double lettering_paragraph(Canvas *canvas, double x, double y, Lettering style, const char *text,
                           double width, int most_lines) {
    NameList lines = wrap(canvas, style.size, text, width, most_lines);
    double step = line_spacing * style.size;
    for (int i = 0; i < lines.count; i++) {
        double offset = step * (i - style.down * (lines.count - 1));
        lettering_draw(canvas, style.turned ? x + offset : x, style.turned ? y : y + offset, style,
                       lines.items[i]);
    }
    return step * lines.count;
}
