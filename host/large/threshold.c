/* R and the growth rate. A positive vector is carried over a period, and the least and greatest
 * ratio by which its entries grew bound the radius. The vector is improved until they meet. Where
 * they do not, as when some groups never reach the others, whole matrices take over. */
#include "large/dense.h"
#include "large/drivers.h"
#include "large/mixing.h"
#include "large/radius.h"
#include "large/threshold_search.h"

#include <math.h>
#include <string.h>

enum { PROBED_DATES = 4, MOST_PLAIN_PASSES = 14, MOST_DENSE_TRIALS = 90, DENSE_NUMBERS = 1 << 22 };

static const double column_floor = 1e-20, faintest = 1e-240, near_root = 0.03;

typedef struct {
    ThresholdSearch search;
    double *start;       /* the logarithms of the vector, and then y, weighted */
    double *end, *ended; /* those of its image, scaled back, in this pass and in the one before */
    Mixing mixing;
    double weight; /* of y among them; 0 until mixing begins */
    bool needs_matrix;
} Point;

typedef struct {
    Passes *passes;
    Arena *arena;
    Point *points;
    size_t count;
    double *scratch;
} Chunk;

static double mean_of(const double *x, size_t size) {
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += x[i];
    return sum / (double)size;
}

/* Adds each point's mean rate at one date, at one gain, to its sum. */
static bool probe(const Chunk *chunk, double phase, double gain, double *sums) {
    for (size_t p = 0; p < chunk->count; p++) {
        Pass pass = chunk->points[p].search.pass;
        pass.controls[IN_FROM] += phase * pass.controls[IN_PERIOD];
        pass.controls[IN_GAIN] = gain;
        pass.controls[IN_STEPS] = 0;
        pass.controls[IN_CHECKS] = false;
        passes_add(chunk->passes, &pass);
    }
    if (!passes_run(chunk->passes))
        return false;
    for (size_t p = 0; p < chunk->count; p++) {
        passes_read(chunk->passes, p, chunk->scratch);
        sums[p] += mean_of(chunk->scratch, chunk->passes->linear);
    }
    return true;
}

static bool begin_searches(const Chunk *chunk) {
    double *without = NEW(chunk->arena, double, chunk->count),
           *with = NEW(chunk->arena, double, chunk->count);
    Pass **list = NEW(chunk->arena, Pass *, chunk->count);
    Status **statuses = NEW(chunk->arena, Status *, chunk->count);
    if (!probe(chunk, 0.1, 0, without))
        return false;
    for (int date = 0; chunk->points->search.finds_root && date < PROBED_DATES; date++)
        if (!probe(chunk, (date + 0.4) / PROBED_DATES, 1, with))
            return false;
    for (size_t p = 0; p < chunk->count; p++) {
        ThresholdSearch *search = &chunk->points[p].search;
        threshold_guess(search, -without[p], with[p] / PROBED_DATES - without[p]);
        list[p] = &search->pass;
        statuses[p] = &search->status;
    }
    if (!choose_lengths(chunk->passes, list, statuses, chunk->count))
        return false;
    for (size_t p = 0; p < chunk->count; p++)
        threshold_begin(&chunk->points[p].search);
    return true;
}

static Trial compare_vectors(Point *point, const double *image, double log_scale, size_t size) {
    double log_growth = log(mean_of(image, size) / mean_of(point->search.pass.x, size));
    Trial trial = {point->search.y, log_growth + log_scale, INFINITY, -INFINITY};
    double largest = largest_size(image, size);
    for (size_t i = 0; i < size; i++) {
        double ratio = log(image[i] / point->search.pass.x[i]);
        point->needs_matrix |= !(image[i] > faintest * largest);
        point->ended[i] = point->end[i];
        point->end[i] = point->start[i] + ratio - log_growth;
        trial.low = fmin(trial.low, ratio + log_scale);
        trial.high = fmax(trial.high, ratio + log_scale);
    }
    return trial;
}

static double miss_of(const ThresholdSearch *search, const Trial *trial) {
    return search->finds_root ? fmax(trial->high, -trial->low) : trial->high - trial->low;
}

/* Where a period forgets the vector it began with, its image is the eigenvector for that y, and two
 * of those give the one for the next. Otherwise the plain iteration is slow. */
