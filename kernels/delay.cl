/* Steps of a model with stages, in place of motion.cl and with the same interface. A step is a
 * Gauss collocation on eight nodes, solved by iteration. It ends wherever a jump or kink comes out
 * of a fixed stay. The variables are the infected up to INFECTED, the others up to LIVING, and
 * running integrals. rates() gives the change of each variable (for a stage, its entries), then the
 * hazards of the stages, then the watched expressions, then the modes of switches on states. */

#define HAS_STAYS
#define RATES (STATES + STAGES + WATCHED + STATE_MODES)
#define MOST_ITERATIONS 40
/* The roughness is the error within a step. At its end, and in integrals, the error is far less. */
#if WATCHED || FADES || defined(SHOWN)
#define STEP_SHARE 2
#else
#define STEP_SHARE 50
#endif
#define SMALL_SHARE 1e-4 /* of all infected: below it, a state's error is no longer relative */

typedef struct {
    Clock clock;
    Calendar calendar;
    scalar x[STATES];
    scalar slack[STATES];
    scalar lift[1], unlift[1]; /* nothing is lifted here */
    scalar wanted;             /* the next step, if nothing cuts it short */
    int generation;            /* of the kink at the present date */
    History history;
} Motion;

typedef struct {
    Series x[STATES], watched[WATCHED + 1];
    scalar length, status;
    scalar end[STATES], hazard[STAGES];
    Cut cut;
} Step;

typedef struct {
    Octet x[STATES], rate[RATES], inflow[STAGES];
    scalar end[STATES], hazard[STAGES];
} Trial;

INLINE scalar infected_size(const Motion *motion, int i, scalar x) {
    return kind_of[i] <= IS_STAGE ? fabs(x) : 0;
}

/* All infected, or in a model without any, all who are in stages. */
static scalar common_size(const scalar *x) {
    scalar size = 0;
    for (int i = 0; i < (INFECTED ? INFECTED : LIVING); i++)
        size += kind_of[i] == IS_STAGE || (INFECTED && kind_of[i] == IS_PLAIN) ? fabs(x[i]) : 0;
    return size;
}

INLINE global Record *own_record(const History *history, const Task *task, int stage) {
    return record_at(task, stage, history->count);
}

static void open_records(const History *history, const Task *task) {
    for (int s = 0; s < STAGES; s++)
        *own_record(history, task, s) =
            (Record){.hazard = history->hazard[s], .begin = history->now};
}

static void start_motion(Motion *motion, const Task *task) {
    *motion = (Motion){clock_at(task->in[IN_START], task->in[IN_SPAN]), .unlift = {1},
                       .wanted = task->in[IN_SPAN]};
    start_calendar(&motion->calendar, task);
    start_history(&motion->history, task);
    open_records(&motion->history, task);
    for (int i = 0; i < LIVING; i++)
        motion->x[i] = task->in[IN_INITIAL + i];
    for (int s = 0; s < STAGES; s++)
        record_at(task, s, 0)->cohort = motion->x[stage_variable[s]];
}

INLINE scalar same_date_within(const History *history) {
    return OR_SINGLE(1e-14, 4e-7) * history->now;
}

/* A cohort leaves a fixed stay. Those whom that puts into a stage are added to `entering`. */
static void release(Motion *motion, const Task *task, int b, scalar size, scalar *entering,
                    scalar *status) {
    scalar rises[BRANCHES * STATES], leaving = size * task->in[IN_FRACTION + b];
    if (leaving == 0)
        return;
    fail_where(status, !exit_is_plain[b], STATUS_UNDEFINED);
    impulses(task, task->in, motion->clock.t, motion->x, rises);
    for (int i = 0; i < STATES; i++)
        motion->x[i] += leaving * rises[b * STATES + i];
    for (int s = 0; s < STAGES; s++)
        entering[s] += leaving * rises[b * STATES + stage_variable[s]];
    motion->x[stage_variable[branch_stage[b]]] -= leaving;
    motion->generation = 0;
}

