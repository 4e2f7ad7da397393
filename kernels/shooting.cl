/* Newton's method for an orbit of some whole periods of a forced model, stable or not. */

/* NEARBY asks only whether the trajectory is already close to an orbit, and may end on one that has
 * lost a state. The others work in logarithms: FOLLOWING from a good guess, SEEKING from any. */
enum { NEARBY, FOLLOWING, SEEKING };
enum { SHOT_GOES_ON, SHOT_FOUND, SHOT_FAILED };

typedef struct {
    int purpose, cycles, lap, iteration;
    Vector x;
    double accuracy, last_size;
    Vector top; /* the point of the orbit with the most infection, from which it is reported */
    double top_key;
    double log_multiplier, margin; /* the largest; and the least distance of one from 1 */
    bool was_on_it;                /* from the start */
} Shot;

/* `floor` is the size below which a state's changes do not count. */
static double distance(const double *a, const double *b, const double *floor) {
    double largest = 0;
    for (int i = 0; i < SIZE; i++)
        largest = max(largest, fabs(a[i] - b[i]) / (fabs(a[i]) + floor[i]));
    return largest;
}

static void aim(Shot *shot, Course *course, const double *x) {
    double key = 0;
    for (int i = 0; i < SIZE; i++)
        key += is_infected[i] || (i == 0 && !HAS_INFECTED) ? x[i] : 0;
    bool is_top = shot->lap == 0 || key > shot->top_key;
    shot->top_key = is_top ? key : shot->top_key;
    for (int i = 0; i < SIZE; i++) {
        shot->top[i] = is_top ? x[i] : shot->top[i];
        course->x[i] = x[i];
    }
    course->kind = shot->lap ? MATRIX_GOES_ON : WITH_MATRIX;
    course->tolerance = max(1e-3 * shot->accuracy, 1e-16);
}

static void start_shot(Shot *shot, Course *course, int purpose, int cycles, const double *x,
                       double accuracy) {
    *shot = (Shot){purpose, cycles, .accuracy = accuracy, .last_size = INFINITY};
    for (int i = 0; i < SIZE; i++)
        shot->x[i] = x[i];
    aim(shot, course, x);
}

INLINE double scale_of(const Shot *shot, const double *floor, int i) {
    return is_positive[i] && shot->x[i] > 0 ? shot->x[i] : fabs(shot->x[i]) + floor[i];
}

INLINE bool is_in_logs(const Shot *shot, const Lap *lap, int i) {
    return shot->purpose != NEARBY && is_positive[i] && shot->x[i] > 0 && lap->end[i] > 0;
}

/* Relative to the states' scales. */
static bool newton_move(const Shot *shot, const Lap *lap, const double *floor, Complex *move) {
    Complex a[SIZE * SIZE];
    double factor = exp(lap->log_factor);
    for (int i = 0; i < SIZE; i++) {
        bool in_logs = is_in_logs(shot, lap, i);
        double scale = in_logs ? lap->end[i] : scale_of(shot, floor, i);
        move[i] =
            (Complex)(in_logs ? log(lap->end[i] / shot->x[i]) : (lap->end[i] - shot->x[i]) / scale,
                      0);
        for (int j = 0; j < SIZE; j++)
            a[i * SIZE + j] =
                (Complex)((i == j) - factor * lap->m[i][j] * (scale_of(shot, floor, j) / scale), 0);
    }
    return solve_complex(a, move, SIZE);
}

static void find_stability(Shot *shot, const Lap *lap, const double *floor) {
    PlainMatrix m;
    Complex values[SIZE];
    for (int i = 0; i < SIZE; i++)
        for (int j = 0; j < SIZE; j++)
            m[i][j] = lap->m[i][j] * (scale_of(shot, floor, j) / scale_of(shot, floor, i));
    double largest = 0 * find_eigenvalues(m, SIZE, false, values);
    shot->margin = 1;
    for (int k = 0; k < SIZE; k++) {
        largest = modulus(values[k]) > largest ? modulus(values[k]) : largest;
        shot->margin =
            fmin(shot->margin, modulus(values[k] * exp(lap->log_factor) - (Complex)(1, 0)));
    }
    shot->log_multiplier = log(largest) + lap->log_factor;
}

/* A state that is vanishing is set to zero. Returns whether all stay in their range. */
static bool move_start(Shot *shot, const Lap *lap, const double *floor, const Complex *move,
                       double share) {
    bool is_sound = true;
    for (int i = 0; i < SIZE; i++) {
        double x = shot->x[i], step = share * move[i].x;
        double next =
            is_in_logs(shot, lap, i) ? x * exp(step) : x + step * scale_of(shot, floor, i);
        bool vanishes =
            is_positive[i] && x < floor[i] && next < (x > 0 ? 1e-3 * x : 1e-6 * floor[i]);
        shot->x[i] = vanishes ? 0 : next;
        is_sound &= !is_positive[i] || shot->x[i] >= 0;
    }
    return is_sound;
}

static bool is_hopeless(const Shot *shot, double size) {
    if (shot->purpose == SEEKING)
        return shot->iteration > 30;
    double allowed = shot->iteration ? shot->last_size : 1;
    return shot->iteration > 12 ||
           size > max((shot->purpose == NEARBY ? 0.3 : 0.7) * allowed, shot->accuracy);
}

static int correct(Shot *shot, Course *course, const Task *task, const Lap *lap,
                   const double *floor) {
    Complex move[SIZE];
    if (!newton_move(shot, lap, floor, move))
        return SHOT_FAILED;
    double size = 0, noticed = 0;
    for (int i = 0; i < SIZE; i++) {
        size = max(size, fabs(move[i].x));
        noticed = max(noticed,
                      fabs(move[i].x) * scale_of(shot, floor, i) / (fabs(shot->x[i]) + floor[i]));
    }
    bool is_found =
        size <= 0.1 * shot->accuracy || (size <= task->tolerance && size > 0.3 * shot->last_size);
    shot->was_on_it = is_found && shot->iteration == 0 && size < 1e-11;
    if (is_found)
        find_stability(shot, lap, floor);
    size = shot->purpose == NEARBY ? noticed : size;
    if ((!is_found && is_hopeless(shot, size)) ||
        !move_start(shot, lap, floor, move, min(1 / size, 1.0)))
        return SHOT_FAILED;
    shot->last_size = size;
    shot->iteration++;
    shot->lap = 0;
    if (!is_found || shot->cycles == 1)
        aim(shot, course, shot->x);
    return is_found ? SHOT_FOUND : SHOT_GOES_ON;
}

/* An orbit that closes after a divisor of its cycles goes on as that shorter one. */
static int end_shot_lap(Shot *shot, Course *course, const Task *task, const Lap *lap,
                        const double *floor) {
    if (lap->status != STATUS_OK)
        return SHOT_FAILED;
    double closed = shot->last_size < 1e-4 ? max(30 * shot->last_size, 1e-6) : 1e-6;
    if (shot->cycles % ++shot->lap == 0 && distance(shot->x, lap->end, floor) < closed)
        shot->cycles = shot->lap;
    if (shot->lap == shot->cycles)
        return correct(shot, course, task, lap, floor);
    aim(shot, course, lap->end);
    return SHOT_GOES_ON;
}
