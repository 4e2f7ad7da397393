/* The next-generation operator of any periodic model, as a dense matrix on the entries into each
 * state at the nodes of a period.
 *
 * An entry of the model is a hazard, or a link that feeds its row from a reading of its column. The
 * unknowns carry exp(the periodic part of the accumulated hazard), which makes every reading a
 * convolution. With FOURIER the nodes are evenly spaced, and a convolution is its transform.
 * Without, they are the Gauss nodes of equal intervals, and it is a quadrature with positive
 * weights: slower to converge, but accurate at each date even where the solution spans many orders
 * of magnitude. */

#define BLOCK (FOURIER ? 1 : 8)
#define MOST_NODES (MOST_UNKNOWNS / SIZE)
#define MOST_PANELS 2e4

typedef struct {
    double matrix[MOST_UNKNOWNS * MOST_UNKNOWNS], vector[MOST_UNKNOWNS];
    double coefficient[WATCHED + 1][MOST_NODES];
    double hazard[SIZE][MOST_NODES]; /* accumulated, less its mean */
    /* By lag in intervals, then node of the reader; for a quadrature, one weight per node read. */
    Octet convolution[WATCHED + 1][MOST_NODES];
} Scratch;

#define SCRATCH_BYTES sizeof(Scratch)
#define SCRATCH ((global Scratch *)task->scratch)

typedef struct {
    int intervals;            /* 0 for the averaged system */
    double fineness;          /* of the panels for a weight, per mean stay */
    double mean[WATCHED + 1]; /* of each entry */
    double mean_hazard[SIZE];
    Stay stay[BRANCHES + 1];
} Grid;

INLINE int node_count(const Grid *grid) {
    return grid->intervals * BLOCK;
}

/* As a share of the period. */
INLINE double node_place(const Grid *grid, int node) {
    Octet nodes = NODES;
    return FOURIER ? (node + 0.5) / grid->intervals
                   : ((node >> 3) + 0.5 * (1 + AT(nodes, node & 7))) / grid->intervals;
}

INLINE double node_share(const Grid *grid, int node) {
    Octet shares = SHARES;
    return (FOURIER ? 1 : AT(shares, node & 7)) / grid->intervals;
}

