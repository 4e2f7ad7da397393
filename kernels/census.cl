/* All non-negative equilibria, by Newton's method from many starts.
 *
 * A face is a set of states that can be positive while the rest stay at zero. Each gets a ladder of
 * starts over the size of the infection. Every equilibrium that is found gives more: far above it,
 * far below it, and half way to those found before. */

#define MOST_ROOTS 24
#define RUNGS 5
#define PLAIN_STARTS (NONNEGATIVE ? 1 : RUNGS)
#define OFFSHOOTS 5
#define LADDER_STARTS (FACES * RUNGS)
#define FIXED_STARTS (LADDER_STARTS + PLAIN_STARTS + HAS_GUESS)

constant double rung_height[RUNGS] = {1, 1e-6, 1e2, 1e-3, 1e-1};

typedef struct {
    Newton newton;
    real root[MOST_ROOTS][SIZE], noise[MOST_ROOTS];
    real count;
    mask is_crowded;
    int start;
} Work;

INLINE real rounding_of(const Task *task, int i) {
    return 1e-13 * task->in[IN_SCALE + i];
}

static void keep_root(Work *work, const Task *task) {
    Newton *newton = &work->newton;
    mask is_new = newton->found;
    for (int i = 0; !newton->in_logs && i < SIZE; i++) {
        newton->x[i] = abs_of(newton->x[i]) < rounding_of(task, i) ? REAL(0) : newton->x[i];
        if (NONNEGATIVE || !HAS_GUESS)
            is_new &= newton->x[i] >= 0;
    }
    if (!newton->in_logs)
        is_new &= is_balanced(task, newton->x);
    for (int r = 0; r < MOST_ROOTS && any_lane(is_new & (work->count > r)); r++) {
        mask is_same = work->count > r;
        real allowed = 1e-8 + 10 * (newton->noise + work->noise[r]);
        for (int i = 0; i < SIZE; i++)
            is_same &= abs_of(newton->x[i] - work->root[r][i]) <=
                       allowed * abs_of(newton->x[i]) +
                           (newton->in_logs ? REAL(0) : 100 * rounding_of(task, i));
        is_new &= !is_same;
    }
    work->is_crowded |= is_new & (work->count == MOST_ROOTS);
    is_new &= work->count < MOST_ROOTS;
    for (int r = 0; r < MOST_ROOTS && any_lane(is_new); r++) {
        mask here = is_new & (work->count == r);
        for (int i = 0; i < SIZE; i++)
            work->root[r][i] = here ? newton->x[i] : work->root[r][i];
        work->noise[r] = here ? newton->noise : work->noise[r];
    }
    work->count += truth(is_new);
}

/* The later rungs also move each state by a factor of its own. */
static void set_rung(Newton *newton, const Task *task, int face, int rung) {
    for (int i = 0; i < SIZE; i++) {
        double spread = rung < 3 ? 1 : exp((double)((i * 7 + rung * 3 + face) % 5 - 2) * 1.5);
        double height = in_face[face * SIZE + i] * spread * (is_scaled[i] ? rung_height[rung] : 1);
        newton->x[i] = task->in[IN_SCALE + i] * height;
        newton->before[i] = newton->x[i] * (is_scaled[i] ? 1e-3 : 1);
    }
}

static mask set_offshoot(Work *work, int r, int kind) {
    Newton *newton = &work->newton;
    int other = max(r - (kind - 2), 0);
    mask differs = NO_LANES;
    for (int i = 0; i < SIZE; i++) {
        real x = work->root[r][i], factor = kind == 0 ? 1e3 : kind == 1 ? 1e-2 : 4;
        newton->before[i] = x;
        newton->x[i] = kind > 2 ? sqrt(x * work->root[other][i]) : is_scaled[i] ? x * factor : x;
        differs |= (newton->x[i] != x) & (newton->x[i] > 0);
    }
    for (int i = 0; i < SIZE; i++)
        differs &= (newton->x[i] == 0) == (work->root[r][i] == 0);
    return differs & (work->count > r);
}

/* Returns whether there is one. */
static bool next_start(Work *work, const Task *task) {
    Newton *newton = &work->newton;
    int start = work->start++, r = (start - FIXED_STARTS) / OFFSHOOTS;
    if (start < LADDER_STARTS) {
        set_rung(newton, task, start / RUNGS, start % RUNGS);
        start_newton(newton, start % RUNGS < face_rungs[start / RUNGS] ? ALL_LANES : NO_LANES,
                     true);
    } else if (start < FIXED_STARTS) {
        set_rung(newton, task, FACES - 1, (start - LADDER_STARTS) % RUNGS);
        for (int i = 0; HAS_GUESS && start + 1 == FIXED_STARTS && i < SIZE; i++)
            newton->x[i] = task->in[IN_GUESS + i];
        start_newton(newton, ALL_LANES, false);
    } else if (r < MOST_ROOTS && any_lane(work->count > r)) {
        start_newton(newton, set_offshoot(work, r, (start - FIXED_STARTS) % OFFSHOOTS), true);
    } else {
        return false;
    }
    return true;
}

INLINE void begin(Work *work, const Task *task) {
    *work = (Work){.count = REAL(0)};
    next_start(work, task);
}

INLINE bool advance(Work *work, const Task *task) {
    if (any_lane(work->newton.going)) {
        iterate(&work->newton, task);
        return false;
    }
    keep_root(work, task);
    return !next_start(work, task);
}
