/* Runs the laps of an analysis, which supplies a Point with a `course`, and begin_point(),
 * end_lap() and finish_point(). */

typedef struct {
    Sweep sweep;
    Courses courses;
    Point points[LANES];
} Work;

static void start_courses(Work *work, const Task *task) {
    for (int lane = 0; lane < LANES; lane++)
        set_course(&work->sweep, &work->points[lane].course, lane, &work->courses);
    start_laps(&work->sweep, task, &work->courses);
}

INLINE void begin(Work *work, const Task *task) {
    begin_sweep(&work->sweep, task);
    for (int lane = 0; lane < LANES; lane++)
        begin_point(&work->points[lane], task, lane);
    start_courses(work, task);
}

APART void end_laps(Work *work, const Task *task) {
    Sweep *sweep = &work->sweep;
    Matrix m;
    real log_factor = swept_matrix(sweep, m), shown[SIZE + 1];
    observe(task, sweep->held, task->in[IN_ORIGIN], sweep->base, shown);
    for (int lane = 0; lane < LANES; lane++) {
        Lap lap = {0};
        if (work->points[lane].course.kind == NO_LAP)
            continue;
        read_lap(sweep, m, log_factor, lane, &lap);
        end_lap(&work->points[lane], task, lane, &lap, shown);
    }
    start_courses(work, task);
}

INLINE bool advance(Work *work, const Task *task) {
    if (any_lane(work->sweep.moving))
        sweep_step(&work->sweep, task, REAL(1), work->courses.tolerance, false);
    else
        end_laps(work, task);
    return !any_lane(work->courses.kind != NO_LAP);
}

INLINE void finish(const Work *work, const Task *task) {
    for (int lane = 0; lane < LANES; lane++)
        finish_point(&work->points[lane], task, lane);
}
