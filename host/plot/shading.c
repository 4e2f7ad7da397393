#include "plot/shading.h"

/* A mark is scattered if fewer than COMPANY cells within REACH of it, itself included, share it. */
enum { REACH = 2, COMPANY = 8 };

/* Enlarged marks may cover about this share of a map. */
static const double most_cover = 0.06;

/* Where a place on the scale falls in the diverging map, given the threshold's place. Each side
 * is stretched over its own values, but a side that is barely entered stays pale. Values far to one
 * side start from a tint, since white means the threshold. */
static double diverging_side(double fraction, double pivot) {
    if (pivot > 0 && pivot < 1) {
        double own = fraction < pivot ? pivot : 1 - pivot;
        return (fraction - pivot) / fmax(own, 0.3 * (1 - own));
    }
    double gap = pivot <= 0 ? -pivot : pivot - 1, tint = fmin(gap, 0.15);
    return pivot <= 0 ? tint + (1 - tint) * fraction : -tint - (1 - tint) * (1 - fraction);
}

static Colour shade(const Figure *figure, double fraction) {
    if (figure->is_constant)
        fraction = 0.5;
    if (isnan(figure->threshold))
        return colour_sequential(fraction);
    bool off_scale = figure->scale.logarithmic && figure->threshold <= 0;
    return colour_diverging(diverging_side(
        fraction, off_scale ? 0 : scale_fraction(&figure->scale, figure->threshold)));
}

Shading shading_make(const Figure *figure) {
    Shading shading = {.figure = figure};
    for (int i = 0; i < SHADES; i++)
        shading.shades[i] = shade(figure, (i + 0.5) / SHADES);
    return shading;
}

Colour shading_at(const Shading *shading, double fraction) {
    return shading->shades[pixel_at(fraction, SHADES)];
}

static Colour cell_colour(const Shading *shading, size_t cell) {
    const Figure *figure = shading->figure;
    double value = field_value(&figure->field, cell);
    if (figure->field.tallies && !figure->field.marks[cell])
        return class_colour(&figure->classes, value);
    if (figure->field.marks[cell] || isnan(value))
        return mark_colour((Mark)figure->field.marks[cell]);
    return shading_at(shading, scale_fraction(&figure->scale, value));
}

static int clamp(int index, int count) {
    return index < 0 ? 0 : index < count ? index : count - 1;
}

static bool is_scattered(const Field *field, int layer, int row, int column) {
    uint8_t mark = field->marks[field_index(field, layer, row, column)];
    int company = 0;
    for (int r = clamp(row - REACH, field->y.cells); r <= clamp(row + REACH, field->y.cells); r++)
        for (int c = clamp(column - REACH, field->x.cells);
             c <= clamp(column + REACH, field->x.cells); c++)
            if (field->marks[field_index(field, layer, r, c)] == mark && ++company == COMPANY)
                return false;
    return true;
}

typedef struct {
    int x, y;
    Colour colour;
} Dot;

typedef LIST(Dot) Dots;

static Dots scattered_marks(Arena *arena, const Field *field, int layer, int width, int height) {
    Dots dots = {0};
    for (int column = 0; column < field->x.cells; column++)
        for (int row = 0; row < field->y.cells; row++) {
            Mark mark = (Mark)field->marks[field_index(field, layer, row, column)];
            if (mark && is_scattered(field, layer, row, column))
                PUSH(arena, dots,
                     (Dot){pixel_at(field->x.centres[column], width),
                           height - 1 - pixel_at(field->y.centres[row], height),
                           mark_colour(mark)});
        }
    return dots;
}

/* A dot on the edge moves inwards, or the frame would hide it. */
static void paint_dot(Colour *pixels, int width, int height, Dot dot, int growth) {
    int side = 2 * growth + 1;
    int left = clamp(dot.x - growth, width - side + 1);
    int top = clamp(dot.y - growth, height - side + 1);
    for (int y = top; y < top + side; y++)
        for (int x = left; x < left + side; x++)
            pixels[y * width + x] = dot.colour;
}

static void paint_cells(Arena *arena, const Shading *shading, int layer, Colour *pixels, int width,
                        int height) {
    const Field *field = &shading->figure->field;
    const int *columns = track_pixel_cells(arena, &field->x, width);
    const int *rows = track_pixel_cells(arena, &field->y, height);
    Colour *colours = NEW(arena, Colour, field->y.cells);
    for (int x = 0; x < width; x++) {
        bool is_new_column = x == 0 || columns[x] != columns[x - 1];
        for (int row = 0; is_new_column && row < field->y.cells; row++)
            colours[row] = cell_colour(shading, field_index(field, layer, row, columns[x]));
        for (int y = 0; y < height; y++)
            pixels[(height - 1 - y) * width + x] = colours[rows[y]];
    }
}

Colour *shading_pixels(Arena *arena, const Shading *shading, int layer, int width, int height,
                       int most_growth) {
    Colour *pixels = NEW(arena, Colour, (width * height));
    paint_cells(arena, shading, layer, pixels, width, height);
    Dots dots = scattered_marks(arena, &shading->figure->field, layer, width, height);
    double side = sqrt(most_cover * width * height / (dots.count + 1));
    int growth = (int)fmin(most_growth, (side - 1) / 2);
    for (int i = 0; i < dots.count; i++)
        paint_dot(pixels, width, height, dots.items[i], growth);
    return pixels;
}
