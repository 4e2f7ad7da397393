#include "plot/gather.h"

#include <stdlib.h>

enum { LONGEST_LOOKED_UP = 1 << 16 };

/* One of the three nested loops over the view. */
typedef struct {
    size_t count;
    size_t point_stride, cell_stride;
    const Track *track;    /* null for the layers */
    const size_t *indices; /* of the layers */
    const int *places;     /* the track's cells, looked up once; null for a very long axis */
} Loop;

typedef struct {
    Reader *reader;
    const View *view;
    const Field *field;
    Collector *collect;
    void *target;
    Error *error;
    Loop loops[3];
    OutputBlock block; /* holds points [first, first + count) */
    size_t first, count, capacity;
    const double *values; /* the view's element, in the block */
    size_t elements;
} Walk;

static size_t point_stride(const Layout *layout, int axis) {
    size_t stride = 1;
    for (int i = axis + 1; i < layout->axis_count; i++)
        stride *= layout->axes[i].count;
    return stride; /* all the points for NO_AXIS, which makes its loop of one the outermost */
}

static int by_falling_stride(const void *a, const void *b) {
    size_t first = ((const Loop *)a)->point_stride, second = ((const Loop *)b)->point_stride;
    return (first < second) - (first > second);
}

static Loop track_loop(Arena *arena, const Track *track, size_t stride, size_t cell_stride) {
    Loop loop = {track->axis->count, stride, cell_stride, track, NULL, NULL};
    if (loop.count > LONGEST_LOOKED_UP)
        return loop;
    int *places = NEW(arena, int, loop.count);
    for (size_t i = 0; i < loop.count; i++)
        places[i] = track_cell(track, i);
    loop.places = places;
    return loop;
}

/* The loops follow the file, so that it is read in one pass. */
static void plan_loops(Walk *walk, Arena *arena) {
    const View *view = walk->view;
    const Field *field = walk->field;
    walk->loops[0] = track_loop(arena, &field->x, point_stride(view->layout, view->x_axis),
                                field_index(field, 0, 0, 1));
    walk->loops[1] = track_loop(arena, &field->y, point_stride(view->layout, view->y_axis),
                                field_index(field, 0, 1, 0));
    walk->loops[2] = (Loop){.count = (size_t)view->layer_count,
                            .point_stride = point_stride(view->layout, view->layer_axis),
                            .cell_stride = field_index(field, 1, 0, 0),
                            .indices = view->layers};
    qsort(walk->loops, COUNT_OF(walk->loops), sizeof *walk->loops, by_falling_stride);
}

static bool load_block_of(Walk *walk, size_t point) {
    walk->first = point - point % walk->capacity;
    walk->count = block_length(walk->first, layout_points(walk->view->layout), walk->capacity);
    return reader_get(walk->reader, walk->view->output, walk->first, walk->count, &walk->block,
                      walk->error);
}

static bool take_point(Walk *walk, size_t point, size_t cell) {
    if (point - walk->first >= walk->count && !load_block_of(walk, point))
        return false;
    size_t at = point - walk->first;
    walk->collect(walk->target, cell, walk->values + at * walk->elements,
                  walk->view->is_diagram ? walk->elements : 1, (Status)walk->block.status[at]);
    return true;
}

static bool run_loop(Walk *walk, size_t depth, size_t first_point, size_t first_cell) {
    const Loop *loop = &walk->loops[depth];
    bool innermost = depth + 1 == COUNT_OF(walk->loops);
    for (size_t i = 0; i < loop->count; i++) {
        int place = loop->places  ? loop->places[i]
                    : loop->track ? track_cell(loop->track, i)
                                  : (int)i;
        if (place < 0)
            continue;
        size_t point = first_point + (loop->indices ? loop->indices[i] : i) * loop->point_stride;
        size_t cell = first_cell + (size_t)place * loop->cell_stride;
        if (!(innermost ? take_point(walk, point, cell) : run_loop(walk, depth + 1, point, cell)))
            return false;
    }
    return true;
}

static void prepare_block(Walk *walk, Arena *arena) {
    const Output *output = &walk->view->layout->outputs[walk->view->output];
    walk->elements = (size_t)output_elements(output);
    walk->capacity = block_points(output, 1);
    double *part = arena_allocate(arena, walk->capacity * walk->elements, sizeof *part);
    walk->block.parts[output->is_complex ? PART_LOG_ABS : PART_RE] = part;
    walk->block.status = NEW(arena, uint8_t, walk->capacity);
    walk->values = part + walk->view->element;
}

bool gather(Reader *reader, const View *view, const Field *field, Collector *collect, void *target,
            Error *error) {
    Arena arena = {0};
    Walk walk = {.reader = reader,
                 .view = view,
                 .field = field,
                 .collect = collect,
                 .target = target,
                 .error = error};
    prepare_block(&walk, &arena);
    plan_loops(&walk, &arena);
    size_t first_point = 0;
    for (int i = 0; i < view->layout->axis_count; i++)
        first_point += view->held[i] * point_stride(view->layout, i);
    bool gathered = run_loop(&walk, 0, first_point, 0);
    arena_free(&arena);
    return gathered;
}