/* Lets out what is due, and passes it straight on through stays of no length. */
static void release_due(Motion *motion, const Task *task, scalar *status) {
    History *history = &motion->history;
    scalar entering[STAGES], instant = same_date_within(history);
    for (int s = 0; s < STAGES; s++) {
        entering[s] = own_record(history, task, s)->cohort;
        own_record(history, task, s)->cohort = 0;
    }
    for (int b = 0; b < BRANCHES; b++)
        for (int stage = branch_stage[b];
             history->stay[b].is_fixed && history->due[b] < history->count; history->due[b]++) {
            global const Record *record = record_at(task, stage, history->due[b]);
            if (record->begin + history->stay[b].mean > history->now + instant)
                break;
            motion->generation = min(motion->generation, record->generation + 1);
            release(motion, task, b, record->cohort * exp(record->hazard - history->hazard[stage]),
                    entering, status);
        }
    for (int pass = 0; pass <= STAGES; pass++)
        for (int s = 0; s < STAGES; s++) {
            scalar size = entering[s];
            fail_where(status, pass == STAGES && size != 0,
                       STATUS_INVALID); /* they go round for ever */
            own_record(history, task, s)->cohort += size;
            entering[s] = 0;
            for (int b = 0; b < BRANCHES; b++)
                if (branch_stage[b] == s && history->stay[b].is_fixed &&
                    history->stay[b].mean <= instant) {
                    release(motion, task, b, size, entering, status);
                    history->due[b] = history->count + 1;
                }
        }
}

/* The longest step up to `width` in which no kink comes out of a fixed stay. */
static scalar before_next_kink(const History *history, const Task *task, scalar width) {
    for (int b = 0; b < BRANCHES; b++)
        for (int index = history->due[b]; history->stay[b].is_fixed && index <= history->count;
             index++) {
            global const Record *record = record_at(task, branch_stage[b], index);
            scalar wait = (record->begin - history->now) + history->stay[b].mean;
            if (wait >= width - same_date_within(history))
                break;
            width = record->generation < SMOOTH ? wait : width;
        }
    return width;
}

/* The nodes could miss a narrow pulse in the coefficients; their series cannot. A Gauss rule covers
 * about four times the interval that a series of its order does. */
static scalar forcing_allows(const Motion *motion, const Task *task, Cut *cut) {
    Clock clock = motion->clock;
    clock.span = motion->wanted;
    Series forcing[FORCINGS + 1];
    Gates gates;
    scalar reach = expand(task, task->in, &clock, forcing, forcing, &gates);
    Tail tail = EMPTY_TAIL, of_gates = EMPTY_TAIL;
    for (int i = 0; i < FORCINGS; i++)
        watch_tail(&tail, forcing[i],
                   own_scale(forcing[i]) + fabs(forcing[i][1]) + fabs(forcing[i][2]));
    watch_gates(&of_gates, &gates);
    scalar accurate = min(4 * step_for(tail, STEP_SHARE * task->goal), step_for(of_gates, 1e-6));
    scalar length = min(within_reach(accurate, reach, &clock), 1.0);
    *cut = cut_at_switch(&gates, &clock, &length);
    return clock.span * length;
}

/* Whether a switch on a state flips within the step, which is then shortened until that is lost in
 * rounding. */
static bool flips(const Trial *trial, const Motion *motion, const Task *task, scalar width) {
    scalar first[RATES], last[RATES];
    bool differs = false;
    if (STATE_MODES) {
        rates(task, task->in, motion->clock.t, motion->x, first);
        rates(task, task->in, motion->clock.t + width, trial->end, last);
    }
    for (int i = RATES - STATE_MODES; i < RATES; i++)
        differs |= first[i] != last[i] || any(trial->rate[i] != first[i]);
    return differs;
}

static void evaluate_rates(Trial *trial, const Task *task, scalar t, scalar width) {
    Octet dates = t + width * 0.5 * (1 + NODES);
    for (int n = 0; n < 8; n++) {
        scalar x[STATES], values[RATES];
        for (int i = 0; i < STATES; i++)
            x[i] = AT(trial->x[i], n);
        rates(task, task->in, AT(dates, n), x, values);
        for (int i = 0; i < RATES; i++)
            AT(trial->rate[i], n) = values[i];
    }
}

/* New values from the rates. Returns the largest change, relative to each variable's size. */
static scalar update(Trial *trial, const Motion *motion, const Readings *readings, scalar width) {
    Octet remaining[STAGES];
    for (int s = 0; s < STAGES; s++) {
        remaining[s] = octet_exp(-width * integrated(trial->rate[STATES + s]));
        trial->hazard[s] = width * sum_of(SHARES * trial->rate[STATES + s]);
        trial->inflow[s] = fitted(trial->rate[stage_variable[s]] / remaining[s]);
    }
    scalar change = 0, small = SMALL_SHARE * common_size(motion->x) + TINY;
    for (int i = 0; i < STATES; i++) {
        Octet x;
        int s = stage_of[i];
        if (s < 0) {
            x = motion->x[i] + width * integrated(trial->rate[i]);
            trial->end[i] = motion->x[i] + width * sum_of(SHARES * trial->rate[i]);
        } else {
            for (int n = 0; n < 8; n++)
                AT(x, n) = readings->past[n][i] + sum_of(readings->own[n][i] * trial->inflow[s]);
            x *= remaining[s];
            trial->end[i] =
                (readings->past[8][i] + sum_of(readings->own[8][i] * trial->inflow[s])) *
                exp(-trial->hazard[s]);
        }
        scalar relative = sum_of(fabs(x - trial->x[i])) /
                          (sum_of(fabs(x)) + (kind_of[i] == IS_EXIT ? small / width : small));
        change = relative > change || isnan(relative) ? relative : change;
        trial->x[i] = x;
    }
    return change;
}

