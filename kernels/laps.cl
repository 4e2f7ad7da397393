/* Sweeps of the full model, a lap at a time. The base states are the model's, and X is the
 * derivative of the lap's end by its start. The lanes run their laps together; between laps, each
 * lane decides for itself what to run next. */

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

typedef struct {
    real kind, length, tolerance;
} Courses;

static void set_course(Sweep *sweep, const Course *course, int lane, Courses *all) {
    LANE(all->kind, lane) = course->kind;
    LANE(all->length, lane) = course->length;
    LANE(all->tolerance, lane) = course->tolerance;
    LANE(sweep->held[0], lane) = course->held;
    for (int i = 0; i < SIZE; i++)
        LANE(sweep->base[i], lane) = course->x[i];
    if (course->kind == MATRIX_GOES_ON)
        return;
    LANE(sweep->shift, lane) = LANE(sweep->log_shift, lane) = 0;
    for (int j = 0; j < SIZE; j++) {
        LANE(sweep->exponent[j], lane) = 0;
        for (int i = 0; i < SIZE; i++)
            LANE(sweep->x[j][i], lane) = course->kind == WITH_TANGENT ? course->tangent[i] : i == j;
    }
}

INLINE void start_laps(Sweep *sweep, const Task *task, const Courses *all) {
    real span = is_ok(sweep->status) ? sweep->clock.span : task->in[IN_SPAN];
    sweep->clock = clock_at(task->in[IN_ORIGIN], task->in[IN_SPAN]);
    sweep->clock.span = span;
    start_calendar(&sweep->calendar, task);
    sweep->status = STATUS_OK;
    sweep->merged = (all->kind == WITH_TANGENT) | (sweep->merged & (all->kind == MATRIX_GOES_ON));
    extend_sweep(sweep, all->kind != NO_LAP, sweep->clock.t + all->length);
}
