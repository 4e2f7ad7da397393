/* The next-generation operator of any periodic model, as a dense matrix on the entries into each
 * state at the nodes of a period.
 *
 * An entry of the model is a hazard, or a link that feeds its row from a reading of its column. The
 * unknowns carry exp(the periodic part of the accumulated hazard), which makes every reading a
 * convolution. With FOURIER the nodes are evenly spaced, and a convolution is its transform.
 * Without, they are the Gauss nodes of a partition, and it is a quadrature with positive
 * weights: slower to converge, but accurate at each date even where the solution spans many orders
 * of magnitude. */

#define MOST_PANELS 2e4

typedef struct {
    scalar matrix[MOST_UNKNOWNS * MOST_UNKNOWNS], vector[MOST_UNKNOWNS];
    scalar coefficient[WATCHED + 1][MOST_NODES];
    scalar hazard[SIZE][MOST_NODES]; /* accumulated, less its mean */
    /* With FOURIER, one weight for each lag; else see weights_of(). */
    Octet convolution[LINKS + !LINKS][MOST_NODES * (UNEVEN ? MOST_INTERVALS : 1)];
} Scratch;

#define SCRATCH_BYTES sizeof(Scratch)
#define SCRATCH ((global Scratch *)task->scratch)

typedef struct {
    Partition partition;
    scalar fineness;          /* of the panels for a weight, per mean stay */
    scalar mean[WATCHED + 1]; /* of each entry */
    scalar mean_hazard[SIZE];
    Stay stay[BRANCHES + 1];
} Grid;

/* Notes the entries and hazards at a node that the sweep has reached. */
static void sample_node(const Grid *grid, const Sweep *sweep, const Task *task, int node) {
    scalar entry[WATCHED + 1];
    entry_values(sweep, task, entry);
    for (int row = 0; row < SIZE; row++)
        SCRATCH->hazard[row][node] =
            -grid->mean_hazard[row] * node_place(&grid->partition, node) * task->in[IN_PERIOD];
    for (int e = 0; e < WATCHED; e++) {
        SCRATCH->coefficient[e][node] = entry[e];
        if (entry_is_hazard[e])
            SCRATCH->hazard[entry_row[e]][node] -= sweep->area[e];
    }
}

/* The nodes could miss a narrow pulse, but then they would not give the mean. */
static bool sees_means(const Grid *grid, const Task *task) {
    bool sees = true;
    for (int e = 0; e < WATCHED; e++) {
        scalar mean = 0;
        for (int node = 0; node < node_count(&grid->partition); node++)
            mean += node_share(&grid->partition, node) * SCRATCH->coefficient[e][node];
        sees &= entry_is_hazard[e] ||
                fabs(mean - grid->mean[e]) <= max(10 * task->goal, 1e-12) * fabs(grid->mean[e]);
    }
    return sees;
}

INLINE bool reads_branch(int e, int b) {
    return entry_branch[e] == b || (entry_branch[e] < 0 && branch_row[b] == entry_column[e]);
}

INLINE Octet link_weights(const Task *task, int e, const Panel *panel) {
    if (entry_weight[e] < 0)
        return entry_branch[e] >= 0 ? panel->leaving : panel->staying;
    Octet weights[WEIGHTS + 1];
    weigh_ages(task, panel->age, weights);
    return panel->staying * weights[entry_weight[e]];
}

/* Close to the rate at which a gamma stay empties, the tilted tail is too long to walk. */
INLINE bool is_walkable(const Stay *stay, scalar tilt, scalar width) {
    return oldest_age(stay, tilt) * (max(stay->rate, 1 / width)) < 5 * MOST_PANELS ||
           (tilt >= 0 && oldest_age(stay, tilt) < MOST_PANELS * width);
}

