/* One run of the full model, from its initial state: running integrals, final values, peaks and
 * waves. The run goes to `from` without recording, then window by window to its end. All lanes
 * wait for each other at the end of a window, which keeps the control flow scalar. */

#ifdef HAS_STAYS
#define HAS_SEAMS true
#else
#define HAS_SEAMS (SWITCHES || EVENTS || DISCRETE)
#endif

typedef struct {
    Motion motion;
    Window window;
    Track track[WATCHED + 1];
    real sum[SUMS + 1]; /* of the closed windows */
    real drift[LIVING]; /* how far the states move in a tenth of a step */
    real stop, status;
    mask running, moving; /* in the run, and in its current window */
    mask monotone, ran_out;
    int recording, pass;
} Work;

INLINE void start_pass(Work *work, const Task *task) {
    start_motion(&work->motion, task);
    work->window = (Window){.q = REAL(1)};
    work->running = is_ok(work->status);
    work->stop = task->in[IN_FROM];
    work->moving = work->running & (work->stop > work->motion.clock.t);
    work->monotone = ALL_LANES;
    work->ran_out = NO_LANES;
    work->recording = false;
}

INLINE void begin(Work *work, const Task *task) {
    work->status = STATUS_OK;
    work->pass = 0;
    UNROLL
    for (int i = 0; i <= WATCHED; i++)
        start_track(&work->track[i], ENDLESS, NO_LANES);
    UNROLL
    for (int i = 0; i < LIVING; i++)
        work->drift[i] = 0;
    start_pass(work, task);
}

APART_ON_GPU void step_forward(Work *work, const Task *task) {
    Motion *motion = &work->motion;
    mask moving = work->moving;
    Step step;
    plan_step(&step, motion, task, work->stop);
    mask shown = moving & !step.cut.is_instant;
    if (FADES) {
        real fades_at = fade_point(motion, &step, task->in[IN_FADE_OUT], moving);
        step.length = min_of(fades_at, step.length);
        work->running &= !is_number(fades_at);
    }
    UNROLL
    for (int i = 0; i < WATCHED; i++) {
        fail_where(&work->status, moving & !is_number(step.watched[i][1]), STATUS_UNDEFINED);
        if (work->recording && HAS_SEAMS && any_lane(shown & motion->clock.at_seam))
            visit_seam(&work->track[i], step.watched[i][0], watched_is_log[i], &motion->clock,
                       shown, task->in[IN_WAVE + i]);
        if (work->recording)
            scan_step(&work->track[i], step.watched[i], watched_is_log[i], &motion->clock,
                      step.length, shown, task->in[IN_WAVE + i]);
    }
    work->moving =
        take_step(motion, &step, task, moving, work->stop, &work->status) & work->running;
    UNROLL
    for (int i = LIVING; i < STATES; i++) {
        motion->slack[i] = max_of(motion->slack[i], abs_of(work->sum[i - LIVING] + motion->x[i]));
        work->monotone &= !moving | (step.x[i][1] >= 0); /* the proof needs rates of one sign */
    }
    UNROLL
    for (int i = LOGS; !NONNEGATIVE && i < LIVING; i++)
        work->drift[i] = moving ? 0.1 * step.x[i][1] : work->drift[i];
}

INLINE mask is_open_ended(const Task *task) {
    return !is_number(task->in[IN_UNTIL]);
}

INLINE void next_window(Work *work, const Task *task) {
    Motion *motion = &work->motion;
    UNROLL
    for (int i = LIVING; i < STATES; i++) {
        work->sum[i - LIVING] += motion->x[i];
        motion->x[i] = 0;
    }
    open_window(&work->window, motion);
    real length = window_length(motion->clock.t - task->in[IN_FROM], task->in[IN_WINDOW]);
    real end =
        motion->clock.t < task->in[IN_SETTLED] ? task->in[IN_SETTLED] : motion->clock.t + length;
    work->stop = is_open_ended(task) ? end : task->in[IN_UNTIL];
    work->moving = work->running &= is_ok(work->status);
}