static bool goes_on_plainly(const ThresholdSearch *search) {
    int count = search->trials.count;
    const Trial *now = &search->trials.items[count - 1];
    return count < 3 ||
           (count < MOST_PLAIN_PASSES && (fabs(search->y - now->y) > near_root ||
                                          miss_of(search, now) < 0.2 * miss_of(search, now - 1)));
}

static void extrapolate(Point *point, size_t size) {
    const ThresholdSearch *search = &point->search;
    const Trial *now = &search->trials.items[search->trials.count - 1];
    double share = search->trials.count > 1 ? (search->y - now->y) / (now->y - now[-1].y) : 0;
    share = fabs(share) <= 1 ? share : 0;
    for (size_t i = 0; i < size; i++) {
        double change = share * (point->end[i] - point->ended[i]);
        point->start[i] = point->end[i] + (fabs(change) < 1 ? change : 0);
    }
}

static void accelerate(const Chunk *chunk, Point *point, const Trial *trial) {
    size_t size = chunk->passes->linear;
    double *step = chunk->scratch;
    if (point->weight == 0) {
        point->weight = point->search.slope;
        point->mixing = mixing_new(chunk->arena, size + 1);
    }
    for (size_t i = 0; i < size; i++)
        step[i] = point->end[i] - point->start[i];
    step[size] = point->search.finds_root ? trial->g : 0;
    point->start[size] = point->weight * trial->y;
    /* Far from the eigenvector the iteration is not linear enough to be mixed. */
    if (largest_size(step, size + 1) > 2)
        point->mixing.calls = point->mixing.count = 0;
    mix(&point->mixing, point->start, step);
    double y = point->start[size] / point->weight, stray = fabs(y - trial->y) / near_root;
    for (size_t i = 0; i < size; i++)
        stray = fmax(stray, fabs(point->start[i] - point->end[i]));
    if (stray <= 4) {
        point->search.y = y;
        return;
    }
    point->mixing.calls = point->mixing.count = 0;
    memcpy(point->start, point->end, size * sizeof(double));
}

static void improve_vector(const Chunk *chunk, Point *point, size_t index) {
    ThresholdSearch *search = &point->search;
    size_t size = chunk->passes->linear;
    Arrival arrival = passes_read(chunk->passes, index, chunk->scratch);
    if (arrival.status != STATUS_OK) {
        threshold_fail(search, arrival.status);
        return;
    }
    Trial trial = compare_vectors(point, chunk->scratch, arrival.log_scale, size);
    if (point->needs_matrix)
        return;
    bool was_nudged = search->is_nudged;
    threshold_learn(search, chunk->arena, trial);
    if (search->is_done)
        return;
    if ((point->weight == 0 && goes_on_plainly(search)) || search->is_nudged != was_nudged)
        extrapolate(point, size);
    else
        accelerate(chunk, point, &trial);
    for (size_t i = 0; i < size; i++)
        search->pass.x[i] = exp(point->start[i]);
    point->needs_matrix = (size_t)search->trials.count > 30 + size;
}

static bool takes_vector(const Point *point) {
    return !point->search.is_done && !point->needs_matrix;
}

static bool iterate_vectors(const Chunk *chunk) {
    for (size_t open = chunk->count; open > 0;) {
        for (size_t p = 0; p < chunk->count; p++)
            if (takes_vector(&chunk->points[p])) {
                threshold_aim(&chunk->points[p].search);
                passes_add(chunk->passes, &chunk->points[p].search.pass);
            }
        open = chunk->passes->count;
        if (!passes_run(chunk->passes))
            return false;
        for (size_t p = 0, index = 0; p < chunk->count; p++)
            if (takes_vector(&chunk->points[p]))
                improve_vector(chunk, &chunk->points[p], index++);
    }
    return true;
}

/* The searches that share the room for matrices. */
typedef struct {
    size_t count;
    ThresholdSearch **searches;
    const Pass **passes;
    double **matrices;
    Arrival *arrivals;
    Radius *radii;
} Crew;