/* A link's response to entries that grow like exp(s*t). NaN if it cannot be had. */
static scalar steady_response(const Grid *grid, const Task *task, int e, scalar s) {
    scalar tilt = s + grid->mean_hazard[entry_column[e]], sum = 0;
    if (entry_weight[e] < 0)
        return transform_of(task, entry_column[e], entry_branch[e], pair(tilt, 0), 0).value.re;
    for (int b = 0; b < BRANCHES; b++) {
        const Stay *stay = &grid->stay[b];
        if (!reads_branch(e, b) || task->in[IN_FRACTION + b] == 0)
            continue;
        if (!is_walkable(stay, tilt, INFINITY))
            return NAN;
        Walk walk = walk_from(stay, INFINITY, tilt, stay->mean * grid->fineness);
        for (Panel panel; next_panel(stay, &walk, 0, &panel);)
            sum += task->in[IN_FRACTION + b] * sum_of(link_weights(task, e, &panel));
    }
    return sum;
}

static void convolve_by_transform(const Grid *grid, const Task *task, int e, scalar tilt) {
    int count = grid->partition.intervals;
    for (int lag = 0; lag < count; lag++)
        SCRATCH->convolution[entry_link[e]][lag] = 0;
    for (int n = 0; 2 * n < count; n++) {
        Pair g = transform_of(task, entry_column[e], entry_branch[e],
                              pair(tilt, 2 * PI * n / task->in[IN_PERIOD]), 0)
                     .value;
        for (int lag = 0; lag < count; lag++) {
            scalar angle = 2 * PI * n * lag / count;
            SCRATCH->convolution[entry_link[e]][lag] +=
                (g.re * cos_of(angle) - g.im * sin_of(angle)) * (n ? 2.0 : 1.0) / count;
        }
    }
}

/* The weights by which a node reads each interval. On equal intervals only the lag matters, so the
 * nodes of the first serve all. */
INLINE global Octet *weights_of(const Grid *grid, const Task *task, int e, int node) {
    return SCRATCH->convolution[entry_link[e]] + node * grid->partition.intervals;
}

INLINE int reading_intervals(const Grid *grid) {
    return has_breaks(&grid->partition) ? grid->partition.intervals : 1;
}

/* Adds what is read at a `date`, in periods, as moments of each interval that is read. The rows of
 * `table` take the shares `to_nodes` of it. */
static void add_reader(const Grid *grid, const Task *task, int e, const Stay *stay, scalar tilt,
                       scalar date, Octet to_nodes, global Octet *table) {
    const Partition *partition = &grid->partition;
    scalar period = task->in[IN_PERIOD];
    Walk walk = walk_from(stay, INFINITY, tilt,
                          entry_weight[e] < 0 ? INFINITY : stay->mean * grid->fineness);
    Place place = place_of(partition, date - walk.age / period - SAME_SHARE);
    for (scalar youngest = INFINITY; youngest > 0; step_place(partition, &place)) {
        scalar to_end = date - end_of(partition, place),
               scale = 2 / width_of(partition, place.index);
        youngest = max(to_end * period, 0.0);
        Octet moments = 0;
        for (Panel panel; next_panel(stay, &walk, youngest, &panel);)
            moments += moments_of(link_weights(task, e, &panel),
                                  1 + scale * (to_end - panel.age * (1 / period)));
        for (int n = 0; n < 8; n++)
            table[n * partition->intervals + place.index] += AT(to_nodes, n) * moments;
    }
}

/* The reading is projected on the nodes, not sampled at them: after a delay it has seams within
 * the interval, and sampling across those would halve the order. */