/* Notes the entries and hazards at a node that the sweep has reached. */
static void sample_node(const Grid *grid, const Sweep *sweep, const Task *task, int node) {
    double entry[WATCHED + 1];
    entry_values(sweep, task, entry);
    for (int row = 0; row < SIZE; row++)
        SCRATCH->hazard[row][node] =
            -grid->mean_hazard[row] * node_place(grid, node) * task->in[IN_PERIOD];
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
        double mean = 0;
        for (int node = 0; node < node_count(grid); node++)
            mean += node_share(grid, node) * SCRATCH->coefficient[e][node];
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
INLINE bool is_walkable(const Stay *stay, double tilt, double width) {
    return oldest_age(stay, tilt) * (max(stay->rate, 1 / width)) < 5 * MOST_PANELS ||
           (tilt >= 0 && oldest_age(stay, tilt) < MOST_PANELS * width);
}

/* A link's response to entries that grow like exp(s*t). NaN if it cannot be had. */
static double steady_response(const Grid *grid, const Task *task, int e, double s) {
    double tilt = s + grid->mean_hazard[entry_column[e]], sum = 0;
    if (entry_weight[e] < 0)
        return transform_of(task, entry_column[e], entry_branch[e], pair(tilt, 0)).value.re;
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

static void convolve_by_transform(const Grid *grid, const Task *task, int e, double tilt) {
    int count = grid->intervals;
    for (int lag = 0; lag < count; lag++)
        SCRATCH->convolution[e][lag] = 0;
    for (int n = 0; 2 * n < count; n++) {
        Pair g = transform_of(task, entry_column[e], entry_branch[e],
                              pair(tilt, 2 * M_PI * n / task->in[IN_PERIOD]))
                     .value;
        for (int lag = 0; lag < count; lag++) {
            double angle = 2 * M_PI * n * lag / count;
            SCRATCH->convolution[e][lag] +=
                (g.re * cos_of(angle) - g.im * sin_of(angle)) * (n ? 2.0 : 1.0) / count;
        }
    }
}

/* Adds what is read at `place` in an interval, in the shares `to_nodes`, as moments of each lag. */
static void add_reader(const Grid *grid, const Task *task, int e, const Stay *stay, double tilt,
                       double place, Octet to_nodes) {
    double width = task->in[IN_PERIOD] / grid->intervals;
    Walk walk = walk_from(stay, INFINITY, tilt,
                          entry_weight[e] < 0 ? INFINITY : stay->mean * grid->fineness);
    int lag = (int)(walk.age / width) + 1;
    for (int wrapped = (int)fmod((double)lag, (double)grid->intervals); lag >= 0; lag--) {
        Octet moments = 0;
        for (Panel panel; next_panel(stay, &walk, lag ? (lag - 1 + place) * width : 0, &panel);)
            moments += moments_of(link_weights(task, e, &panel),
                                  2 * (lag + place - panel.age / width) - 1);
        for (int n = 0; n < 8; n++)
            SCRATCH->convolution[e][8 * wrapped + n] += AT(to_nodes, n) * moments;
        wrapped = (wrapped ? wrapped : grid->intervals) - 1;
    }
}

/* The reading is projected on the nodes, not sampled at them: after a delay it has a seam within
 * the interval, and sampling across that would halve the order. */
static bool add_stay(const Grid *grid, const Task *task, int e, const Stay *stay, double tilt,
                     double factor) {
    double width = task->in[IN_PERIOD] / grid->intervals,
           seam = stay->mean / width - floor(stay->mean / width);
    if (factor != 0 && !is_walkable(stay, tilt, width))
        return false;
    Octet shares = SHARES;
    for (int side = seam < 1e-9; factor != 0 && side < 2; side++) {
        double from = side ? seam : 0, length = side ? 1 - seam : seam;
        Octet places = from + length * 0.5 * (1 + NODES), cardinal[8], to_nodes;
        for (int n = 0; n < 8; n++)
            cardinal[n] = polynomial_at(CARDINAL[n], 2 * places - 1) * SHARES *
                          (factor * length / AT(shares, n));
        for (int q = 0; q < 8; q++) {
            for (int n = 0; n < 8; n++)
                AT(to_nodes, n) = AT(cardinal[n], q);
            add_reader(grid, task, e, stay, tilt, AT(places, q), to_nodes);
        }
    }
    return true;
}

/* A state without a stay is one that lasts a period, repeated for ever. */
static bool convolve_by_quadrature(const Grid *grid, const Task *task, int e, double tilt) {
    global Octet *table = SCRATCH->convolution[e];
    for (int k = 0; k < node_count(grid); k++)
        table[k] = 0;
    Stay whole = stay_of(task->in[IN_PERIOD], INFINITY);
    bool done = is_staged(entry_column[e]) ||
                add_stay(grid, task, e, &whole, tilt, -1 / expm1(-tilt * whole.mean));
    for (int b = 0; b < BRANCHES; b++)
        done &= !reads_branch(e, b) ||
                add_stay(grid, task, e, &grid->stay[b], tilt, task->in[IN_FRACTION + b]);
    for (int k = 0; k < node_count(grid); k++) {
        Octet weights;
        for (int j = 0; j < 8; j++)
            AT(weights, j) = sum_of(table[k] * CARDINAL[j]);
        table[k] = weights;
    }
    return done;
}

static bool convolve_links(const Grid *grid, const Task *task, double s) {
    bool done = true;
    for (int e = 0; e < WATCHED; e++) {
        double tilt = s + grid->mean_hazard[entry_column[e]];
        if (FOURIER && !entry_is_hazard[e])
            convolve_by_transform(grid, task, e, tilt);
        else if (!entry_is_hazard[e])
            done &= convolve_by_quadrature(grid, task, e, tilt);
    }
    return done;
}

/* One row of the identity minus the operator, with new infections times `gain`. */
static void assemble_row(const Grid *grid, const Task *task, double gain, int row, int node,
                         global double *out, int length) {
    int nodes = node_count(grid), interval = FOURIER ? node : node >> 3;
    for (int j = 0; j < length; j++)
        out[j] = j == row * nodes + node;
    for (int e = 0; e < WATCHED; e++) {
        if (entry_row[e] != row || entry_is_hazard[e])
            continue;
        double factor = (entry_is_gain[e] ? gain : 1) * SCRATCH->coefficient[e][node] *
                        exp(SCRATCH->hazard[row][node] - SCRATCH->hazard[entry_column[e]][node]);
        global double *part = out + entry_column[e] * nodes;
        for (int read = 0; read < grid->intervals; read++) {
            int lag = interval - read + (interval < read ? grid->intervals : 0);
            if (FOURIER)
                part[read] -= factor * SCRATCH->convolution[e][lag].s0;
            else
                vstore8(vload8(read, part) - factor * SCRATCH->convolution[e][8 * lag + (node & 7)],
                        read, part);
        }
    }
}
