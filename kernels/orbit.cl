/* What a forced model settles into, or its orbit of IN_CYCLES periods if that is not 0.
 *
 * The trajectory is followed, and whenever it all but repeats, Newton's method tries to close it.
 * Only a stable orbit that it is already close to ends the run, so a slow transient cannot pass for
 * a longer period. An orbit that is not the attractor is sought from points of the trajectory.
 *
 * After a chaotic transient, rounding may decide between attractors. So such a run is replayed from
 * slightly different starts, which must all end on the same orbit.
 *
 * If it CONTINUES, the orbit of one period is first followed from the equilibrium of the averaged
 * model, as the held value takes the seasons from 0 to their full strength. */

#define SEEKING_FROM 200
#define MOST_ATTEMPTS 40
#define REPLAYS 2

#define TOLERANCE_IN_CHAOS 1e-6 /* far below the uncertainty of any mean over it */

enum { RUNNING, SHOOTING, SAMPLING };

typedef struct {
    Vector x, earlier;
    double strength, earlier_strength, stride;
} Path;

typedef struct {
    Course course;
    Trail trail;
    Shot shot;
    Path path;
    int phase, status, next_try, attempts, samples, replays;
    int first_cycles; /* of the orbit that the replays must confirm */
    Vector first_top;
    bool is_settled; /* the attractor is known, and is not what is wanted */
} Point;

static void end_with(Point *point, int status) {
    point->status = status;
    point->course.kind = NO_LAP;
}

static void run_on(Point *point, const Task *task) {
    Course *course = &point->course;
    course->kind = WITH_TANGENT;
    course->held = 1;
    course->tolerance =
        max(task->goal, point->trail.is_lost && !STROBES ? TOLERANCE_IN_CHAOS : 1e-15);
    for (int i = 0; i < SIZE; i++) {
        course->x[i] = point->trail.x[i];
        course->tangent[i] = point->trail.tangent[i];
    }
    point->phase = point->phase == SAMPLING ? SAMPLING : RUNNING;
}

static void shoot(Point *point, const Task *task, int purpose, int cycles, const double *x) {
    double accuracy = point->course.held < 1 ? 1e-3 : max(task->goal, 1e-12);
    start_shot(&point->shot, &point->course, purpose, cycles, x, accuracy);
    point->phase = SHOOTING;
}

/* The guess goes on along the line through the last two orbits. */
static void follow_path(Point *point, const Task *task) {
    const Path *path = &point->path;
    double strength = point->course.held = min(path->strength + path->stride, 1.0);
    double ahead = path->strength > 0
                       ? (strength - path->strength) / (path->strength - path->earlier_strength)
                       : 0;
    Vector x;
    for (int i = 0; i < SIZE; i++)
        x[i] = is_positive[i] && path->earlier[i] > 0
                   ? path->x[i] * pow(path->x[i] / path->earlier[i], ahead)
                   : path->x[i] + ahead * (path->x[i] - path->earlier[i]);
    shoot(point, task, FOLLOWING, 1, x);
}

static bool is_endemic(const double *x) {
    bool any = !HAS_INFECTED;
    for (int i = 0; i < SIZE; i++)
        any |= is_infected[i] && x[i] > 0;
    return any;
}

static void begin_point(Point *point, const Task *task, int lane) {
    *point = (Point){.course.length = LANE_INPUT(IN_PERIOD), .path.stride = 0.25};
    start_trail(&point->trail, task, lane, 0);
    run_on(point, task);
    for (int i = 0; CONTINUES && i < SIZE; i++)
        point->path.x[i] = point->path.earlier[i] = LANE_INPUT(IN_GUESS + i);
    if (CONTINUES && is_endemic(point->path.x)) {
        raise_floors(&point->trail, point->path.x);
        follow_path(point, task);
    }
}

static void take_orbit(Point *point, const Task *task) {
    bool is_sharp =
        point->shot.margin * task->tolerance > 1e-4 * task->goal || point->shot.was_on_it;
    end_with(point, is_sharp ? STATUS_OK : STATUS_ILL_CONDITIONED);
}

