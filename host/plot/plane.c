/* Morris's plane: the spread of each factor's effects against their mean size. */
#include "plot/caption.h"
#include "plot/guides.h"
#include "plot/lettering.h"
#include "plot/sample_view.h"

/* In points. */
enum { WIDTH = 340, HEIGHT = 280, DOT = 3, LABEL_GAP = 4 };
enum { MOST_LABELLED = 24, CORNERS = 4 };

typedef LIST(Box) BoxList;

static double index_of(const SampleView *view, int kind, int bound, int factor) {
    return final_indices(view->design, &view->indices, kind, bound)[factor];
}

static Scale scale_of(const SampleView *view, int kind, double least) {
    double low = 0, high = least;
    for (int f = 0; f < view->design->factor_count; f++)
        for (int bound = 0; bound < BOUNDS; bound++)
            if (isfinite(index_of(view, kind, bound, f)))
                range_include(&low, &high, index_of(view, kind, bound, f));
    Scale scale = scale_make(0, high > 0 ? 1.1 * high : 1, false);
    return scale_make(-0.03 * scale.high, scale.high, false);
}

static Box dot_of(const SampleView *view, const Frame *frame, int factor) {
    double x = frame_value_x(frame, index_of(view, MORRIS_MU_STAR, ESTIMATE, factor));
    double y = frame_value_y(frame, index_of(view, MORRIS_SIGMA, ESTIMATE, factor));
    return (Box){x - DOT, y - DOT, x + DOT, y + DOT};
}

static void draw_factor(Canvas *canvas, const SampleView *view, const Frame *frame, int factor) {
    Box dot = dot_of(view, frame, factor);
    double x = dot.left + DOT, y = dot.top + DOT;
    canvas_line(canvas, frame_value_x(frame, index_of(view, MORRIS_MU_STAR, LOW, factor)), y,
                frame_value_x(frame, index_of(view, MORRIS_MU_STAR, HIGH, factor)), y);
    canvas_line(canvas, x, frame_value_y(frame, index_of(view, MORRIS_SIGMA, LOW, factor)), x,
                frame_value_y(frame, index_of(view, MORRIS_SIGMA, HIGH, factor)));
    canvas_stroke(canvas, colour_of_curve(0), 0.6);
    cairo_arc(canvas->cairo, x, y, DOT - 0.5, 0, 2 * M_PI);
    cairo_fill(canvas->cairo);
}

static bool is_free(Box box, const BoxList *taken, Box within) {
    for (const Box *other = taken->items; other < taken->items + taken->count; other++)
        if (box.left < other->right && other->left < box.right && box.top < other->bottom &&
            other->top < box.bottom)
            return false;
    return box.left > within.left && box.right < within.right && box.top > within.top &&
           box.bottom < within.bottom;
}

/* At the first corner of the dot where it covers nothing, or not at all. */
static bool label_dot(Canvas *canvas, const Frame *frame, Box dot, const char *name,
                      BoxList *taken) {
    double width = lettering_width(canvas, NOTE_SIZE, name);
    for (int corner = 0; corner < CORNERS; corner++) {
        double left = corner % 2 ? dot.left - width : dot.right;
        double top = corner / 2 ? dot.bottom : dot.top - NOTE_SIZE;
        Box box = {left, top, left + width, top + NOTE_SIZE};
        if (!is_free(box, taken, frame->box))
            continue;
        lettering_draw(canvas, left, top + NOTE_SIZE / 2.0,
                       (Lettering){.size = NOTE_SIZE, .down = 0.5}, name);
        PUSH(&canvas->arena, *taken, box);
        return true;
    }
    return false;
}

/* Returns how many are left without a name. */
static int draw_factors(Canvas *canvas, const SampleView *view, const Frame *frame) {
    BoxList taken = {0};
    int count = 0, named = 0;
    for (; count < view->design->factor_count &&
           !isnan(index_of(view, MORRIS_SIGMA, ESTIMATE, view->order[count]));
         count++) {
        draw_factor(canvas, view, frame, view->order[count]);
        PUSH(&canvas->arena, taken, dot_of(view, frame, view->order[count]));
    }
    for (int i = 0; i < count && i < MOST_LABELLED; i++)
        named += label_dot(canvas, frame, dot_of(view, frame, view->order[i]),
                           view->design->factors[view->order[i]].name, &taken);
    return count - named;
}

static void draw_plane(Canvas *canvas, const void *subject) {
    const SampleView *view = subject;
    Frame frame = {.box = {0, 0, WIDTH, HEIGHT}, .x = scale_of(view, MORRIS_MU_STAR, 0)};
    frame.y = scale_of(view, MORRIS_SIGMA, frame.x.high / 4);
    frame_grid(canvas, &frame);
    double reach = fmin(frame.x.high, frame.y.high);
    guides_draw_dashed(canvas, frame_value_x(&frame, 0), frame_value_y(&frame, 0),
                       frame_value_x(&frame, reach), frame_value_y(&frame, reach));
    int unnamed = draw_factors(canvas, view, &frame);
    frame_outline(canvas, &frame);
    frame_x_ticks(canvas, &frame, true);
    frame_y_ticks(canvas, &frame, true);
    frame_labels(canvas, frame.box,
                 arena_format(&canvas->arena, "mean size of the effects on %s, μ*",
                              sample_value_label(view)),
                 "their standard deviation, σ");
    caption_draw(canvas, &view->figure, frame.box);
    if (unnamed)
        lettering_draw(
            canvas, 0, canvas->ink.bottom + LABEL_GAP,
            (Lettering){.size = NOTE_SIZE, .colour = NOTE_GREY},
            arena_format(&canvas->arena, "There is no room to name %d of the factors.", unnamed));
}

bool plane_render(SampleView *view, const char *path, Error *error) {
    PUSH(view->arena, view->figure.notes,
         "Crosses are 95% intervals. Near or above the dashed line, σ = μ*, a factor's effect "
         "bends strongly or depends on the others.");
    return canvas_render(path, draw_plane, view, error);
}
