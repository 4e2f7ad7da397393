/* Sweeps of the full model, a lap at a time. The base states are the model's, and X is the
 * derivative of the lap's end by its start. The lanes run their laps together; between laps, each
 * point decides for itself what to run next. */

enum { WITH_TANGENT, WITH_MATRIX, MATRIX_GOES_ON, NO_LAP };

typedef struct {
    int kind;
    Vector x, tangent;
    double held, length, tolerance;
} Course;

typedef struct {
    int status;
    Vector end;
    PlainMatrix m; /* with a tangent, every column is its image */
    double log_factor;
} Lap;

static void read_lap(const Sweep *sweep, Matrix m, real log_factor, int lane, Lap *lap) {
    lap->status = (int)LANE(sweep->status, lane);
    lap->log_factor = LANE(log_factor, lane);
    for (int i = 0; i < SIZE; i++) {
        lap->end[i] = LANE(sweep->base[i], lane);
        for (int j = 0; j < SIZE; j++)
            lap->m[i][j] = LANE(m[j][i], lane);
        if (lap->status == STATUS_OK && !(fabs(lap->end[i]) < INFINITY))
            lap->status = STATUS_INVALID;
    }
}

/* A trial may be wild, and its failure is not the point's, unless a stiff method could do better.
 */
INLINE bool is_handed_over(const Lap *lap) {
    return !STIFF && lap->status == STATUS_STEP_LIMIT;
}

/* What a point takes from one lap into the next, which it may run in another lane. */
typedef struct {
    double span, shift, log_shift;
    Vector exponent;
    PlainMatrix x;
    bool is_merged;
} Momentum;

static void keep_momentum(const Sweep *sweep, const Task *task, int lane, Momentum *momentum) {
    bool is_sound = LANE(sweep->status, lane) == STATUS_OK;
    momentum->span = is_sound ? LANE(sweep->clock.span, lane) : LANE_INPUT(IN_SPAN);
    momentum->shift = LANE(sweep->shift, lane);
    momentum->log_shift = LANE(sweep->log_shift, lane);
    momentum->is_merged = ((const long *)&sweep->merged)[lane] != 0;
    for (int j = 0; j < SIZE; j++) {
        momentum->exponent[j] = LANE(sweep->exponent[j], lane);
        for (int i = 0; i < SIZE; i++)
            momentum->x[j][i] = LANE(sweep->x[j][i], lane);
    }
}

typedef struct {
    real kind, length, tolerance, span, is_merged;
} Courses;

static void set_course(Sweep *sweep, const Course *course, const Momentum *momentum, int lane,
                       Courses *all) {
    bool goes_on = course->kind == MATRIX_GOES_ON, has_tangent = course->kind == WITH_TANGENT;
    LANE(all->kind, lane) = course->kind;
    LANE(all->length, lane) = course->length;
    LANE(all->tolerance, lane) = course->tolerance;
    LANE(all->span, lane) = momentum->span;
    LANE(all->is_merged, lane) = has_tangent || (goes_on && momentum->is_merged);
    LANE(sweep->held[0], lane) = course->held;
    LANE(sweep->shift, lane) = goes_on ? momentum->shift : 0;
    LANE(sweep->log_shift, lane) = goes_on ? momentum->log_shift : 0;
    for (int j = 0; j < SIZE; j++) {
        LANE(sweep->base[j], lane) = course->x[j];
        LANE(sweep->exponent[j], lane) = goes_on ? momentum->exponent[j] : 0;
        for (int i = 0; i < SIZE; i++)
            LANE(sweep->x[j][i], lane) = goes_on       ? momentum->x[j][i]
                                         : has_tangent ? course->tangent[i]
                                                       : i == j;
    }
}

INLINE void start_laps(Sweep *sweep, const Task *task, const Courses *all) {
    sweep->clock = clock_at(task->in[IN_ORIGIN], task->in[IN_SPAN]);
    sweep->clock.span = all->kind != NO_LAP ? all->span : sweep->clock.span;
    start_calendar(&sweep->calendar, task);
    sweep->status = STATUS_OK;
    sweep->merged = all->is_merged != 0;
    extend_sweep(sweep, all->kind != NO_LAP, sweep->clock.t + all->length);
}
