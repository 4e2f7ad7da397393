/* The dates of the events. Each is first due at IN_EVENT, and again every IN_REPEAT.
 *
 * An event on the date at which a run stops has not happened yet. It happens first thing if the run
 * goes on. Dates that differ only by rounding count as the same. */

typedef struct {
    real passed[EVENTS + 1];
    real soonest;
} Calendar;

INLINE real event_date(const Calendar *calendar, const Task *task, int event) {
    real first = task->in[IN_EVENT + event], passed = calendar->passed[event];
    return passed > 0 ? first + passed * task->in[IN_REPEAT] : first;
}

INLINE void find_soonest(Calendar *calendar, const Task *task) {
    calendar->soonest = ENDLESS;
    for (int event = 0; event < EVENTS; event++)
        calendar->soonest = min_of(event_date(calendar, task, event), calendar->soonest);
}

INLINE void start_calendar(Calendar *calendar, const Task *task) {
    for (int event = 0; event <= EVENTS; event++)
        calendar->passed[event] = 0;
    find_soonest(calendar, task);
}

INLINE mask is_before(real date, real later, const Clock *clock) {
    return later - date > OR_SINGLE(1e-14, 4e-7) * (abs_of(date) + clock->first_span);
}

/* Where the next step has to end. */
INLINE real next_halt(const Calendar *calendar, const Clock *clock, real stop) {
    if (EVENTS == 0)
        return stop;
    return is_before(calendar->soonest, stop, clock) ? max_of(calendar->soonest, clock->t) : stop;
}

INLINE mask is_due(real date, const Clock *clock, real stop) {
    return is_before(date, stop, clock) & !is_before(clock->t, date, clock);
}

INLINE bool has_due_event(const Calendar *calendar, const Clock *clock, mask moving, real stop) {
    return EVENTS && any_lane(moving & is_due(calendar->soonest, clock, stop));
}

/* Returns the lanes in which the event happens now. Call find_soonest() after the last. */
INLINE mask pass_event(Calendar *calendar, Clock *clock, const Task *task, int event, mask moving,
                       real stop) {
    mask happens = moving & is_due(event_date(calendar, task, event), clock, stop);
    calendar->passed[event] += truth(happens);
    clock->at_seam |= happens;
    return happens;
}

/* The first SETTINGS results of jumps() are new values of the variables. */
INLINE void apply_settings(const real *values, int event, mask happens, real *x) {
    for (int k = 0; k < SETTINGS; k++)
        if (setting_event[k] == event)
            x[setting_variable[k]] = happens ? values[k] : x[setting_variable[k]];
}
