/* A chain with changing rates, by its master equation.
 *
 * Period after period, the law of the survivors settles, and its loss gives the rate of extinction.
 * For the mean time, the chain then runs from its initial state, until what is left of it dies as
 * that law does. For a horizon it runs from there at once, and the result is its log_hazard. */

#define MOST_PERIODS 100000

enum { SURVEYING, SETTLING, RUNNING, FINISHED };

typedef struct {
    Survey survey;
    Law law;
    Limit limit, mean;
    double fastest;  /* rate of the chain */
    double log_rest; /* of the mean time from the settled law */
    int phase, periods, settling_periods, agreements;
} Work;

INLINE void begin(Work *work, const Task *task) {
    *work = (Work){.law.status = STATUS_OK, .limit = NO_LIMIT, .mean = NO_LIMIT};
}

INLINE double end_of_run(const Task *task) {
    return task->in[IN_ORIGIN] + task->in[IN_PERIOD];
}

/* The balance of the best season is a first guess whose low tail is too small. That is soon filled,
 * whereas an excess there would drain no faster than a single line dies or escapes. */
static void survey_next(Work *work, const Task *task) {
    Clock clock = clock_at(task->in[IN_ORIGIN], task->in[IN_SPAN]);
    double most[2] = {-INFINITY, -INFINITY}, least[2] = {INFINITY, INFINITY},
           *status = &work->law.status;
    int n = work->survey.top + 1;
    do {
        Series rate[3];
        Gates gates;
        Tail tail = EMPTY_TAIL;
        double reach = expand_rates(task, &clock, n, rate, &tail, &gates);
        double possible = within_reach(step_for(tail, 1e-12), reach, &clock);
        double length = min(possible, spans_until(&clock, end_of_run(task)));
        Cut cut = cut_at_switch(&gates, &clock, &length);
        for (int sample = 0; sample < 8; sample++) {
            double value = value_at(rate[sample & 1], length * (sample >> 1) / 4);
            most[sample & 1] = max_of(most[sample & 1], value);
            least[sample & 1] = min_of(least[sample & 1], value);
        }
        possible = note_cut(&clock, &cut, true, length, possible, status);
        tick(&clock, true, length, possible, end_of_run(task), status);
    } while (is_short_of(&clock, end_of_run(task), *status));
    fail_where(status, least[DOWN] < -1e-9 * most[DOWN], STATUS_INVALID);
    work->fastest = max(work->fastest, most[UP] + most[DOWN]);
    global double *bits = task->scratch;
    double rise = survey_cell(&work->survey, task, most[UP], least[UP],
                              max(least[DOWN], 0.2 * most[DOWN]), status);
    bits[n] = (n > 1 ? bits[n - 1] : 0) + rise;
}

static void start_period(Work *work, const Task *task, bool resets) {
    Law *law = &work->law;
    law->clock.t = task->in[IN_ORIGIN];
    law->log_hazard = resets ? -INFINITY : law->log_hazard;
    law->dwell = resets ? 0 : law->dwell;
}

static void start_law(Work *work, const Task *task, int phase) {
    Law *law = &work->law;
    global double *all = task->scratch;
    law->top = work->survey.top;
    law->stride = (law->top + 23) & ~7;
    for (int i = law->stride; i < ROWS * law->stride; i++)
        all[i] = 0;
    for (int n = 1; n <= law->top; n++)
        ROW(EXPONENT)[n] = phase == SETTLING ? floor(all[n]) : 0;
    for (int i = 0, n = -7; i < law->stride; i++, n++)
        all[i] = phase == SETTLING ? n >= 1 && n <= law->top : n == task->in[IN_CASES];
    law->lowest = phase == SETTLING ? -INFINITY : task->in[IN_WANTED] == WANT_TIME ? -70 : -900;
    law->clock = clock_at(task->in[IN_ORIGIN], min(task->in[IN_SPAN], 1 / work->fastest));
    rescale_law(law, task);
    start_period(work, task, true);
    work->phase = phase;
    work->settling_periods = work->periods;
    work->periods = work->agreements = 0;
    work->limit = NO_LIMIT;
}

static bool has_settled_mean(Work *work, const Task *task, double allowed) {
    const Law *law = &work->law;
    double mean = 0, size = 0, shown[3];
    for (int n = 1; n <= law->top; n++) {
        double held = n, share = ROW(CHANCE)[n] * power_of_two(ROW(EXPONENT)[n]) / law->mass;
        chain_rates(task, &held, task->in[IN_ORIGIN], &held, shown);
        mean += share * shown[SHOWN];
        size += share * fabs(shown[SHOWN]);
    }
    fail_where(&work->law.status, !is_number(mean), STATUS_UNDEFINED);
    return has_converged(&work->mean, mean, allowed * size, 1e-13 * size);
}

/* A change that is too small to show its rate counts only when it comes twice in a row. */
static void end_period(Work *work, const Task *task) {
    Law *law = &work->law;
    double hazard = exp(law->log_hazard), allowed = 0.1 * task->goal;
    bool settles = work->phase == SETTLING;
    double value = settles ? law->log_hazard - log(task->in[IN_PERIOD])
                           : log_sum(log(law->dwell), work->log_rest - hazard);
    bool agrees =
        has_converged(&work->limit, value, allowed, 1e-3 * allowed + 1e-14 * (1 + fabs(value)));
    agrees &= !WANTS_MEAN || has_settled_mean(work, task, allowed);
    work->agreements = agrees ? work->agreements + 1 : 0;
    if (settles)
        work->log_rest =
            log(law->dwell) - (hazard > 1e-17 ? log(-expm1(-hazard)) : law->log_hazard);
    fail_where(&law->status, ++work->periods == MOST_PERIODS, STATUS_NOT_CONVERGED);
    if (work->agreements < 2 || 2 * work->periods < work->settling_periods)
        start_period(work, task, settles);
    else if (settles && task->in[IN_WANTED] == WANT_TIME)
        start_law(work, task, RUNNING);
    else
        work->phase = FINISHED;
}

INLINE bool advance(Work *work, const Task *task) {
    Law *law = &work->law;
    bool has_horizon = task->in[IN_WANTED] == WANT_HAZARD;
    if (work->phase == SURVEYING) {
        for (int round = 0; round < 16 && !work->survey.is_done; round++)
            survey_next(work, task);
        if (work->survey.is_done && is_ok(law->status))
            start_law(work, task, has_horizon ? RUNNING : SETTLING);
    } else if (law->clock.t < end_of_run(task)) {
        step_law(law, task, end_of_run(task));
        fail_where(&law->status, work->survey.is_open && ROW(EXPONENT)[law->top] > -50,
                   STATUS_STEP_LIMIT);
    } else if (has_horizon) {
        work->phase = FINISHED;
    } else {
        end_period(work, task);
    }
    return work->phase == FINISHED || !is_ok(law->status);
}

INLINE void finish(const Work *work, const Task *task) {
    double status = work->law.status, value = WANTS_MEAN ? work->mean.value : work->limit.value;
    if (task->in[IN_WANTED] == WANT_HAZARD) {
        value = task->in[IN_PERIOD] > 0 ? work->law.log_hazard : -1e300;
        fail_where(&status, task->in[IN_PERIOD] > 0 && value < -580, STATUS_ILL_CONDITIONED);
    }
    put_result(task, 0, value, !WANTS_MEAN, status);
}