static bool add_stay(const Grid *grid, const Task *task, int e, const Stay *stay, scalar tilt,
                     scalar factor, int interval) {
    const Partition *partition = &grid->partition;
    scalar start = edge_of(partition, interval), width = width_of(partition, interval);
    scalar delay = stay->mean / task->in[IN_PERIOD];
    if (factor != 0 && !is_walkable(stay, tilt, task->in[IN_PERIOD] / partition->intervals))
        return false;
    Octet shares = SHARES;
    Place seam = place_of(partition, start - delay + SAME_SHARE * width);
    for (scalar from = 0, to = 0; factor != 0 && from < 1;
         from = to, step_place(partition, &seam)) {
        to = (end_of(partition, seam) + delay - start) / width;
        to = to > 1 - SAME_SHARE ? 1 : to;
        Octet places = from + (to - from) * 0.5 * (1 + NODES), cardinal[8], to_nodes;
        for (int n = 0; n < 8; n++)
            cardinal[n] = polynomial_at(CARDINAL[n], 2 * places - 1) * SHARES *
                          (factor * (to - from) / AT(shares, n));
        for (int q = 0; q < 8; q++) {
            for (int n = 0; n < 8; n++)
                AT(to_nodes, n) = AT(cardinal[n], q);
            add_reader(grid, task, e, stay, tilt, start + width * AT(places, q), to_nodes,
                       weights_of(grid, task, e, 8 * interval));
        }
    }
    return true;
}

/* A state without a stay is one that lasts a period, repeated for ever. */
static bool convolve_by_quadrature(const Grid *grid, const Task *task, int e, scalar tilt,
                                   int interval) {
    global Octet *table = weights_of(grid, task, e, 8 * interval);
    int count = node_count(&grid->partition);
    for (int k = 0; k < count; k++)
        table[k] = 0;
    Stay whole = stay_of(task->in[IN_PERIOD], INFINITY);
    bool done = is_staged(entry_column[e]) ||
                add_stay(grid, task, e, &whole, tilt, -1 / expm1(-tilt * whole.mean), interval);
    for (int b = 0; b < BRANCHES; b++)
        done &= !reads_branch(e, b) ||
                add_stay(grid, task, e, &grid->stay[b], tilt, task->in[IN_FRACTION + b], interval);
    for (int k = 0; k < count; k++) {
        Octet weights;
        for (int j = 0; j < 8; j++)
            AT(weights, j) = sum_of(table[k] * CARDINAL[j]);
        table[k] = weights;
    }
    return done;
}

static bool convolve_links(const Grid *grid, const Task *task, scalar s, int interval) {
    bool done = true;
    for (int e = 0; e < WATCHED; e++) {
        scalar tilt = s + grid->mean_hazard[entry_column[e]];
        if (FOURIER && !entry_is_hazard[e])
            convolve_by_transform(grid, task, e, tilt);
        else if (!entry_is_hazard[e])
            done &= convolve_by_quadrature(grid, task, e, tilt, interval);
    }
    return done;
}

/* One row of the identity minus the operator, with new infections times `gain`. */
static void assemble_row(const Grid *grid, const Task *task, scalar gain, int row, int node,
                         global scalar *out, int length) {
    int nodes = node_count(&grid->partition), interval = FOURIER ? node : node >> 3;
    int count = grid->partition.intervals;
    for (int j = 0; j < length; j++)
        out[j] = j == row * nodes + node;
    for (int e = 0; e < WATCHED; e++) {
        if (entry_row[e] != row || entry_is_hazard[e])
            continue;
        scalar factor = (entry_is_gain[e] ? gain : 1) * SCRATCH->coefficient[e][node] *
                        exp(SCRATCH->hazard[row][node] - SCRATCH->hazard[entry_column[e]][node]);
        global scalar *part = out + entry_column[e] * nodes;
        for (int read = 0; read < count; read++) {
            int lag = interval - read + (interval < read ? count : 0);
            if (FOURIER) {
                part[read] -= factor * SCRATCH->convolution[entry_link[e]][lag].s0;
                continue;
            }
            Octet weights = has_breaks(&grid->partition)
                                ? weights_of(grid, task, e, node)[read]
                                : weights_of(grid, task, e, node & 7)[lag ? count - lag : 0];
            vstore8(vload8(read, part) - factor * weights, read, part);
        }
    }
}
