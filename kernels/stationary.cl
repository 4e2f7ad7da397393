/* A chain with constant rates. Given where cases are put in, one sweep gives the time spent at each
 * n, without a subtraction. Put in at one n, those times add up to the mean time to extinction. Put
 * in as they are spent, they tend to the quasi-stationary law: this is inverse iteration. */

#define MOST_SWEEPS 3000

typedef struct {
    double share[MOST_CELLS + 1];
    int exponent[MOST_CELLS + 1];
} Scratch;

#define SCRATCH_BYTES sizeof(Scratch)
#define SCRATCH ((global Scratch *)task->scratch)

typedef struct {
    Survey survey;
    Limit rate, mean;
    double status, log_time;
    int sweeps;
} Work;

INLINE void begin(Work *work, const Task *task) {
    *work = (Work){.rate = NO_LIMIT, .mean = NO_LIMIT, .status = STATUS_OK};
}

INLINE void rates_at(const Task *task, int n, double *rate) {
    double held = n;
    chain_rates(task, &held, task->in[IN_ORIGIN], &held, rate);
}

/* Replaces shares that sum to 1 by the shares of the time. Returns the logarithm of its total. */
static double sweep_chain(const Task *task, int top) {
    global double *share = SCRATCH->share;
    for (int n = top - 1; n > 0; n--)
        share[n] += share[n + 1];
    double inflow = 0, exponent = 0, highest = -INFINITY, total = 0, rate[3];
    for (int n = 1; n <= top; n++) {
        rates_at(task, n, rate);
        double time = (share[n] * power_of_two(-exponent) + inflow) / rate[DOWN];
        double shift = time > 0 ? max(exponent_of(time), -900 - exponent) : 0;
        SCRATCH->exponent[n] = exponent += shift;
        share[n] = time * power_of_two(-shift);
        inflow = share[n] * max(rate[UP], 0.0);
        highest = max(highest, exponent);
    }
    for (int n = 1; n <= top; n++)
        total += share[n] *= power_of_two(SCRATCH->exponent[n] - highest);
    for (int n = 1; n <= top; n++)
        share[n] *= 1 / total;
    return log(total) + highest * M_LN2;
}

static bool iterate(Work *work, const Task *task) {
    double log_rate = -sweep_chain(task, work->survey.top), mean = 0, size = 0, rate[3];
    for (int n = 1; WANTS_MEAN && n <= work->survey.top; n++) {
        rates_at(task, n, rate);
        mean += SCRATCH->share[n] * rate[SHOWN];
        size += SCRATCH->share[n] * fabs(rate[SHOWN]);
    }
    double allowed = 0.01 * task->goal, noise = 1e-15 * sqrt((double)work->survey.top);
    fail_where(&work->status, !is_number(mean), STATUS_UNDEFINED);
    fail_where(&work->status, work->sweeps++ == MOST_SWEEPS, STATUS_NOT_CONVERGED);
    return has_converged(&work->rate, log_rate, allowed, noise + 4e-16 * fabs(log_rate)) &
           has_converged(&work->mean, mean, allowed * size, noise * size);
}

INLINE bool advance(Work *work, const Task *task) {
    Survey *survey = &work->survey;
    if (survey->is_done)
        return !is_ok(work->status) || iterate(work, task);
    for (int round = 0; round < 1024 && !survey->is_done; round++) {
        double rate[3];
        rates_at(task, survey->top + 1, rate);
        survey_cell(survey, task, rate[UP], rate[UP], rate[DOWN], &work->status);
    }
    bool wants_time = task->in[IN_WANTED] == WANT_TIME;
    for (int n = 1; survey->is_done && n <= survey->top; n++)
        SCRATCH->share[n] = wants_time ? n == task->in[IN_CASES] : 1.0 / survey->top;
    if (survey->is_done && wants_time)
        work->log_time = sweep_chain(task, survey->top);
    return survey->is_done && wants_time;
}

INLINE void finish(const Work *work, const Task *task) {
    double value = task->in[IN_WANTED] == WANT_TIME ? work->log_time : work->rate.value;
    put_result(task, 0, WANTS_MEAN ? work->mean.value : value, !WANTS_MEAN, work->status);
}