static void end_following(Point *point, const Task *task, bool is_found) {
    Path *path = &point->path;
    if (is_found && point->course.held == 1) {
        take_orbit(point, task);
        return;
    }
    for (int i = 0; is_found && i < SIZE; i++) {
        path->earlier[i] = path->x[i];
        path->x[i] = point->shot.x[i];
    }
    if (is_found) {
        path->earlier_strength = path->strength;
        path->strength = point->course.held;
    }
    path->stride *= !is_found ? 0.4 : point->shot.iteration <= 3 ? 1.6 : 1;
    if (path->stride < 5e-4 || ++point->attempts > 300) {
        point->attempts = 0;
        run_on(point, task);
    } else {
        follow_path(point, task);
    }
}

static void take_attractor(Point *point, const Task *task, int lane) {
    const Shot *shot = &point->shot;
    if (point->replays == 0) {
        point->first_cycles = shot->cycles;
        for (int i = 0; i < SIZE; i++)
            point->first_top[i] = shot->top[i];
    }
    if (shot->cycles != point->first_cycles ||
        distance(shot->top, point->first_top, point->trail.floor) > 1e-3 + 10 * task->tolerance) {
        end_with(point, STATUS_ILL_CONDITIONED);
    } else if (point->replays ? point->replays == REPLAYS : !point->trail.is_lost) {
        end_with(point, STATUS_OK);
    } else {
        point->is_settled = false;
        point->next_try = 0;
        start_trail(&point->trail, task, lane, ++point->replays * min(task->tolerance, 1e-6));
        run_on(point, task);
    }
}

static void end_nearby(Point *point, const Task *task, int lane, bool is_found) {
    const Shot *shot = &point->shot;
    Trail *trail = &point->trail;
    double wanted = LANE_INPUT(IN_CYCLES);
    bool attracts =
        is_found &&
        (shot->log_multiplier < -1e-9 || (shot->was_on_it && !trail->has_underflowed)) &&
        !(trail->has_underflowed && is_endemic(shot->x));
    point->next_try = trail->count + 2 + trail->count / 8;
    for (int i = 0; attracts && i < SIZE; i++)
        trail->x[i] = shot->x[i];
    point->is_settled = attracts;
    point->phase = STROBES && attracts ? SAMPLING : RUNNING;
    if (attracts && !STROBES && wanted == 0)
        take_attractor(point, task, lane);
    else if (attracts && !STROBES && (wanted == shot->cycles || !is_endemic(shot->x)))
        end_with(point, STATUS_OK);
    else
        run_on(point, task);
}

/* Infection that lasts a lifetime may take thousands of periods to show that it dies out. */
static bool is_dwindling(const Trail *trail, const Task *task, int lane) {
    bool is_low = HAS_INFECTED && trail->count < LANE_INPUT(IN_TRANSIENT) + LANE_INPUT(IN_PERIODS);
    int before = trail->count % MOST_CYCLES; /* the oldest that is remembered */
    for (int i = 0; i < SIZE; i++)
        is_low &= !is_infected[i] || trail->x[i] <= 0.9 * PAST->x[before][i];
    return is_low;
}

static void end_seeking(Point *point, const Task *task, int lane, bool is_found) {
    if (is_found && point->shot.cycles == LANE_INPUT(IN_CYCLES) && is_endemic(point->shot.x))
        take_orbit(point, task);
    else if (++point->attempts >= (point->is_settled ? 8 : MOST_ATTEMPTS) &&
             (point->is_settled || !is_dwindling(&point->trail, task, lane)))
        end_with(point, point->is_settled ? STATUS_UNDEFINED : STATUS_NOT_CONVERGED);
    else
        run_on(point, task);
}

/* Attempts come ever further apart, for a transient that takes long to leave a shorter orbit. */
static bool is_time_to_seek(const Point *point, double wanted) {
    int attempts = point->attempts;
    return wanted > 0 &&
           (point->is_settled || point->trail.count >= SEEKING_FROM + attempts * attempts);
}

