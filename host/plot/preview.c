#include "plot/plot.h"

#include "plot/caption.h"
#include "plot/scatter.h"
#include "plot/shading.h"
#include "plot/terminal.h"
#include "store/stream.h"

#include <string.h>

/* In characters. The gutter holds the labels of the vertical axis. */
enum { GUTTER = 10, NARROWEST = 22, WIDEST = 56 };

typedef struct {
    Arena arena;
    Figure figure;
    Shading shading;
    int width, height; /* in pixels, two to a character */
    Text text;
} Preview;

static int columns_of(const char *text) {
    return character_count(text, strlen(text));
}

/* Text from a file must not steer the terminal, nor run past `most` characters. */
static const char *tamed(Arena *arena, const char *text, int most) {
    size_t length = 0;
    while (text[length] && character_count(text, length + 1) <= most)
        length++;
    char *copy = arena_copy(arena, text, length);
    for (char *at = copy; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
    return copy;
}

static const char *short_number(Arena *arena, double value) {
    const char *text = arena_format(arena, "%.4g", value);
    return strlen(text) < GUTTER ? text : arena_format(arena, "%.2g", value);
}

static void add_gutter(Preview *preview, const char *label) {
    label = tamed(&preview->arena, label, GUTTER - 1);
    text_add(&preview->text, "%*s%s ", GUTTER - 1 - columns_of(label), "", label);
}

static void add_line(Preview *preview, int indent, const char *line) {
    text_add(&preview->text, "%*s%s\n", indent, "",
             tamed(&preview->arena, line, GUTTER + preview->width - indent));
}

/* The ends of a scale under the picture, with its name between them. */
static void add_ends(Preview *preview, const Scale *scale, const char *name) {
    Arena *arena = &preview->arena;
    const char *low = short_number(arena, scale->low), *high = short_number(arena, scale->high);
    int room = preview->width - columns_of(low) - columns_of(high);
    name = tamed(arena, arena_format(arena, "%s%s", name, scale->logarithmic ? " (log)" : ""),
                 room - 2);
    room -= columns_of(name);
    text_add(&preview->text, "%*s%s%*s%s%*s%s\n", GUTTER, "", low, room / 2, "", name,
             room - room / 2, "", high);
}

static void add_picture(Preview *preview, const Colour *pixels, const Scale *scale,
                        const char *name) {
    int lines = preview->height / 2, width = preview->width;
    for (int line = 0; line < lines; line++) {
        const char *label = line == lines / 2 ? name : "";
        if (scale && (line == 0 || line == lines - 1))
            label = short_number(&preview->arena, line ? scale->low : scale->high);
        add_gutter(preview, label);
        terminal_add_pixels(&preview->text, pixels + 2 * line * width,
                            pixels + (2 * line + 1) * width, width);
        text_add(&preview->text, "\n");
    }
    add_ends(preview, &preview->figure.field.x.scale, preview->figure.field.x.axis->name);
}

static bool has_values(const Preview *preview) {
    return preview->figure.field.whole.low <= preview->figure.field.whole.high;
}

static void add_colour_key(Preview *preview) {
    const Figure *figure = &preview->figure;
    Colour *shades = NEW(&preview->arena, Colour, preview->width);
    for (int x = 0; x < preview->width; x++)
        shades[x] = shading_at(&preview->shading, (x + 0.5) / preview->width);
    add_gutter(preview, "");
    terminal_add_pixels(&preview->text, shades, shades, preview->width);
    text_add(&preview->text, "\n");
    Scale ends = {figure->field.whole.low, figure->field.whole.high, figure->scale.logarithmic};
    add_ends(preview, &ends, figure->value_label);
}

static void add_swatch(Preview *preview, const KeyEntry *entry) {
    terminal_add_pixels(&preview->text, &entry->colour, &entry->colour, 1);
    text_add(&preview->text, " %s", tamed(&preview->arena, entry->text, preview->width - 2));
}

static void add_class_key(Preview *preview) {
    const Key *key = &preview->figure.classes.key;
    add_line(preview, GUTTER, preview->figure.value_label);
    for (int i = 0; i < key->count;) {
        add_gutter(preview, "");
        int used = 0;
        do {
            text_add(&preview->text, "%s", used ? "  " : "");
            add_swatch(preview, &key->items[i]);
            used += columns_of(key->items[i++].text) + 4;
        } while (i < key->count && used + columns_of(key->items[i].text) + 2 <= preview->width);
        text_add(&preview->text, "\n");
    }
}

static void add_map(Preview *preview) {
    const Track *y = &preview->figure.field.y;
    preview->shading = shading_make(&preview->figure);
    const Colour *pixels =
        shading_pixels(&preview->arena, &preview->shading, 0, preview->width, preview->height, 0);
    add_picture(preview, pixels, &y->scale, y->axis->name);
    if (preview->figure.field.tallies)
        add_class_key(preview);
    else if (has_values(preview))
        add_colour_key(preview);
}

static int value_row(const Preview *preview, double value) {
    return pixel_at(1 - scale_fraction(&preview->figure.scale, value), preview->height);
}

/* The span of a cell, reaching halfway to each neighbour so that the curve is joined. */
static Span joined_span(const Field *field, size_t cell, bool to_previous, bool to_next) {
    Span span = field->spans[cell];
    double own = field_value(field, cell);
    if (to_previous && cell > 0)
        range_include(&span.low, &span.high, own / 2 + field_value(field, cell - 1) / 2);
    if (to_next && cell + 1 < field_size(field))
        range_include(&span.low, &span.high, own / 2 + field_value(field, cell + 1) / 2);
    return span;
}

static Colour *curve_pixels(Preview *preview) {
    const Field *field = &preview->figure.field;
    int width = preview->width, height = preview->height;
    const int *cells = track_pixel_cells(&preview->arena, &field->x, width);
    Colour *pixels = NEW(&preview->arena, Colour, (width * height)), ink = colour_sequential(0.55);
    for (int x = 0; x < width; x++) {
        Span span = joined_span(field, (size_t)cells[x], x > 0 && cells[x - 1] != cells[x],
                                x + 1 < width && cells[x + 1] != cells[x]);
        int top = span.low <= span.high ? value_row(preview, span.high) : height;
        for (int y = 0; y < height; y++)
            pixels[y * width + x] = y >= top && y <= value_row(preview, span.low) ? ink : CLEAR;
    }
    return pixels;
}

static Colour *diagram_pixels(Preview *preview, const Scatter *scatter) {
    int width = preview->width, height = preview->height;
    const int *cells = track_pixel_cells(&preview->arena, &preview->figure.field.x, width);
    Colour *pixels = NEW(&preview->arena, Colour, (width * height)), ink = colour_sequential(0.55);
    for (int x = 0; x < width; x++)
        for (int y = 0; y < height; y++)
            pixels[y * width + x] = scatter_column(scatter, (size_t)cells[x])[y] ? ink : CLEAR;
    return pixels;
}

/* A curve or a diagram, with its marks. */
static void add_graph(Preview *preview, Colour *pixels) {
    const Figure *figure = &preview->figure;
    const int *cells = track_pixel_cells(&preview->arena, &figure->field.x, preview->width);
    for (int x = 0; x < preview->width; x++) {
        Mark mark = (Mark)figure->field.marks[cells[x]];
        if (mark)
            pixels[(mark == MARK_ABOVE ? 0 : preview->height - 1) * preview->width + x] =
                mark_colour(mark);
    }
    add_line(preview, GUTTER, figure->value_label);
    add_picture(preview, pixels, has_values(preview) ? &figure->scale : NULL,
                figure->scale.logarithmic ? "(log)" : "");
}

static bool add_diagram(Preview *preview, Reader *reader, const View *view, Error *error) {
    const Figure *figure = &preview->figure;
    Scatter scatter = scatter_make(&preview->arena, &figure->field, figure->scale, preview->height);
    if (!scatter_read(&scatter, reader, view, &figure->field, error))
        return false;
    add_graph(preview, diagram_pixels(preview, &scatter));
    return true;
}

static void add_remarks(Preview *preview) {
    Key key = mark_key(&preview->arena, &preview->figure.field);
    for (int i = 0; i < key.count; i++) {
        add_gutter(preview, "");
        add_swatch(preview, &key.items[i]);
        text_add(&preview->text, "\n");
    }
    for (int i = 0; i < preview->figure.notes.count; i++)
        add_line(preview, GUTTER, preview->figure.notes.items[i]);
}

static bool compose(Preview *preview, Reader *reader, Error *error) {
    View view;
    if (!view_choose(&view, &preview->arena, reader_layout(reader), NULL, NULL, false, error) ||
        !figure_read(&preview->figure, &preview->arena, reader, &view, preview->width,
                     preview->height, error))
        return false;
    if (view.y_axis != NO_AXIS)
        add_map(preview);
    else if (!view.is_diagram)
        add_graph(preview, curve_pixels(preview));
    else if (!add_diagram(preview, reader, &view, error))
        return false;
    add_remarks(preview);
    return true;
}

bool plot_preview(Reader *reader, int columns, FILE *terminal, Error *error) {
    if (!has_axis_to_draw(reader_layout(reader)) || reader_layout(reader)->design.kind ||
        columns < GUTTER + NARROWEST)
        return true;
    Preview preview = {.width = columns - GUTTER < WIDEST ? columns - GUTTER : WIDEST};
    preview.height = 2 * (preview.width / 4);
    bool shown = compose(&preview, reader, error) &&
                 stream_send(terminal, &preview.text, "the preview", error);
    arena_free(&preview.arena);
    return shown;
}
