/* A trajectory, once a period: whether it comes back to where it was, and how fast a tangent grows.
 */

#define MOST_CYCLES 64
#define BATCHES 16
#define RETURN_GAP 1e-3

typedef struct {
    double x[MOST_CYCLES][SIZE], growth[MOST_CYCLES];
} Past;

#define SCRATCH_BYTES (SEATS * sizeof(Past))
#define PAST ((global Past *)task->scratch + task->seat[lane])

typedef struct {
    int count; /* of periods */
    Vector x, tangent;
    Vector floor; /* below which a state's changes do not count */
    double growth, batch[BATCHES];
    double least_growth;
    bool has_underflowed;
    bool is_lost; /* chaos has magnified the errors, so that this is just some trajectory */
} Trail;

/* A state that may change its sign has no size of its own. */
static void raise_floors(Trail *trail, const double *x) {
    double largest = TINY;
    for (int i = 0; i < SIZE; i++)
        largest = max(largest, fabs(x[i]));
    for (int i = 0; i < SIZE; i++)
        trail->floor[i] = max(trail->floor[i], is_positive[i] ? 1e-12 * x[i] + 1e-20 * largest
                                                              : 1e-2 * fabs(x[i]) + 1e-5 * largest);
}

/* Returns the length that it had, relative to the states. */
static double set_tangent(Trail *trail, const double *tangent) {
    double length = TINY;
    for (int i = 0; i < SIZE; i++)
        length += fabs(tangent[i]) / (fabs(trail->x[i]) + trail->floor[i]);
    for (int i = 0; i < SIZE; i++)
        trail->tangent[i] = tangent[i] / length;
    return length;
}

static void start_trail(Trail *trail, const Task *task, int lane, double nudge) {
    *trail = (Trail){0};
    for (int i = 0; i < SIZE; i++)
        trail->x[i] = LANE_INPUT(IN_BASE + i) * (1 - nudge / (1 + i));
    raise_floors(trail, trail->x);
    for (int i = 0; i < SIZE; i++)
        trail->tangent[i] = (trail->floor[i] + fabs(trail->x[i])) * (1 + 0.37 * i);
    set_tangent(trail, trail->tangent);
}

static void extend_trail(Trail *trail, const Task *task, int lane, const Lap *lap) {
    int slot = trail->count++ % MOST_CYCLES;
    Vector image;
    PAST->growth[slot] = trail->growth;
    for (int i = 0; i < SIZE; i++) {
        PAST->x[slot][i] = trail->x[i];
        trail->has_underflowed |= is_infected[i] && trail->x[i] > 0 && lap->end[i] < 1e-280;
        trail->x[i] = lap->end[i];
        image[i] = lap->m[i][0];
    }
    if (trail->count <= LANE_INPUT(IN_TRANSIENT))
        raise_floors(trail, trail->x);
    double growth = lap->log_factor + log(set_tangent(trail, image));
    double share = (trail->count - LANE_INPUT(IN_TRANSIENT) - 0.5) / LANE_INPUT(IN_PERIODS);
    trail->growth += growth;
    trail->least_growth = min(trail->least_growth, trail->growth);
    trail->is_lost |= trail->growth - trail->least_growth > -log(min(task->goal, 1e-6));
    if (share > 0 && share < 1)
        trail->batch[(int)(share * BATCHES)] += growth;
}

/* The fewest periods after which it is back, by a way that does not stretch; or 0. */
static int return_time(const Trail *trail, const Task *task, int lane) {
    for (int k = 1; k <= min(trail->count, MOST_CYCLES); k++) {
        int slot = (trail->count - k) % MOST_CYCLES, i = 0;
        while (i < SIZE && fabs(PAST->x[slot][i] - trail->x[i]) <=
                               RETURN_GAP * (fabs(trail->x[i]) + trail->floor[i]))
            i++;
        if (i == SIZE)
            return trail->growth - PAST->growth[slot] < 1 || k == 1 ? k : 0;
    }
    return 0;
}

/* The mean growth per period, and its standard error from the batches. */
static double mean_growth(const Trail *trail, double periods, double *error) {
    double sum = 0, squares = 0;
    for (int b = 0; b < BATCHES; b++)
        sum += trail->batch[b];
    for (int b = 0; b < BATCHES; b++)
        squares += (trail->batch[b] - sum / BATCHES) * (trail->batch[b] - sum / BATCHES);
    *error = sqrt(1 + squares * BATCHES / (BATCHES - 1)) / periods;
    return sum / periods;
}
