/* The parameter at which a falling spectral radius is 1, when the radius can be measured only where
 * it is below 1. Secants on its logarithm come down from above and stop a little short each time.
 */

typedef struct {
    scalar trial;
    scalar low, high, high_log; /* the radius is at least 1 at `low`, and exp(high_log) at `high` */
    scalar slope, drift;        /* of the logarithm, and its last relative change */
    scalar stride, shortfall;
    int trials;
} Descent;

APART Descent descent_from(scalar trial, scalar low, scalar stride, scalar slope) {
    Descent descent = {trial, low, INFINITY, NAN, slope, INFINITY, stride, 0.03, 0};
    return descent;
}

INLINE scalar predicted_move(const Descent *descent) {
    return -descent->high_log / descent->slope;
}

static void note_below(Descent *descent) {
    descent->low = descent->trial;
    if (descent->high < INFINITY)
        descent->shortfall = min(4 * descent->shortfall, 0.5);
}

static void note_above(Descent *descent, scalar log_radius) {
    scalar slope = (log_radius - descent->high_log) / (descent->trial - descent->high);
    descent->drift = slope < 0 && descent->slope < 0 ? fabs(slope / descent->slope - 1) : INFINITY;
    descent->slope = slope < 0 && is_number(slope) ? slope : descent->slope;
    descent->high = descent->trial;
    descent->high_log = log_radius;
    descent->shortfall = max(0.5 * descent->shortfall, 0.01);
}

/* The last move needs no trial of its own once the slope has stopped changing. */
static bool has_arrived(const Descent *descent, scalar allowed) {
    scalar move = fabs(predicted_move(descent));
    return descent->drift < 0.5 && move <= 1e3 * allowed &&
           move * max(2 * descent->drift, 1e-3) <= allowed;
}

static void choose_trial(Descent *descent) {
    descent->trials++;
    if (descent->high == INFINITY) {
        descent->trial += descent->stride;
        descent->stride *= 3;
        return;
    }
    scalar move = -predicted_move(descent) * (1 - descent->shortfall);
    if (!(move > 0 && move < 3 * descent->stride))
        move = descent->stride *= 3;
    scalar trial = descent->high - move;
    descent->trial = trial > descent->low && trial < descent->high
                         ? trial
                         : 0.5 * (descent->low + descent->high);
}
