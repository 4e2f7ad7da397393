/* The limit cycle around an equilibrium of an autonomous model, stable or not.
 *
 * If the equilibrium repels, the trajectory that leaves it is tried first, and Newton's method
 * closes it. Otherwise, or if that fails, the equilibrium must be a focus.
 * The held value m adds m*(x - focus) to the equations, which makes the focus a Hopf point for one
 * m. The cycles that are born there are followed by their amplitude a, with m and the period
 * unknown, until m passes zero. Each starts where p*(x - focus) = a, with p the left eigenvector.
 */

#define UNKNOWNS (SIZE + 2)
#define PERIOD SIZE
#define SHIFT (SIZE + 1)
#define MOST_CYCLES 120

typedef struct {
    double u[UNKNOWNS], amplitude;
} Member;

typedef struct {
    Course course;
    Member trial, last, earlier;
    Vector scale, speed;
    Lap lap; /* with the trial's own m; a second one gives the slope by m */
    double growth, last_size;
    int status, iteration, members;
    bool is_final, has_lap;
    Approach approach;
    bool is_approaching, is_direct; /* on the trajectory; and closing it */
} Point;

static void end_with(Point *point, int status) {
    point->status = status;
    point->course.kind = NO_LAP;
}

INLINE double nudge(const Point *point) {
    return 1e-6 / point->trial.u[PERIOD];
}

static void aim(Point *point, const Task *task, bool is_nudged) {
    Course *course = &point->course;
    for (int i = 0; i < SIZE; i++) {
        course->x[i] = point->trial.u[i];
        course->tangent[i] = point->scale[i];
    }
    course->kind = is_nudged ? WITH_TANGENT : WITH_MATRIX;
    course->held = point->trial.u[SHIFT] + (is_nudged ? nudge(point) : 0);
    course->length = point->trial.u[PERIOD];
    course->tolerance = max(point->is_final ? 1e-4 * task->goal : 1e-11, 1e-16);
    point->has_lap = is_nudged;
}

/* On the line through the last two members: the start by the amplitude, and the rest by its square.
 */
static void try_amplitude(Point *point, const Task *task, double amplitude) {
    const Member *a = &point->earlier, *b = &point->last;
    double share = (amplitude - a->amplitude) / (b->amplitude - a->amplitude);
    double bend = (amplitude + a->amplitude) / (b->amplitude + a->amplitude);
    for (int i = 0; i < UNKNOWNS; i++)
        point->trial.u[i] = a->u[i] + (b->u[i] - a->u[i]) * (i < SIZE ? share : share * bend);
    point->trial.u[PERIOD] = max(point->trial.u[PERIOD], 0.5 * b->u[PERIOD]);
    point->trial.u[SHIFT] *= !point->is_final;
    point->trial.amplitude = amplitude;
    point->iteration = 0;
    aim(point, task, false);
}

static void start_at_focus(Point *point, const Task *task, int lane) {
    *point = (Point){.growth = 2};
    double largest = 0, widest = 0, rate = LANE_INPUT(IN_PAIR), omega = LANE_INPUT(IN_PAIR + 1);
    for (int i = 0; i < SIZE; i++)
        largest = max(largest, fabs(LANE_INPUT(IN_BASE + i)));
    for (int i = 0; i < SIZE; i++) {
        double centre = fabs(point->earlier.u[i] = LANE_INPUT(IN_BASE + i));
        point->scale[i] = centre > 0 ? centre : largest > 0 ? largest : LANE_INPUT(IN_SIZE);
        widest = max(widest, 2 * hypot(LANE_INPUT(IN_MODES + i), LANE_INPUT(IN_MODES + SIZE + i)) /
                                 point->scale[i]);
    }
    point->earlier.u[PERIOD] = 2 * M_PI / omega;
    point->earlier.u[SHIFT] = -rate;
    point->last = point->earlier;
    point->last.amplitude = 0.01 / widest;
    for (int i = 0; i < SIZE; i++)
        point->last.u[i] += 2 * point->last.amplitude * LANE_INPUT(IN_MODES + i);
    try_amplitude(point, task, point->last.amplitude);
    if (!(omega > 0 && fabs(rate) > 1e-12 * omega))
        end_with(point, LANE_INPUT(IN_GROWTH) > 0 && !(omega > 0) ? STATUS_NOT_CONVERGED
                                                                  : STATUS_UNDEFINED);
}

