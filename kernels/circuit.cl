/* Runs the laps of an analysis, which supplies a Point with a `course`, and begin_point(),
 * end_lap() and finish_point().
 *
 * One point may need a thousand times the laps of the next, and a lap with the whole matrix slows
 * all lanes. So a work-item seats more points than it has lanes, fills free seats from the queue,
 * and chooses for each lap points that want the same kind. */

typedef struct {
    Point point;
    Momentum momentum;
    uint place; /* in the columns of inputs and results */
    bool is_taken;
} Seat;

typedef struct {
    Sweep sweep;
    Courses courses;
    Seat seats[SEATS];
    int runners[LANES], running; /* the seats in the first lanes */
    int turn;                    /* the seat that is asked first */
} Work;

static Point *bring_to_lane(Work *work, Task *task, int seat, int lane) {
    load_point(task, lane, work->seats[seat].place);
    task->seat[lane] = seat;
    return &work->seats[seat].point;
}

static void leave_if_done(Seat *seat, const Task *task, int lane) {
    seat->is_taken = seat->point.course.kind != NO_LAP;
    if (!seat->is_taken)
        finish_point(&seat->point, task, lane);
}

static void fill_seats(Work *work, Task *task) {
    for (int index = 0; index < SEATS; index++) {
        Seat *seat = &work->seats[index];
        while (!seat->is_taken && take_from_queue(task, &seat->place)) {
            begin_point(bring_to_lane(work, task, index, 0), task, 0);
            seat->momentum.span = LANE(task->in[IN_SPAN], 0);
            leave_if_done(seat, task, 0);
        }
    }
}

static int count_seats(const Work *work, bool with_tangent) {
    int count = 0;
    for (int seat = 0; seat < SEATS; seat++)
        count += work->seats[seat].is_taken &&
                 (work->seats[seat].point.course.kind == WITH_TANGENT) == with_tangent;
    return count;
}

static void add_runners(Work *work, bool with_tangent) {
    for (int i = 0, first = work->turn; i < SEATS && work->running < LANES; i++) {
        int seat = (first + i) % SEATS;
        if (work->seats[seat].is_taken &&
            (work->seats[seat].point.course.kind == WITH_TANGENT) == with_tangent) {
            work->runners[work->running++] = seat;
            work->turn = seat + 1;
        }
    }
}

static void start_courses(Work *work, Task *task) {
    fill_seats(work, task);
    work->running = 0;
    if (count_seats(work, true) < LANES)
        add_runners(work, false);
    add_runners(work, true);
    work->courses.kind = REAL(NO_LAP);
    for (int lane = 0; lane < work->running; lane++) {
        int seat = work->runners[lane];
        set_course(&work->sweep, &bring_to_lane(work, task, seat, lane)->course,
                   &work->seats[seat].momentum, lane, &work->courses);
    }
    start_laps(&work->sweep, task, &work->courses);
}

APART void end_laps(Work *work, Task *task) {
    Sweep *sweep = &work->sweep;
    Matrix m;
    real log_factor = swept_matrix(sweep, m), shown[SIZE + 1];
    observe(task, sweep->held, task->in[IN_ORIGIN], sweep->base, shown);
    for (int lane = 0; lane < work->running; lane++) {
        Seat *seat = &work->seats[work->runners[lane]];
        Lap lap = {0};
        read_lap(sweep, m, log_factor, lane, &lap);
        keep_momentum(sweep, task, lane, &seat->momentum);
        end_lap(&seat->point, task, lane, &lap, shown);
        leave_if_done(seat, task, lane);
    }
    start_courses(work, task);
}

/* The first round finds nothing moving, and takes the first points. */
INLINE void begin(Work *work, const Task *task) {
    begin_sweep(&work->sweep, task);
    work->sweep.moving = NO_LANES;
}

INLINE void resume(Work *work, Task *task) {
    for (int lane = 0; lane < work->running; lane++)
        bring_to_lane(work, task, work->runners[lane], lane);
}

INLINE bool advance(Work *work, Task *task) {
    if (any_lane(work->sweep.moving))
        sweep_step(&work->sweep, task, REAL(1), work->courses.tolerance, false);
    else
        end_laps(work, task);
    return work->running == 0;
}

/* Each point left its results as it went. */
INLINE void finish(const Work *work, const Task *task) {
}