static void end_running(Point *point, const Task *task, int lane) {
    const Trail *trail = &point->trail;
    double wanted = LANE_INPUT(IN_CYCLES), transient = LANE_INPUT(IN_TRANSIENT);
    bool is_last = wanted == 0 && trail->count >= transient + LANE_INPUT(IN_PERIODS);
    int cycles =
        trail->count >= point->next_try && !point->is_settled ? return_time(trail, task, lane) : 0;
    if (cycles > 0 && !is_last) {
        shoot(point, task, NEARBY, cycles, trail->x);
    } else if (is_time_to_seek(point, wanted)) {
        shoot(point, task, SEEKING, (int)wanted, trail->x);
    } else if (is_last) {
        end_with(point, point->replays ? STATUS_ILL_CONDITIONED : STATUS_OK);
    } else {
        point->phase = STROBES && trail->count >= transient ? SAMPLING : RUNNING;
        run_on(point, task);
    }
}

static void end_sampling(Point *point, const Task *task, int lane, double value) {
    bool is_void = point->trail.has_underflowed && !point->is_settled;
    int status = is_void                  ? STATUS_ILL_CONDITIONED
                 : fabs(value) < INFINITY ? STATUS_OK
                                          : STATUS_UNDEFINED;
    put_lane_result(task, lane, point->samples++, value, INFINITY, status);
    if (point->samples == STROBES)
        end_with(point, STATUS_OK);
    else
        run_on(point, task);
}

static int trail_status(const Lap *lap) {
    for (int i = 0; i < SIZE; i++)
        if (lap->status == STATUS_OK && is_positive[i] && lap->end[i] < -1e-250)
            return STATUS_INVALID;
    return lap->status;
}

static void end_lap(Point *point, const Task *task, int lane, const Lap *lap, const real *shown) {
    if (is_handed_over(lap) || (point->phase != SHOOTING && trail_status(lap) != STATUS_OK)) {
        end_with(point, trail_status(lap));
    } else if (point->phase != SHOOTING) {
        extend_trail(&point->trail, task, lane, lap);
        if (point->phase == SAMPLING)
            end_sampling(point, task, lane, LANE(shown[0], lane));
        else
            end_running(point, task, lane);
    } else {
        int outcome = end_shot_lap(&point->shot, &point->course, task, lap, point->trail.floor);
        if (outcome != SHOT_GOES_ON && point->shot.purpose == NEARBY)
            end_nearby(point, task, lane, outcome == SHOT_FOUND);
        else if (outcome != SHOT_GOES_ON && point->shot.purpose == SEEKING)
            end_seeking(point, task, lane, outcome == SHOT_FOUND);
        else if (outcome != SHOT_GOES_ON)
            end_following(point, task, outcome == SHOT_FOUND);
    }
}

/* An estimate has a scale that lets two solves differ by as much as its uncertainty explains. After
 * chaos they may differ by any amount. */
static void finish_point(const Point *point, const Task *task, int lane) {
    for (int sample = point->samples; sample < STROBES; sample++)
        put_lane_result(task, lane, sample, NAN, 0, point->status);
    if (STROBES)
        return;
    const Shot *shot = &point->shot;
    bool has_orbit = point->is_settled || LANE_INPUT(IN_CYCLES) > 0;
    double period = LANE_INPUT(IN_PERIOD), error = 0;
    double growth = has_orbit ? shot->log_multiplier / shot->cycles
                              : mean_growth(&point->trail, LANE_INPUT(IN_PERIODS), &error);
    int status = point->status == STATUS_OK && !has_orbit && point->trail.has_underflowed
                     ? STATUS_ILL_CONDITIONED
                     : point->status;
    double leeway =
        LANE_INPUT(IN_CYCLES) == 0 && (point->trail.is_lost || point->replays) ? INFINITY : 0;
    int of_orbit = has_orbit || status != STATUS_OK ? status
                   : growth > 5 * error             ? STATUS_UNDEFINED
                                                    : STATUS_NOT_CONVERGED;
    put_lane_result(task, lane, OUT_LYAPUNOV, growth / period,
                    leeway + max(1.0, 8 * error / task->tolerance) / period, status);
    put_lane_result(task, lane, OUT_ERROR, error / period, INFINITY, status);
    put_lane_result(task, lane, OUT_CYCLES, shot->cycles, leeway, of_orbit);
    put_lane_result(task, lane, OUT_IS_ENDEMIC, is_endemic(shot->top), leeway, of_orbit);
    for (int i = 0; i < SIZE; i++)
        put_lane_result(task, lane, OUT_STATE + i, shot->top[i],
                        leeway + (is_positive[i] ? 0 : point->trail.floor[i]), of_orbit);
}