/* Besides the roughness of each rate, a stage's content must balance its entries and exits, which
 * shows a narrow wave of exits that fell between the nodes. */
static scalar step_error(const Trial *trial, const Motion *motion, scalar width) {
    scalar error = 0,
           small = SMALL_SHARE * max(common_size(motion->x), common_size(trial->end)) + TINY;
    for (int i = 0; i < STATES; i++) {
        scalar size =
            kind_of[i] == IS_STAGE ? width * largest_of(trial->rate[i]) : largest_of(trial->x[i]);
        if (kind_of[i] <= IS_STAGE)
            error = max(error, 0.1 * width * roughness_of(trial->rate[i]) /
                                   (size + small + (i < LIVING ? 0 : motion->slack[i])));
    }
    for (int s = 0; s < STAGES; s++) {
        int i = stage_variable[s];
        Octet net = trial->rate[i] - trial->rate[STATES + s] * trial->x[i];
        for (int b = 0; b < BRANCHES; b++)
            net -= branch_stage[b] == s ? trial->x[branch_exit[b]] : 0;
        scalar size = fabs(motion->x[i]) + fabs(trial->end[i]) +
                      width * largest_of(trial->rate[i]) + small / SMALL_SHARE;
        scalar gap = fabs(trial->end[i] - motion->x[i] - width * sum_of(SHARES * net)) / size;
        Octet weighted = polynomial_at(trial->inflow[s], NODES);
        error = max(error,
                    max(gap - OR_SINGLE(1e-9, 1e-4), 0.1 * width * roughness_of(weighted) /
                                                         (width * largest_of(weighted) + small)));
    }
    return error;
}

/* Returns the error over the tolerance; infinite if the iteration failed. */
static scalar try_step(Trial *trial, const Motion *motion, const Task *task, scalar width) {
    scalar tolerance = clamp(STEP_SHARE * task->goal, OR_SINGLE(1e-13, 3e-6), 1e-4),
           settled = max(0.02 * task->goal, OR_SINGLE(1e-14, 1e-6)), change = INFINITY;
    Readings readings;
    for (int s = 0; s < STAGES; s++)
        own_record(&motion->history, task, s)->width = width;
    read_history(&motion->history, task, width, &readings);
    CLEAR(trial);
    update(trial, motion, &readings, width);
    for (int iteration = 0; iteration < MOST_ITERATIONS && change > settled; iteration++) {
        evaluate_rates(trial, task, motion->clock.t, width);
        change = update(trial, motion, &readings, width);
    }
    if (!(change <= 10 * settled))
        return INFINITY;
    return flips(trial, motion, task, width) ? 1e4 : step_error(trial, motion, width) / tolerance;
}

/* The polynomial through values at the nodes, in powers of s = (u + 1)/2. */
static void as_series(Octet values, scalar *series) {
    Octet c = fitted(values);
    for (int k = 0; k <= ORDER; k++)
        series[k] = 0;
    for (int j = 7; j >= 0; j--) {
        for (int k = 7; k > 0; k--)
            series[k] = 2 * series[k - 1] - series[k];
        series[0] = AT(c, j) - series[0];
    }
}

static void describe_step(Step *step, const Trial *trial, const Motion *motion, scalar width) {
    for (int i = 0; i < STATES; i++) {
        as_series(stage_of[i] < 0 ? trial->rate[i] : trial->x[i], step->x[i]);
        for (int k = ORDER; stage_of[i] < 0 && k >= 0; k--)
            step->x[i][k] = k ? step->x[i][k - 1] * width / k : motion->x[i];
        step->end[i] = trial->end[i];
    }
    for (int i = 0; i < WATCHED; i++)
        as_series(trial->rate[STATES + STAGES + i], step->watched[i]);
    for (int s = 0; s < STAGES; s++)
        step->hazard[s] = trial->hazard[s];
}

