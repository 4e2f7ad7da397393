/* What has entered the stages of a model, step by step, and what that implies now. A variable that
 * is a stage's content, an exit from it, or a by_age() of it is a reading: an integral over this
 * history. None is found by subtracting exits from entries, which would leave noise in a trough. */

#define RECORDS 2048
#define SMOOTH 8  /* after this many fixed stays, a kink is too mild to end a step */
#define TARGETS 9 /* the dates in a step at which readings are needed: its nodes, and its end */

/* One step of one stage, or several that were merged. */
typedef struct {
    Octet inflow;        /* a polynomial: entries times exp(the hazard since the step began) */
    scalar cohort;       /* those who entered all at once as it began */
    scalar hazard;       /* of competing exits, from the start of the run to then */
    scalar begin, width; /* in time since the start */
    int generation;      /* of the kink at its beginning */
} Record;

#define SCRATCH_BYTES (STAGES * RECORDS * sizeof(Record))

typedef struct {
    Stay stay[BRANCHES];
    int count;          /* of whole records; the step being planned has the next */
    int oldest[STAGES]; /* that still matters */
    int due[BRANCHES];  /* the first whose beginning has not yet come out of this fixed stay */
    scalar now, hazard[STAGES];
} History;

/* For one step: each reading is past + own*inflow, times exp(-the hazard since the step began). */
typedef struct {
    scalar past[TARGETS][LIVING];
    Octet own[TARGETS][LIVING];
} Readings;

/* Assigning {0} through a pointer crashes the compiler of Mesa 22. */
#define CLEAR(pointer)                                                                             \
    for (size_t byte = 0; byte < sizeof *(pointer); byte++)                                        \
    ((uchar *)(pointer))[byte] = 0

INLINE global Record *record_at(const Task *task, int stage, int index) {
    return (global Record *)task->scratch + stage * RECORDS + (index & (RECORDS - 1));
}

static void start_history(History *history, const Task *task) {
    CLEAR(history);
    for (int b = 0; b < BRANCHES; b++)
        history->stay[b] = stay_of(task->in[IN_MEAN + b], task->in[IN_SHAPE + b]);
}

/* The weights of a panel of branch b for variable i; 0 unless that is a reading of its stage. */
INLINE Octet reading_weights(int i, int b, const Panel *panel, const Octet *weights) {
    if (i == branch_exit[b])
        return panel->leaving;
    if (stage_of[i] != branch_stage[b] || kind_of[i] == IS_EXIT)
        return 0;
    return kind_of[i] == IS_STAGE ? panel->staying : panel->staying * weights[weight_of[i]];
}

/* A cohort's exits from a gamma stay may be infinite at first, so its first step takes their mean.
 */
APART Panel cohort_panel(const Stay *stay, scalar age, scalar first_step) {
    Panel panel = {age, 0, stay->is_fixed ? 0.125 : survival_at(stay, age) / 8};
    if (!stay->is_fixed)
        panel.leaving = first_step > 0 ? (1 - survival_at(stay, first_step)) / first_step / 8
                                       : spread_at(stay, age) / age / 8;
    return panel;
}

/* Tied to the goal, so that a weight which the panels do not resolve shows between two solves. */
INLINE scalar weight_fineness(const Task *task) {
    return 2 * sqrt(sqrt(sqrt(task->goal)));
}

static void read_branch(const History *history, const Task *task, int b, scalar ahead, scalar *past,
                        Octet *own) {
    const Stay *stay = &history->stay[b];
    int stage = branch_stage[b], first = history->oldest[stage];
    scalar date = history->now + ahead, fraction = task->in[IN_FRACTION + b];
    scalar widest = WEIGHTS ? stay->mean * weight_fineness(task) : INFINITY;
    Walk walk = walk_from(
        stay, first == history->count ? ahead : date - record_at(task, stage, first)->begin, 0,
        widest);
    Octet sums[LIVING] = {0}, weights[WEIGHTS + 1];
    Panel panel;
    for (int index = first; index <= history->count; index++) {
        global const Record *record = record_at(task, stage, index);
        bool is_own = index == history->count;
        scalar age = (history->now - record->begin) + ahead;
        scalar youngest =
            is_own ? 0 : (history->now - record_at(task, stage, index + 1)->begin) + ahead;
        scalar lost = record->hazard - history->hazard[stage];
        scalar share = lost == 0 ? fraction : fraction * exp(lost);
        if (record->cohort != 0 && (!stay->is_fixed || index >= history->due[b])) {
            panel = cohort_panel(stay, age, is_own ? record->width : 0);
            weigh_ages(task, panel.age, weights);
            for (int i = 0; i < LIVING; i++)
                sums[i] += share * record->cohort * reading_weights(i, b, &panel, weights);
        }
        while (next_panel(stay, &walk, youngest, &panel)) {
            Octet u = (age - panel.age) * (2 / record->width) - 1;
            Octet inflow = share * (is_own ? 1 : polynomial_at(record->inflow, u));
            weigh_ages(task, panel.age, weights);
            for (int i = 0; i < LIVING; i++)
                if (stage_of[i] == stage && is_own)
                    own[i] += moments_of(inflow * reading_weights(i, b, &panel, weights), u);
                else if (stage_of[i] == stage)
                    sums[i] += inflow * reading_weights(i, b, &panel, weights);
        }
    }
    for (int i = 0; i < LIVING; i++)
        past[i] += sum_of(sums[i]);
}

/* The end is read just before it comes, since an exit may jump there. */
static void read_history(const History *history, const Task *task, scalar width,
                         Readings *readings) {
    Octet nodes = 0.5 * (1 + NODES);
    for (int n = 0; n < TARGETS; n++) {
        for (int i = 0; i < LIVING; i++) {
            readings->past[n][i] = 0;
            readings->own[n][i] = 0;
        }
        for (int b = 0; b < BRANCHES; b++)
            read_branch(history, task, b,
                        width * (n < 8 ? AT(nodes, n) : 1 - OR_SINGLE(1e-11, 1e-5)),
                        readings->past[n], readings->own[n]);
    }
}