static bool try_matrices(const Chunk *chunk, const Crew *crew) {
    size_t found = 0;
    for (size_t c = 0; c < crew->count; c++) {
        threshold_aim(crew->searches[c]);
        crew->searches[c]->pass.controls[IN_FLOOR] = column_floor;
        crew->searches[c]->pass.controls[IN_CHECKS] = false;
        crew->passes[c] = &crew->searches[c]->pass;
    }
    if (!find_matrices(chunk->passes, crew->passes, crew->count, crew->matrices, crew->arrivals))
        return false;
    for (size_t c = 0; c < crew->count; c++)
        if (crew->arrivals[c].status == STATUS_OK)
            crew->radii[found++] =
                (Radius){crew->matrices[c], 0.01 * threshold_allowance(crew->searches[c]), 0, 0};
    if (!find_radii(chunk->passes, crew->radii, found))
        return false;
    const Radius *radius = crew->radii;
    for (size_t c = 0; c < crew->count; c++) {
        ThresholdSearch *search = crew->searches[c];
        if (crew->arrivals[c].status != STATUS_OK) {
            threshold_fail(search, crew->arrivals[c].status);
            continue;
        }
        double low = radius->low + crew->arrivals[c].log_scale,
               high = radius->high + crew->arrivals[c].log_scale;
        radius++;
        threshold_learn(search, chunk->arena, (Trial){search->y, 0.5 * (low + high), low, high});
        if (!search->is_done &&
            (!search->finds_root || ++search->dense_trials == MOST_DENSE_TRIALS))
            threshold_fail(search, STATUS_NOT_CONVERGED);
    }
    return true;
}

static bool iterate_matrices(const Chunk *chunk) {
    Arena *arena = chunk->arena;
    size_t size = chunk->passes->linear, most = DENSE_NUMBERS / (4 * size * size) + 1;
    most = most < chunk->count ? most : chunk->count;
    Crew crew = {0,
                 NEW(arena, ThresholdSearch *, most),
                 NEW(arena, const Pass *, most),
                 NEW(arena, double *, most),
                 NEW(arena, Arrival, most),
                 NEW(arena, Radius, most)};
    do {
        crew.count = 0;
        for (size_t p = 0; p < chunk->count && crew.count < most; p++) {
            if (chunk->points[p].search.is_done)
                continue;
            if (!crew.matrices[crew.count])
                crew.matrices[crew.count] = NEW(arena, double, size *size);
            crew.searches[crew.count++] = &chunk->points[p].search;
        }
        if (!try_matrices(chunk, &crew))
            return false;
    } while (crew.count > 0);
    return true;
}

/* Even if matrices are asked for, one pass of a vector checks the rates. */
static bool check_rates(const Chunk *chunk) {
    for (size_t p = 0; p < chunk->count; p++) {
        threshold_aim(&chunk->points[p].search);
        passes_add(chunk->passes, &chunk->points[p].search.pass);
    }
    if (!passes_run(chunk->passes))
        return false;
    for (size_t p = 0; p < chunk->count; p++) {
        Status status = passes_read(chunk->passes, p, NULL).status;
        if (status != STATUS_OK)
            threshold_fail(&chunk->points[p].search, status);
    }
    return true;
}

static bool solve_chunk(Passes *passes, Arena *arena, const uint32_t *places, size_t count) {
    bool is_dense = passes->recipe->variant & STARTS_DENSE;
    size_t size = passes->linear + 1;
    Chunk chunk = {passes, arena, NEW(arena, Point, count), count,
                   NEW(arena, double, passes->states + 1)};
    for (size_t p = 0; p < count; p++)
        chunk.points[p] = (Point){.search = {.pass = first_pass(passes, arena, places[p]),
                                             .finds_root = passes->recipe->variant & FINDS_ROOT,
                                             .goal = goal_of(passes),
                                             .tolerance = passes->batch->accuracy.tolerance},
                                  .start = NEW(arena, double, size),
                                  .end = NEW(arena, double, size),
                                  .ended = NEW(arena, double, size)};
    if (!begin_searches(&chunk) || !(is_dense ? check_rates(&chunk) : iterate_vectors(&chunk)) ||
        !iterate_matrices(&chunk))
        return false;
    for (size_t p = 0; p < count; p++) {
        const ThresholdSearch *search = &chunk.points[p].search;
        put_value(passes, places[p], 0, search->value, search->scale, search->status);
    }
    return true;
}

bool drive_threshold(Device *device, const Recipe *recipe, const Batch *batch, Error *error) {
    return drive_in_chunks(
        (Passes){.device = device, .recipe = recipe, .batch = batch, .error = error},
        (2 * MIXED + 8) * recipe->states, solve_chunk);
}
