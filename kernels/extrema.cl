/* Peaks, troughs and waves of a watched expression, from the steps' polynomials.
 *
 * A wave is a maximum from which the expression falls by at least `drop` on both sides before it
 * gets higher. The end of a run that is cut short needs only its inner side, and so does the start
 * if nothing later is higher. As `drop` is a share of the whole range, waves are counted in a
 * second pass. */

#define SAMPLES_PER_STEP 8

typedef struct {
    real low, high, high_date;
    real first, last; /* at the start, and at the end of the latest step */
    mask rising, started;
    real drop;
    mask climbing; /* towards a wave that is not yet confirmed */
    real top, top_date, low_before_top, valley;
    real waves, trough, wave_height, wave_date;
} Track;

INLINE void start_track(Track *track, real drop, mask start_counts) {
    track->low = track->valley = ENDLESS;
    track->high = track->top = -ENDLESS;
    track->rising = track->started = NO_LANES;
    track->climbing = start_counts;
    track->drop = drop;
    track->waves = 0;
    track->high_date = track->last = track->top_date = track->low_before_top = NOT_A_NUMBER;
    track->first = track->trough = track->wave_height = track->wave_date = NOT_A_NUMBER;
}

INLINE void confirm_wave(Track *track, mask confirmed, real wanted) {
    track->waves = confirmed ? track->waves + 1 : track->waves;
    track->trough = confirmed ? track->low_before_top : track->trough;
    mask chosen = confirmed & (track->waves == wanted);
    track->wave_height = chosen ? track->top : track->wave_height;
    track->wave_date = chosen ? track->top_date : track->wave_date;
}

INLINE void follow_waves(Track *track, mask here, real value, real date, real wanted) {
    mask fallen = here & track->climbing & (track->top - value >= track->drop);
    mask risen = here & !track->climbing & (value - track->valley >= track->drop);
    confirm_wave(track, fallen, wanted);
    track->valley = fallen | (here & (value < track->valley)) ? value : track->valley;
    mask higher = risen | (here & track->climbing & (value > track->top));
    track->top = higher ? value : track->top;
    track->top_date = higher ? date : track->top_date;
    track->low_before_top = higher ? track->low : track->low_before_top;
    track->climbing = risen | (track->climbing & !fallen);
}

/* Turning points and ends must come in the order of time. */
INLINE void visit(Track *track, mask here, real value, real date, real wanted) {
    track->first = here & !is_number(track->first) ? value : track->first;
    track->low = here & (value < track->low) ? value : track->low;
    mask highest = here & (value > track->high);
    track->high = highest ? value : track->high;
    track->high_date = highest ? date : track->high_date;
    if (COUNTS_WAVES)
        follow_waves(track, here, value, date, wanted);
}

/* Newton's method on the slope, kept inside its bracket. */
INLINE real turning_point(const real *a, real left, real right, mask rising) {
    real s = 0.5 * (left + right);
    for (int iteration = 0; iteration < 7; iteration++) {
        real slope = slope_at(a, s), newton = s - slope / curvature_at(a, s);
        mask before = (slope > 0) == rising;
        left = before ? s : left;
        right = before ? right : s;
        s = (newton >= left) & (newton <= right) ? newton : 0.5 * (left + right);
    }
    return s;
}

INLINE real level_value(real level, bool is_log) {
    return is_log ? exp_of(level) : level;
}

APART_ON_GPU void scan_step(Track *track, const real *a, bool is_log, const Clock *clock,
                            real length, mask moving, real wanted) {
    real left = 0;
    for (int sample = 0; sample <= SAMPLES_PER_STEP; sample++) {
        real right = length * ((scalar)sample / SAMPLES_PER_STEP);
        mask rising = slope_at(a, right) > 0;
        mask turns = moving & ((rising != track->rising) | !track->started);
        if (any_lane(turns)) {
            real s = turning_point(a, left, right, track->rising);
            visit(track, turns, level_value(value_at(a, s), is_log), clock->t + s * clock->span,
                  wanted);
            track->rising = (turns & rising) | (track->rising & !turns);
            track->started |= turns;
        }
        left = right;
    }
    track->last = moving ? value_at(a, length) : track->last;
}

/* Both sides of a jump or a kink, where the slopes may show no turn. */
INLINE void visit_seam(Track *track, real after, bool is_log, const Clock *clock, mask moving,
                       real wanted) {
    mask here = moving & clock->at_seam;
    visit(track, here & track->started, level_value(track->last, is_log), clock->t, wanted);
    visit(track, here, level_value(after, is_log), clock->t, wanted);
}

/* `cut` marks runs that were stopped, rather than run out: their end may be a wave. */
INLINE void end_track(Track *track, bool is_log, real date, mask cut, real wanted) {
    track->last = level_value(track->last, is_log);
    visit(track, track->started, track->last, date, wanted);
    if (COUNTS_WAVES)
        confirm_wave(track, cut & track->started & track->climbing & is_number(track->drop),
                     wanted);
}

/* Rounding noise on a constant has no waves. */
INLINE void restart_track(Track *track, real prominence) {
    real range = track->high - track->low, noise = OR_SINGLE(1e-13, 2e-6) * abs_of(track->high);
    real drop = range > noise ? max_of(prominence * range, noise + TINY) : ENDLESS;
    start_track(track, drop, track->high - track->first < drop);
}