INLINE void start_recording(Work *work, const Task *task) {
    fail_where(&work->status, !work->running, STATUS_UNDEFINED); /* it faded out before `from` */
    UNROLL
    for (int i = LIVING; i < STATES; i++) {
        work->motion.x[i] = 0;
        work->sum[i - LIVING] = task->in[IN_SUM + i - LIVING];
        work->motion.slack[i] = abs_of(work->sum[i - LIVING]);
    }

    work->recording = true;
}

INLINE void close_window(Work *work, const Task *task) {
    mask open = work->running & is_open_ended(task) & is_ok(work->status);
    UNROLL
    for (int i = 0; i < WATCHED; i++)
        work->monotone &= work->track[i].low >= 0;
    mask judged = open & (work->window.opened >= task->in[IN_SETTLED]);
    mask over =
        judge_window(&work->window, &work->motion, task, judged, work->monotone, &work->status);
    work->ran_out |= over;
    work->running = open & !over;
}

/* Returns whether another pass follows. */
INLINE bool end_pass(Work *work, const Task *task) {
    bool again = COUNTS_WAVES && work->pass++ == 0;
    UNROLL
    for (int i = 0; i < WATCHED; i++) {
        Track *track = &work->track[i];
        end_track(track, watched_is_log[i], work->motion.clock.t, !work->ran_out,
                  task->in[IN_WAVE + i]);
        if (again)
            restart_track(track, task->in[IN_PROMINENCE + i]);
    }
    if (again)
        start_pass(work, task);
    return again;
}

INLINE bool advance(Work *work, const Task *task) {
    if (any_lane(work->moving)) {
        step_forward(work, task);
        return false;
    }
    if (work->recording)
        close_window(work, task);
    else
        start_recording(work, task);
    next_window(work, task);
    return !any_lane(work->moving) && !end_pass(work, task);
}

/* An outbreak that ran out has its limit reported, in which whatever was vanishing is 0. */
INLINE void final_values(const Work *work, const Task *task, scalar nudge, real *values) {
    const Motion *motion = &work->motion;
    real x[STATES];
    UNROLL
    for (int i = 0; i < LIVING; i++) {
        x[i] = motion->x[i] + nudge * work->drift[i];
        mask is_gone =
            i < LOGS ? NO_LANES : abs_of(x[i]) < OR_SINGLE(1e-280, 1e-29); /* its digits are lost */
        x[i] = is_gone | work->window.vanished[i] ? (i < LOGS ? -ENDLESS : REAL(0)) : x[i];
    }
    observe(task, motion->unlift, motion->clock.t, x, values);
}

/* NaN where the quantity does not exist. */
INLINE real track_result(const Work *work, const Task *task, const Track *track, int kind) {
    mask never_reached =
        work->ran_out & (track->high - track->last <= task->tolerance * abs_of(track->high));
    switch (kind) {
    case KIND_PEAK:
        return track->high;
    case KIND_PEAK_TIME:
        return never_reached & (track->high > track->low) ? NOT_A_NUMBER : track->high_date;
    case KIND_WAVES:
        return track->waves;
    case KIND_TROUGH:
        return track->trough;
    case KIND_WAVE_PEAK:
        return track->wave_height;
    default:
        return track->wave_date;
    }
}

INLINE void finish(const Work *work, const Task *task) {
    real finals[FINALS + 1], nudged[FINALS + 1];
    final_values(work, task, 0, finals);
    final_values(work, task, 1, nudged);
    UNROLL
    for (int slot = 0; slot < RESULTS; slot++) {
        int kind = result_kind[slot], i = result_index[slot];
        real value, scale = 0, status = work->status;
        if (kind == KIND_SUM) {
            value = work->sum[i];
            scale = work->motion.slack[LIVING + i];
        } else if (kind == KIND_FINAL || kind == KIND_AT) {
            value = finals[i];
            scale = abs_of(nudged[i] - value);
        } else {
            value = track_result(work, task, &work->track[i], kind);
            if (kind == KIND_PEAK_TIME || kind == KIND_WAVE_TIME)
                scale = value - task->in[IN_START];
        }
        if (kind == KIND_AT)
            fail_where(&status, work->motion.clock.t < task->in[IN_UNTIL], STATUS_UNDEFINED);
        fail_where(&status, !is_number(value), STATUS_UNDEFINED);
        put_result(task, slot, value, scale, status);
    }
}