/* Near a Hopf point the trajectory would take too long. */
static void begin_point(Point *point, const Task *task, int lane) {
    start_at_focus(point, task, lane);
    double growth = LANE_INPUT(IN_GROWTH), omega = LANE_INPUT(IN_PAIR + 1);
    if (!(growth > 0.02 * omega))
        return;
    Vector x;
    for (int i = 0; i < SIZE; i++)
        x[i] = mix(LANE_INPUT(IN_BASE + i), LANE_INPUT(IN_INITIAL + i), 1e-2);
    start_approach(&point->approach, &point->course, x, 0.1 / (growth + omega));
    point->is_approaching = true;
}

static void start_closing(Point *point, const Task *task) {
    const Spot *peak = &point->approach.peak[0];
    point->is_approaching = false;
    point->is_direct = point->is_final = true;
    point->trial.u[PERIOD] = point->approach.period;
    point->trial.u[SHIFT] = 0;
    for (int i = 0; i < SIZE; i++) {
        double size = fabs(peak->x[i]) + 0.01 * fabs(peak->speed[i]) * point->approach.period;
        point->trial.u[i] = peak->x[i];
        point->scale[i] = is_positive[i] && size > 0 ? size : max(size, 0.01 * point->scale[i]);
    }
    aim(point, task, false);
}

static double relative_speed(const Point *point) {
    double sum = 0;
    for (int i = 0; i < SIZE; i++)
        sum += fabs(point->speed[i]) / point->scale[i];
    return sum;
}

/* Its start moves across the flow only. */
static void place_direct_start(const Point *point, Complex *a, Complex *move) {
    for (int j = 0; j < UNKNOWNS; j++) {
        a[SIZE * UNKNOWNS + j] = (Complex)(j == SHIFT, 0);
        a[(SIZE + 1) * UNKNOWNS + j] =
            (Complex)(j < SIZE ? point->speed[j] / point->scale[j] / relative_speed(point) : 0, 0);
    }
    move[SIZE] = move[SIZE + 1] = 0;
}

/* The last two rows place the start. In the final solve, m = 0 takes the place of the amplitude. */
static void place_start(const Point *point, const Task *task, int lane, Complex *a, Complex *move) {
    const Member *trial = &point->trial;
    for (int part = 0; part < 2; part++) {
        Complex *row = a + (SIZE + part) * UNKNOWNS;
        bool is_replaced = point->is_final && part == 0;
        move[SIZE + part] = (Complex)(part == 0 && !is_replaced, 0);
        for (int j = 0; j < SIZE; j++) {
            double weight =
                is_replaced ? 0 : LANE_INPUT(IN_MODES + (2 + part) * SIZE + j) / trial->amplitude;
            row[j] = (Complex)(weight * point->scale[j], 0);
            move[SIZE + part].x -= weight * (trial->u[j] - LANE_INPUT(IN_BASE + j));
        }
        row[PERIOD] = 0;
        row[SHIFT] = (Complex)(is_replaced, 0);
    }
}

/* Moves the trial, and returns by how much: relative to the scales, the period and its inverse. */
static double newton_move(Point *point, const Task *task, int lane, const double *nudged_end) {
    Complex a[UNKNOWNS * UNKNOWNS], move[UNKNOWNS];
    const Lap *lap = &point->lap;
    double *u = point->trial.u, period = u[PERIOD], factor = exp(lap->log_factor), size = 0;
    for (int i = 0; i < SIZE; i++) {
        double inverse = 1 / point->scale[i];
        for (int j = 0; j < SIZE; j++)
            a[i * UNKNOWNS + j] =
                (Complex)(factor * lap->m[i][j] * point->scale[j] * inverse - (i == j), 0);
        a[i * UNKNOWNS + PERIOD] = (Complex)(point->speed[i] * period * inverse, 0);
        a[i * UNKNOWNS + SHIFT] =
            (Complex)((nudged_end[i] - lap->end[i]) / (nudge(point) * period) * inverse, 0);
        move[i] = (Complex)((u[i] - lap->end[i]) * inverse, 0);
    }
    if (point->is_direct)
        place_direct_start(point, a, move);
    else
        place_start(point, task, lane, a, move);
    if (!solve_complex(a, move, UNKNOWNS))
        return INFINITY;
    for (int i = 0; i < UNKNOWNS; i++) {
        double unit = i < SIZE ? point->scale[i] : i == PERIOD ? period : 1 / period;
        size = max(size, fabs(move[i].x) * (i < SIZE ? unit / max(unit, fabs(u[i])) : 1));
        u[i] += move[i].x * unit;
    }
    return size;
}

