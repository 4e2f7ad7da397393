/* An output against each factor: a cloud of points, and their mean. */
#include "plot/caption.h"
#include "plot/guides.h"
#include "plot/lettering.h"
#include "plot/panels.h"
#include "plot/thinned.h"

enum { MOST_POINTS = 1 << 15, MOST_BINS = 24, FEWEST_IN_BIN = 8 };
enum { ROW_ROOM = 22 }; /* in points, for the ticks and name under each panel */

typedef struct {
    const SampleView *view;
    Thinned thinned;
    int panels;
    const Factor *factors[MOST_LAYERS];
    double *columns[MOST_LAYERS];
} Cloud;

static Frame frame_of(const Cloud *cloud, int panel) {
    Span span = finite_span(cloud->columns[panel], cloud->thinned.count);
    Frame frame = {.box = panel_box(cloud->panels, panel),
                   .x = scale_padded(scale_make(span.low, span.high,
                                                cloud->factors[panel]->logarithmic && span.low > 0),
                                     0.03),
                   .y = scale_padded(cloud->thinned.scale, 0.05)};
    Box first = panel_box(cloud->panels, 0);
    double shift = ROW_ROOM * floor(frame.box.top / first.bottom);
    frame.box.top += shift;
    frame.box.bottom += shift;
    return frame;
}

static void add_dot(float *density, int width, int height, double x, double y, double radius) {
    for (int row = (int)fmax(y - radius, 0); row < height && row < y + radius; row++)
        for (int column = (int)fmax(x - radius, 0); column < width && column < x + radius; column++)
            density[row * width + column] +=
                (float)fmin(fmax(radius + 0.5 - hypot(column + 0.5 - x, row + 0.5 - y), 0), 1);
}

static Colour faded(Colour colour, double strength) {
    Colour mixed = 0;
    for (int channel = 0; channel < 3; channel++)
        mixed =
            mixed << 8 | (Colour)lround(255 - strength * (255 - colour_channel(colour, channel)));
    return mixed;
}

/* An image in every format, with dots that are smaller and fainter the more there are. */
static void paint_dots(Canvas *canvas, const Cloud *cloud, const Frame *frame, int panel) {
    int width = (int)((frame->box.right - frame->box.left) * PIXELS_PER_POINT);
    int height = (int)((frame->box.bottom - frame->box.top) * PIXELS_PER_POINT);
    double room = sqrt((double)width * height / (double)cloud->thinned.count);
    double radius = fmin(fmax(room / 4, 1.2), 4), opacity = fmin(fmax(room / 12, 0.2), 1.5);
    float *density = NEW(&canvas->arena, float, width *height);
    Colour *pixels = NEW(&canvas->arena, Colour, width * height);
    for (size_t i = 0; i < cloud->thinned.count; i++) {
        double x = scale_fraction(&frame->x, cloud->columns[panel][i]),
               y = scale_fraction(&frame->y, cloud->thinned.values[i]);
        if (x >= 0 && x <= 1 && y >= 0 && y <= 1)
            add_dot(density, width, height, x * width, (1 - y) * height, radius);
    }
    for (int i = 0; i < width * height; i++)
        pixels[i] =
            density[i] > 0 ? faded(colour_of_curve(0), -expm1(-opacity * density[i])) : WHITE;
    canvas_image(canvas, frame->box, pixels, width, height);
}

static void draw_failures(Canvas *canvas, const Cloud *cloud, const Frame *frame, int panel) {
    enum { STRIPS = 128, DEPTH = 4 };
    bool has_failed[STRIPS] = {false};
    for (size_t i = 0; i < cloud->thinned.count; i++)
        has_failed[pixel_at(scale_fraction(&frame->x, cloud->columns[panel][i]), STRIPS)] |=
            isnan(cloud->thinned.values[i]) != 0;
    const size_t *statuses = cloud->view->figure.field.statuses;
    Mark mark = statuses[STATUS_OK] + statuses[STATUS_UNDEFINED] == cloud->thinned.count
                    ? MARK_UNDEFINED
                    : MARK_FAILED;
    for (int i = 0; i < STRIPS; i++)
        if (has_failed[i])
            canvas_box(canvas, (Box){frame_x(frame, (double)i / STRIPS), frame->box.bottom - DEPTH,
                                     frame_x(frame, (i + 1.0) / STRIPS), frame->box.bottom});
    canvas_colour(canvas, mark_colour(mark));
    cairo_fill(canvas->cairo);
}

