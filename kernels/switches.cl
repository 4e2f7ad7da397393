/* Switches and tables. A step keeps the mode that each has at its start, and ends just past the
 * first point at which one would change. The next step then finds the new mode by itself.
 *
 * A gate is the series of the room that a mode has left. Those that are linear in time need only
 * their nearest zero. */

#define MOST_APPROACHES 200
#define MOST_STUCK 500

typedef struct {
    Series room[GATES + 1];
    real size[GATES + 1];
    real next; /* in spans */
} Gates;

INLINE real truth(mask condition) {
    return condition ? REAL(1) : REAL(0);
}

INLINE mask is_near_zero(real x, real squares) {
    return x * x <= OR_SINGLE(1e-20, 1e-11) * squares;
}

INLINE real root_base(real base, real power) {
    return (base < 0) & (power != floor(power)) ? REAL(0) : base;
}

INLINE real cell_at(const Task *task, real place) {
    real cell;
    for (int lane = 0; lane < LANES; lane++)
        LANE(cell, lane) = task->cells[(int)LANE(place, lane)];
    return cell;
}

/* How many of the `count` rising cells after `edges` are at most x. */
INLINE real piece_of(const Task *task, real x, real edges, real count) {
    real low = 0, high = count;
    while (any_lane(low < high)) {
        real middle = floor(0.5 * (low + high));
        mask is_past = cell_at(task, edges + middle + 1) <= x;
        low = (low < high) & is_past ? middle + 1 : low;
        high = is_past ? high : middle;
    }
    return low;
}

INLINE void set_linear_gate(Gates *gates, const real *level, real side, real bound, real size) {
    real room = max_of(REAL(0), side * (level[0] - bound)) + OR_SINGLE(0x1p-53, 0x1p-24) * size;
    gates->next = side * level[1] < 0 ? min_of(room / abs_of(level[1]), gates->next) : gates->next;
}

/* The room includes the rounding of the level, which for a state may be that of its logarithm. The
 * last terms count against the room whatever their sign, since the series is wrong by as much. So
 * a distant crossing is approached in two steps, of which the second is short and exact. */
INLINE void set_gate(Gates *gates, int index, const real *level, real side, real bound, real size,
                     bool has_states) {
    real *room = gates->room[index];
    mask is_open = is_number(level[ORDER] + level[0] - bound);
    room[0] = max_of(REAL(0), side * (level[0] - bound)) +
              (has_states ? OR_SINGLE(1e-13, 2e-6) : OR_SINGLE(0x1p-51, 0x1p-22)) * size;
    UNROLL
    for (int k = 1; k <= ORDER; k++)
        room[k] = !is_open ? REAL(0) : k < ORDER - 1 ? side * level[k] : -abs_of(level[k]);
    room[0] = is_open ? room[0] : REAL(1);
    gates->size[index] = is_open ? size : REAL(1);
}

INLINE void watch_gates(Tail *tail, const Gates *gates) {
    for (int g = 0; g < GATES; g++)
        watch_tail(tail, gates->room[g], gates->size[g] + own_scale(gates->room[g]));
}

/* A bound on a derivative, the first or second, between 0 and s. */
INLINE real derivative_bound(const real *a, int derivative, real s) {
    real sum = 0;
    UNROLL
    for (int k = ORDER; k >= derivative; k--)
        sum = sum * s + abs_of(a[k]) * (scalar)(derivative == 1 ? k : k * (k - 1));
    return sum;
}

/* The first zero of the room, or else `length`. Each move is one that the largest possible
 * curvature allows, so not even the narrowest excursion is missed. */
APART real first_exit(const real *room, real length) {
    real change = length * derivative_bound(room, 1, length),
         margin = OR_SINGLE(1e-15, 3e-7) * change + TINY;
    mask near = change > room[0], searching = near;
    real s = 0, window = length, head_start = room[0] < 4 * margin ? 2 * margin : REAL(0);
    for (int round = 0; round < MOST_APPROACHES && any_lane(searching); round++) {
        real left = value_at(room, s) + head_start, slope = slope_at(room, s);
        real curvature = derivative_bound(room, 2, s + window);
        real root = sqrt(slope * slope + 2 * curvature * left);
        real move =
            min_of(slope < 0 ? 2 * left / (root - slope) : (root + slope) / curvature, window);
        searching &= left > margin;
        s = searching ? s + move : s;
        window = min_of(4 * move, length);
        searching &= s < length;
    }
    return near ? min_of(s, length) : length;
}

typedef struct {
    mask is_cut;
    mask is_instant; /* so short that its modes may be an accident of rounding */
    real overshoot;  /* in spans */
} Cut;

/* Shortens *length to end just past the first switch. A step that keeps failing to get past one
 * overshoots by more. */
INLINE Cut cut_at_switch(const Gates *gates, const Clock *clock, real *length) {
    Cut cut = {NO_LANES, NO_LANES, REAL(0)};
    if (!SWITCHES)
        return cut;
    real crossing = gates->next;
    for (int g = 0; g < GATES; g++)
        crossing = min_of(first_exit(gates->room[g], *length), crossing);
    cut.overshoot = OR_SINGLE(0x1p-52, 0x1p-23) * (abs_of(clock->t) + 1e-3 * clock->first_span) /
                    clock->span *
                    power_of_two(clamp_of(clock->stuck - 3, REAL(0), REAL(OR_SINGLE(13, 5))));
    cut.is_cut = crossing < *length;
    cut.is_instant = cut.is_cut & (crossing < share_of_date(clock, OR_SINGLE(1e-14, 1e-6)));
    *length = cut.is_cut ? min_of(crossing + cut.overshoot, *length) : *length;
    return cut;
}

/* Call it before tick(). Returns what that may take as possible: a span that grew on while switches
 * kept the steps short could overflow the series. */
INLINE real note_cut(Clock *clock, const Cut *cut, mask moving, real taken, real possible,
                     real *status) {
    mask moved = moving & (taken > 0);
    clock->at_seam = (moved & cut->is_cut) | (clock->at_seam & !moved);
    if (!SWITCHES)
        return possible;
    mask is_stuck = cut->is_cut & (taken < share_of_date(clock, OR_SINGLE(1e-10, 3e-6)));
    clock->stuck = moved ? (is_stuck ? clock->stuck + 1 : REAL(0)) : clock->stuck;
    fail_where(status, clock->stuck > MOST_STUCK, STATUS_STEP_LIMIT);
    return cut->is_cut ? min_of(possible, max_of(4 * taken, REAL(1))) : possible;
}