/* Around an unstable focus there may well be a cycle that was not found. */
static void give_up(Point *point, const Task *task, int lane) {
    end_with(point,
             point->is_final || LANE_INPUT(IN_PAIR) > 0 ? STATUS_NOT_CONVERGED : STATUS_UNDEFINED);
}

static void take_member(Point *point, const Task *task, int lane) {
    if (point->members++ > 0)
        point->earlier = point->last;
    point->last = point->trial;
    const Member *a = &point->earlier, *b = &point->last;
    point->is_final = a->u[SHIFT] * b->u[SHIFT] <= 0;
    point->growth = point->iteration <= 3 ? min(1 + 1.5 * (point->growth - 1), 2.0) : point->growth;
    double share = a->u[SHIFT] / (a->u[SHIFT] - b->u[SHIFT]);
    double omega = LANE_INPUT(IN_PAIR + 1);
    bool has_run_away = fabs(b->u[SHIFT]) > 3 * fabs(LANE_INPUT(IN_PAIR)) + 2 * omega;
    if (point->is_final)
        try_amplitude(point, task,
                      sqrt(mix(a->amplitude * a->amplitude, b->amplitude * b->amplitude, share)));
    else if (point->members < MOST_CYCLES && b->u[PERIOD] * omega < 300 && !has_run_away)
        try_amplitude(point, task, b->amplitude * point->growth);
    else
        give_up(point, task, lane);
}

static void shorten_stride(Point *point, const Task *task, int lane) {
    point->growth = 1 + 0.3 * (point->growth - 1);
    if (point->is_direct)
        start_at_focus(point, task, lane);
    else if (point->is_final || point->growth < 1.001)
        give_up(point, task, lane);
    else if (point->members == 0)
        try_amplitude(point, task, 0.1 * point->trial.amplitude);
    else
        try_amplitude(point, task, point->last.amplitude * point->growth);
}

static void correct(Point *point, const Task *task, int lane, const double *nudged_end) {
    double size = newton_move(point, task, lane, nudged_end);
    double allowed = point->iteration++ ? 0.7 * point->last_size : 0.5;
    double wanted = point->is_final ? max(0.1 * task->goal, 1e-13) : 1e-6;
    point->last_size = size;
    if (point->is_direct && !(relative_speed(point) * point->trial.u[PERIOD] > 1e-4))
        start_at_focus(point, task, lane); /* it has shrunk onto an equilibrium */
    else if (point->is_final && (size <= wanted || (size > allowed && size <= task->tolerance)))
        end_with(point, STATUS_OK);
    else if (size <= wanted)
        take_member(point, task, lane);
    else if (!(size <= allowed) || point->iteration > 15)
        shorten_stride(point, task, lane);
    else
        aim(point, task, false);
}

static void follow_approach(Point *point, const Task *task, int lane, const Lap *lap) {
    int outcome = end_short_lap(&point->approach, &point->course, lap, point->speed, point->scale);
    if (outcome == APPROACH_CLOSED)
        start_closing(point, task);
    else if (outcome == APPROACH_FAILED)
        start_at_focus(point, task, lane);
}

/* `shown` holds the derivatives at the end of the lap. */
static void end_lap(Point *point, const Task *task, int lane, const Lap *lap, const real *shown) {
    if (is_handed_over(lap)) {
        end_with(point, lap->status);
        return;
    }
    for (int i = 0; !point->has_lap && i < SIZE; i++)
        point->speed[i] = LANE(shown[i], lane);
    if (point->is_approaching) {
        follow_approach(point, task, lane, lap);
        return;
    }
    if (lap->status != STATUS_OK) {
        shorten_stride(point, task, lane);
        return;
    }
    if (!point->has_lap)
        point->lap = *lap;
    if (point->has_lap || point->is_final)
        correct(point, task, lane, lap->end);
    else
        aim(point, task, true);
}

/* The last solve could have shrunk onto the focus, which closes after any time. */
static void finish_point(const Point *point, const Task *task, int lane) {
    double amplitude = 0;
    for (int i = 0; i < SIZE; i++)
        amplitude +=
            LANE_INPUT(IN_MODES + 2 * SIZE + i) * (point->trial.u[i] - LANE_INPUT(IN_BASE + i));
    bool has_shrunk = point->status == STATUS_OK && !point->is_direct &&
                      !(amplitude > 0.3 * point->trial.amplitude);
    for (int i = 0; i <= SIZE; i++)
        put_lane_result(task, lane, i, point->trial.u[i], i < SIZE ? point->scale[i] : 0,
                        has_shrunk ? STATUS_NOT_CONVERGED : point->status);
}