static bool starts_gamma_cohort(const History *history, const Task *task) {
    for (int b = 0; b < BRANCHES; b++)
        if (!history->stay[b].is_fixed && own_record(history, task, branch_stage[b])->cohort != 0)
            return true;
    return false;
}

/* The step is one span long. */
APART void plan_step(Step *step, Motion *motion, const Task *task, scalar stop) {
    History *history = &motion->history;
    step->status = STATUS_OK;
    release_due(motion, task, &step->status);
    for (int s = 0; s < STAGES; s++)
        own_record(history, task, s)->generation = motion->generation;
    scalar least = OR_SINGLE(1e-11, 2e-6) * (task->in[IN_SPAN] + history->now),
           left = next_halt(&motion->calendar, &motion->clock, stop) - motion->clock.t;
    if (starts_gamma_cohort(history, task))
        motion->wanted = least;
    scalar allowed = forcing_allows(motion, task, &step->cut);
    scalar width = min(step->cut.is_cut ? allowed : max(allowed, least), left > 0 ? left : least);
    width = before_next_kink(history, task, width);
    Trial trial;
    scalar error = try_step(&trial, motion, task, width);
    while (!(error <= 1) && width > least) {
        motion->wanted = width = max(width * (error < 1e5 ? 0.8 * pow(error, -0.125) : 0.2), least);
        error = try_step(&trial, motion, task, width);
    }
    fail_where(&step->status, !is_number(error), STATUS_INVALID);
    scalar growth = clamp(0.85 * pow(error + 1e-30, -0.125), 0.5, 5.0);
    motion->wanted =
        growth > 2 || width < least ? max(motion->wanted, growth * width) : growth * width;
    motion->clock.span = width;
    for (int s = 0; s < STAGES; s++)
        own_record(history, task, s)->inflow = trial.inflow[s];
    describe_step(step, &trial, motion, width);
    step->length = is_ok(step->status) ? left > 0 : -1;
    motion->clock.at_seam = motion->generation < 4;
    step->cut.is_cut = (step->cut.is_cut && width == allowed) || (STATE_MODES && error > 1);
    step->cut.is_instant &= step->cut.is_cut;
}

static void close_record(Motion *motion, const Step *step, const Task *task, scalar *status) {
    History *history = &motion->history;
    history->now += motion->clock.span;
    history->count++;
    motion->generation = step->cut.is_cut ? 0 : SMOOTH;
    for (int s = 0; s < STAGES; s++) {
        history->hazard[s] += step->hazard[s];
        forget(history, task, s, motion->x[stage_variable[s]]);
        fail_where(status, history->count - history->oldest[s] >= RECORDS, STATUS_STEP_LIMIT);
    }
    open_records(history, task);
}

static void pass_events(Motion *motion, const Task *task, scalar stop) {
    for (int event = 0; event < EVENTS; event++) {
        if (!pass_event(&motion->calendar, &motion->clock, task, event, true, stop))
            continue;
        scalar values[SETTINGS + 1];
        jumps(task, task->in, motion->clock.t, motion->x, values);
        apply_settings(values, event, true, motion->x);
        motion->generation = 0;
    }
    find_soonest(&motion->calendar, task);
}

APART mask take_step(Motion *motion, const Step *step, const Task *task, mask moving, scalar stop,
                     scalar *status) {
    fail_where(status, !is_ok(step->status), (int)step->status);
    scalar size = common_size(step->end);
    for (int i = 0; i < STATES; i++) {
        scalar x = step->length == 1 ? step->end[i] : value_at(step->x[i], step->length);
        if (i < LIVING)
            motion->slack[i] = 100 * task->tolerance * (size + fabs(motion->x[i]));
        if (i < LIVING && kind_of[i] <= IS_STAGE) {
            fail_where(status, x + motion->slack[i] < -TINY, STATUS_INVALID);
            x = max(x, 0.0);
        }
        motion->x[i] = x;
    }
    fail_where(status, size > 0 && size < VANISHED,
               STATUS_ILL_CONDITIONED); /* it could yet return */
    close_record(motion, step, task, status);
    Clock *clock = &motion->clock;
    note_cut(clock, &step->cut, moving, step->length, 1, status);
    tick(clock, moving, step->length, 1, next_halt(&motion->calendar, clock, stop), status);
    if (has_due_event(&motion->calendar, clock, moving, stop))
        pass_events(motion, task, stop);
    return moving & is_short_of(clock, stop, *status);
}
