#include "plot/stipple.h"

#include <stdlib.h>
#include <string.h>

/* In steps of the grid. */
static const double least_radius = 1, greatest_radius = 9, least_branch_radius = 2.9;

/* Dots shrink until they would cover this share of the sheet, or of their own column. */
static const double most_cover = 0.1, most_column_cover = 0.1;

/* Chaos needs fine dots to show its structure, but a lone branch of those would be faint. */
static double dot_radius(const Scatter *scatter, const Field *field, Sheet sheet,
                         const bool *hits) {
    int own = 0;
    for (int row = 0; row < scatter->rows; row++)
        own += hits[row];
    double area = most_cover * sheet.width * sheet.height * field->layers;
    double common = fmin(sqrt(area / M_PI / (double)(scatter->count + 1)), greatest_radius);
    double branch = fmin(most_column_cover * sheet.height / 2 / (own + 1), least_branch_radius);
    return fmax(fmax(common, branch), least_radius);
}

static void stamp(uint8_t *grid, Sheet sheet, int x, int y, double radius) {
    for (int down = -(int)radius; down <= (int)radius; down++) {
        int reach = (int)sqrt(radius * radius - down * down);
        int left = x > reach ? x - reach : 0;
        int right = x + reach < sheet.width ? x + reach + 1 : sheet.width;
        if (y + down >= 0 && y + down < sheet.height)
            memset(grid + (y + down) * sheet.width + left, 1, (size_t)(right - left));
    }
}

static void stamp_layer(uint8_t *grid, const Scatter *scatter, const Field *field, int layer,
                        Sheet sheet) {
    for (int column = 0; column < field->x.cells; column++) {
        const bool *hits = scatter_column(scatter, field_index(field, layer, 0, column));
        int x = pixel_at(sheet_fraction(sheet, field->x.centres[column]), sheet.width);
        double radius = dot_radius(scatter, field, sheet, hits);
        for (int y = 0; y < sheet.height; y++)
            if (hits[y])
                stamp(grid, sheet, x, y, radius);
    }
}

static Colour mean_grey(const uint8_t *corner, int width, int side) {
    int inked = 0;
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x++)
            inked += corner[y * width + x];
    return inked ? 0x010101 * (Colour)(255 - 255 * inked / (side * side)) : WHITE;
}

Colour *stipple_pixels(Arena *arena, const Scatter *scatter, const Field *field, int layer,
                       Sheet sheet, int shrink) {
    uint8_t *grid = allocate((size_t)sheet.width, (size_t)sheet.height);
    stamp_layer(grid, scatter, field, layer, sheet);
    int width = sheet.width / shrink, height = sheet.height / shrink;
    Colour *pixels = NEW(arena, Colour, (width * height));
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            pixels[y * width + x] =
                mean_grey(grid + (y * sheet.width + x) * shrink, sheet.width, shrink);
    free(grid);
    return pixels;
}
