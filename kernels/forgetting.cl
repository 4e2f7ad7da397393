/* Keeping a history short. A gamma stay has a long, smooth tail, which sees only the first eight
 * moments of what entered long ago. So old records merge as they age, and at last are dropped. */

/* The share of a stage's content that a record can still account for. */
static scalar importance(const History *history, const Task *task, int stage, int index,
                         scalar content) {
    global const Record *record = record_at(task, stage, index);
    scalar age = history->now - (record->begin + record->width), survival = 0;
    for (int b = 0; b < BRANCHES; b++)
        if (branch_stage[b] == stage && age < history->stay[b].oldest)
            survival += survival_at(&history->stay[b], age);
    scalar entered =
        fabs(record->cohort) + record->width * largest_of(polynomial_at(record->inflow, NODES));
    return survival == 0 || entered == 0
               ? 0
               : survival * entered * exp(record->hazard - history->hazard[stage]) / content;
}

/* Whether the record has come out of every fixed stay, or with `of_all`, is past every mean. */
static bool is_past(const History *history, const Task *task, int stage, int index, bool of_all) {
    global const Record *record = record_at(task, stage, index);
    scalar age = history->now - (record->begin + record->width);
    bool past = true;
    for (int b = 0; b < BRANCHES; b++) {
        const Stay *stay = &history->stay[b];
        if (branch_stage[b] == stage && (stay->is_fixed || of_all))
            past &= age > stay->mean && (!stay->is_fixed || index < history->due[b]);
    }
    return past;
}

/* The quickest relative change that any stay has from this age on, where it still matters. */
static scalar steepness(const History *history, const Task *task, int stage, scalar age) {
    scalar steepest = 3 / age;
    for (int b = 0; b < BRANCHES; b++) {
        const Stay *stay = &history->stay[b];
        if (branch_stage[b] != stage || stay->is_fixed)
            continue;
        scalar peak = stay->rate * min(1.8 * rsqrt(stay->shape), 1.0),
               tail = stay->rate - max(stay->shape - 1, 0.0) / age;
        steepest = max(steepest, max(peak, tail));
        if (WEIGHTS)
            steepest = max(steepest, 1 / (weight_fineness(task) * max(age, stay->mean)));
    }
    return steepest;
}

/* The part of a record in the polynomial of a wider one, as values at that one's nodes. */
static Octet projected(global const Record *record, scalar begin, scalar width, scalar factor) {
    Octet u = (record->begin - begin + record->width * 0.5 * (1 + NODES)) * (2 / width) - 1, values;
    Octet weights =
        SHARES * polynomial_at(record->inflow, NODES) * (factor * record->width / width);
    for (int n = 0; n < 8; n++)
        AT(values, n) = sum_of(weights * polynomial_at(CARDINAL[n], u));
    return values / SHARES;
}

/* Puts a record and the one before it in its place. The older ones close the gap. */
static void merge(History *history, const Task *task, int stage, int index) {
    global Record *newer = record_at(task, stage, index),
                  *older = record_at(task, stage, index - 1);
    Record both = *older;
    both.width = newer->begin + newer->width - older->begin;
    both.inflow =
        fitted(projected(older, both.begin, both.width, 1) +
               projected(newer, both.begin, both.width, exp(newer->hazard - older->hazard)));
    *newer = both;
    for (int i = index - 1; i > history->oldest[stage]; i--)
        *record_at(task, stage, i) = *record_at(task, stage, i - 1);
    history->oldest[stage]++;
}

/* A polynomial of degree 7 follows exp(x) to 1e-9 over a width of 1. */
static bool can_merge(const History *history, const Task *task, int stage, int index,
                      scalar content) {
    global const Record *newer = record_at(task, stage, index),
                        *older = record_at(task, stage, index - 1);
    scalar age = history->now - (newer->begin + newer->width), width = newer->width + older->width;
    if (newer->cohort != 0 || !(width < age) || newer->hazard - older->hazard > 10 ||
        !is_past(history, task, stage, index, false))
        return false;
    scalar share = importance(history, task, stage, index, content) +
                   importance(history, task, stage, index - 1, content);
    scalar spread = width * steepness(history, task, stage, age), square = spread * spread;
    return spread < 4 && 1e-9 * share * (square * square) * (square * square) <= task->goal;
}

static void forget(History *history, const Task *task, int stage, scalar content) {
    int *oldest = &history->oldest[stage];
    while (*oldest < history->count && is_past(history, task, stage, *oldest, true) &&
           importance(history, task, stage, *oldest, content) <= 1e-4 * task->goal)
        ++*oldest;
    for (int index = *oldest + 1; (history->count & 3) == 0 && index < history->count; index++)
        if (can_merge(history, task, stage, index, content))
            merge(history, task, stage, index++);
}
