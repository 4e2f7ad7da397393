/* The log odds of line.cl at the origin, given those at a horizon of IN_LAPS periods and IN_LEAD.
 */

#define STEP_SHARE 1e-3

typedef struct {
    Season season;
    Ties ties;
    Line line;
    int passes;
} Work;

INLINE void begin(Work *work, const Task *task) {
    begin_season(&work->season, task);
    work->ties = (Ties){{NO_LANES}};
    line_from_odds(&work->line, task->in + IN_ODDS);
    work->passes = 0;
}

INLINE bool advance(Work *work, const Task *task) {
    Season *season = &work->season;
    if (work->passes == 0) {
        if (!study_season(season, task, &work->ties))
            return false;
        close_ties(&work->ties);
        fail_where(&season->status, task->in[IN_LAPS] > MOST_STEPS, STATUS_STEP_LIMIT);
        start_pass(season, task, ++work->passes, ALL_LANES);
    }
    step_pass(season, &work->line, task, step_tolerance(task, REAL(STEP_SHARE)));
    fail_where(&season->status, has_lost_types(&work->line, &work->ties), STATUS_ILL_CONDITIONED);
    fail_where(&season->status, season->steps > MOST_STEPS, STATUS_STEP_LIMIT);
    if (season->stretch > 0)
        return false;
    mask goes_on = (task->in[IN_LAPS] >= (double)work->passes++) & is_ok(season->status);
    start_pass(season, task, STRETCHES, goes_on);
    return !any_lane(goes_on);
}

INLINE void finish(const Work *work, const Task *task) {
    for (int j = 0; j < SIZE; j++)
        put_result(task, j, log_odds(&work->line, j), REAL(1), work->season.status);
}
