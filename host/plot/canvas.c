#include "plot/canvas.h"

#include "base/file.h"
#include "plot/png.h"
#include "plot/series.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* An even number of points is a whole number of pixels. */
enum { MARGIN = 8, PAGE_STEP = 2 };

typedef enum { FORMAT_PNG, FORMAT_SVG, FORMAT_PDF } Format;

typedef struct {
    void (*draw)(Canvas *canvas, const void *subject);
    const void *subject;
    Format format;
    FILE *file;
    int failure; /* an errno */
} Job;

static bool find_format(const char *path, Format *format, Error *error) {
    static const char *const extensions[] = {".png", ".svg", ".pdf"};
    const char *dot = strrchr(path, '.');
    for (size_t i = 0; dot && i < COUNT_OF(extensions); i++)
        if (strcasecmp(dot, extensions[i]) == 0) {
            *format = (Format)i;
            return true;
        }
    return FAIL_INPUT(error, "cannot draw into '%s': the name must end in .png, .svg or .pdf",
                      path);
}

bool picture_check_path(const char *path, Error *error) {
    Format format = FORMAT_PNG;
    Draft draft = {0};
    bool writable = find_format(path, &format, error) && draft_begin(&draft, path, true, error);
    draft_discard(&draft);
    return writable;
}

static cairo_status_t write_bytes(void *closure, const unsigned char *bytes, unsigned length) {
    Job *job = closure;
    if (!job->failure && fwrite(bytes, 1, length, job->file) != length)
        job->failure = errno;
    return CAIRO_STATUS_SUCCESS;
}

/* Unhinted text has the same size in every format, so one measurement serves them all. */
static Canvas begin_canvas(cairo_surface_t *surface, bool measuring) {
    Canvas canvas = {.cairo = cairo_create(surface), .measuring = measuring};
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(canvas.cairo, options);
    cairo_font_options_destroy(options);
    cairo_select_font_face(canvas.cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                           CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_line_join(canvas.cairo, CAIRO_LINE_JOIN_ROUND);
    return canvas;
}

static cairo_status_t end_canvas(Canvas *canvas) {
    cairo_status_t status = cairo_status(canvas->cairo);
    cairo_destroy(canvas->cairo);
    arena_free(&canvas->arena);
    return status;
}

static double page_edge(double ink) {
    return PAGE_STEP * ceil((ink + MARGIN) / PAGE_STEP);
}

static Box measure_page(const Job *job) {
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
    Canvas canvas = begin_canvas(surface, true);
    cairo_scale(canvas.cairo, PIXELS_PER_POINT, PIXELS_PER_POINT);
    job->draw(&canvas, job->subject);
    Box ink = canvas.ink;
    end_canvas(&canvas);
    cairo_surface_destroy(surface);
    return (Box){-page_edge(-ink.left), -page_edge(-ink.top), page_edge(ink.right),
                 page_edge(ink.bottom)};
}

static cairo_surface_t *create_surface(Job *job, double width, double height) {
    if (job->format == FORMAT_SVG)
        return cairo_svg_surface_create_for_stream(write_bytes, job, width, height);
    if (job->format == FORMAT_PDF)
        return cairo_pdf_surface_create_for_stream(write_bytes, job, width, height);
    return cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)(width * PIXELS_PER_POINT),
                                      (int)(height * PIXELS_PER_POINT));
}

static cairo_status_t paint_page(Job *job, Box page) {
    cairo_surface_t *surface = create_surface(job, page.right - page.left, page.bottom - page.top);
    Canvas canvas = begin_canvas(surface, false);
    canvas.is_vector = job->format != FORMAT_PNG;
    if (!canvas.is_vector)
        cairo_scale(canvas.cairo, PIXELS_PER_POINT, PIXELS_PER_POINT);
    cairo_translate(canvas.cairo, -page.left, -page.top);
    canvas_colour(&canvas, WHITE);
    cairo_paint(canvas.cairo);
    job->draw(&canvas, job->subject);
    cairo_status_t status = end_canvas(&canvas);
    if (!status && job->format == FORMAT_PNG)
        status = write_png(surface, 72 * PIXELS_PER_POINT, write_bytes, job);
    cairo_surface_finish(surface);
    status = status ? status : cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status;
}

static bool write_picture(Job *job, const Draft *draft, Error *error) {
    job->file = fopen(draft->temporary, "wb");
    cairo_status_t status = job->file ? paint_page(job, measure_page(job)) : CAIRO_STATUS_SUCCESS;
    if (!job->file || fclose(job->file) != 0)
        job->failure = errno;
    return (!job->failure && !status) ||
           FAIL_SYSTEM(error, "cannot write %s: %s", draft->path,
                       job->failure ? strerror(job->failure) : cairo_status_to_string(status));
}

bool canvas_render(const char *path, void (*draw)(Canvas *canvas, const void *subject),
                   const void *subject, Error *error) {
    Job job = {.draw = draw, .subject = subject};
    Draft draft = {0};
    bool rendered = find_format(path, &job.format, error) &&
                    draft_begin(&draft, path, true, error) && write_picture(&job, &draft, error) &&
                    draft_commit(&draft, error);
    draft_discard(&draft);
    return rendered;
}

void canvas_claim(Canvas *canvas, Box box) {
    Box ink = canvas->ink;
    canvas->ink = (Box){fmin(ink.left, box.left), fmin(ink.top, box.top),
                        fmax(ink.right, box.right), fmax(ink.bottom, box.bottom)};
}

void canvas_colour(Canvas *canvas, Colour colour) {
    cairo_set_source_rgb(canvas->cairo, colour_channel(colour, 0) / 255.0,
                         colour_channel(colour, 1) / 255.0, colour_channel(colour, 2) / 255.0);
}

void canvas_stroke(Canvas *canvas, Colour colour, double width) {
    canvas_colour(canvas, colour);
    cairo_set_line_width(canvas->cairo, width);
    cairo_stroke(canvas->cairo);
}

void canvas_stroke_haloed(Canvas *canvas, double width) {
    cairo_set_source_rgba(canvas->cairo, 1, 1, 1, 0.6);
    cairo_set_line_width(canvas->cairo, 2.2 * width);
    cairo_stroke_preserve(canvas->cairo);
    canvas_stroke(canvas, BLACK, width);
}

void canvas_line(Canvas *canvas, double x0, double y0, double x1, double y1) {
    cairo_move_to(canvas->cairo, x0, y0);
    cairo_line_to(canvas->cairo, x1, y1);
}

void canvas_box(Canvas *canvas, Box box) {
    cairo_rectangle(canvas->cairo, box.left, box.top, box.right - box.left, box.bottom - box.top);
    canvas_claim(canvas, box);
}

void canvas_fill(Canvas *canvas, Box box, Colour colour) {
    canvas_box(canvas, box);
    canvas_colour(canvas, colour);
    cairo_fill(canvas->cairo);
}

void canvas_image(Canvas *canvas, Box box, Colour *pixels, int width, int height) {
    cairo_t *cairo = canvas->cairo;
    cairo_surface_t *image = cairo_image_surface_create_for_data(
        (unsigned char *)pixels, CAIRO_FORMAT_RGB24, width, height, width * (int)sizeof *pixels);
    cairo_save(cairo);
    cairo_translate(cairo, box.left, box.top);
    cairo_scale(cairo, (box.right - box.left) / width, (box.bottom - box.top) / height);
    cairo_set_source_surface(cairo, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_NEAREST);
    cairo_paint(cairo);
    cairo_restore(cairo);
    cairo_surface_finish(image); /* a PDF then keeps its own copy of the pixels */
    cairo_surface_destroy(image);
}
