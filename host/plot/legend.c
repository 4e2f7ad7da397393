#include "plot/legend.h"

#include "plot/lettering.h"

#include <math.h>

/* In points; even, so that swatches lie on whole pixels. */
enum { GAP = 14, SWATCH = 10, LINE = 14, TITLE_WIDTH = 120 };

void legend_draw_key(Canvas *canvas, const Key *key, const char *title, Box area) {
    double x = area.right + GAP;
    double depth = lettering_paragraph(canvas, x, area.top, (Lettering){.size = LABEL_SIZE}, title,
                                       TITLE_WIDTH, 3);
    for (int i = 0; i < key->count; i++) {
        double y = area.top + 2 * ceil(depth / 2) + i * LINE;
        Box swatch = {x, y, x + SWATCH, y + SWATCH};
        canvas_fill(canvas, swatch, key->items[i].colour);
        canvas_box(canvas, swatch);
        canvas_stroke(canvas, NOTE_GREY, 0.4);
        lettering_draw(canvas, swatch.right + 5, y + SWATCH / 2.0,
                       (Lettering){.size = TICK_SIZE, .down = 0.5}, key->items[i].text);
    }
}