static void draw_mean(Canvas *canvas, const Cloud *cloud, const Frame *frame, int panel) {
    double counts[MOST_BINS] = {0}, places[MOST_BINS] = {0}, means[MOST_BINS] = {0};
    int bins = (int)fmin(fmax(cbrt((double)cloud->thinned.count), 2), MOST_BINS);
    for (size_t i = 0; i < cloud->thinned.count; i++) {
        double x = scale_fraction(&frame->x, cloud->columns[panel][i]),
               value = cloud->thinned.values[i];
        if (!isfinite(x) || !isfinite(value))
            continue;
        int bin = pixel_at(x, bins);
        places[bin] += (x - places[bin]) / ++counts[bin];
        means[bin] += (value - means[bin]) / counts[bin];
    }
    for (int bin = 0; bin < bins; bin++)
        if (counts[bin] >= FEWEST_IN_BIN)
            cairo_line_to(canvas->cairo, frame_x(frame, places[bin]),
                          frame_value_y(frame, means[bin]));
    canvas_stroke_haloed(canvas, 1.2);
}

static void draw_panel(Canvas *canvas, const Cloud *cloud, int panel) {
    const Frame frame = frame_of(cloud, panel);
    const Factor *factor = cloud->factors[panel];
    double threshold = cloud->view->output->is_complex ? NAN : cloud->view->output->threshold;
    if (!canvas->measuring) {
        paint_dots(canvas, cloud, &frame, panel);
        draw_failures(canvas, cloud, &frame, panel);
        draw_mean(canvas, cloud, &frame, panel);
    }
    if (threshold > frame.y.low && threshold < frame.y.high)
        guides_draw_dashed(canvas, frame.box.left, frame_value_y(&frame, threshold),
                           frame.box.right, frame_value_y(&frame, threshold));
    frame_outline(canvas, &frame);
    frame_x_ticks(canvas, &frame, true);
    frame_y_ticks(canvas, &frame, frame.box.left == 0);
    const char *about = cloud->panels == 1 ? factor->about : "";
    lettering_paragraph(canvas, frame_x(&frame, 0.5), frame.box.bottom + 20,
                        (Lettering){.size = LABEL_SIZE, .along = 0.5},
                        parameter_label(&canvas->arena, factor->name, about, factor->unit),
                        frame.box.right - frame.box.left, 1);
}

static void draw_cloud(Canvas *canvas, const void *subject) {
    const Cloud *cloud = subject;
    Box area = panels_area(cloud->panels);
    area.bottom = frame_of(cloud, cloud->panels - 1).box.bottom;
    for (int panel = 0; panel < cloud->panels; panel++)
        draw_panel(canvas, cloud, panel);
    frame_labels(canvas, area, "", sample_value_label(cloud->view));
    caption_draw(canvas, &cloud->view->figure, area);
}

bool cloud_render(SampleView *view, const char *path, Error *error) {
    Cloud cloud = {.view = view, .panels = view->factor < 0 ? shown_factors(view, MOST_LAYERS) : 1};
    if (!thinned_read(view, MOST_POINTS, &cloud.thinned, error))
        return false;
    for (int panel = 0; panel < cloud.panels; panel++) {
        int factor = view->factor < 0 ? view->order[panel] : view->factor;
        cloud.factors[panel] = &view->design->factors[factor];
        cloud.columns[panel] = NEW(view->arena, double, cloud.thinned.count);
        if (!thinned_factor(view, &cloud.thinned, factor, cloud.columns[panel], error))
            return false;
    }
    PUSH(view->arena, view->figure.notes, "A solid line is the mean over all the other factors.");
    return canvas_render(path, draw_cloud, &cloud, error);
}
