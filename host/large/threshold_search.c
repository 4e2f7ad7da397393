#include "large/threshold_search.h"

#include <math.h>

/* In y from the first guess: beyond it the new infections are negligible, or all that matters. */
static const double far = 40;
static const double rounding = 2e-13, nudge = 0.05;

static double duration(const ThresholdSearch *search) {
    return search->pass.controls[IN_UNTIL] - search->pass.controls[IN_FROM];
}

void threshold_guess(ThresholdSearch *search, double losses, double gains) {
    search->pace = fabs(losses);
    search->guess = search->y =
        search->finds_root && losses > 0 && gains > 0 ? log(gains / losses) : 0;
    search->pass.controls[IN_GAIN] = exp(-search->y);
}

void threshold_begin(ThresholdSearch *search) {
    search->slope = search->pace > 0 ? search->pace * duration(search) : 1;
    search->scale = search->finds_root ? 0 : fmin(1, 0.04 * search->slope) / duration(search);
    search->below = -INFINITY;
    search->above = INFINITY;
    search->is_done = search->status != STATUS_OK;
}

static double sensitivity(const ThresholdSearch *search) {
    return search->finds_root ? search->slope : search->scale * duration(search);
}

void threshold_aim(ThresholdSearch *search) {
    search->pass.controls[IN_GAIN] = exp(-search->y);
    search->pass.controls[IN_SHARE] =
        (search->finds_root ? 2e-2 : 3e-3) * fmin(sensitivity(search), 50);
    search->pass.controls[IN_CHECKS] = search->trials.count == 0;
}

double threshold_allowance(const ThresholdSearch *search) {
    return fmax(0.2 * search->goal * sensitivity(search), rounding);
}

void threshold_fail(ThresholdSearch *search, Status status) {
    search->status = status;
    search->is_done = true;
}

static void succeed(ThresholdSearch *search, double value) {
    search->value = value;
    search->is_done = true;
}

static void learn_growth(ThresholdSearch *search, Trial trial) {
    if (trial.high == -INFINITY)
        threshold_fail(search, STATUS_UNDEFINED); /* an event ends all infection */
    else if (trial.high - trial.low <=
             fmax(threshold_allowance(search), 0.2 * search->goal * fabs(trial.g)))
        succeed(search, trial.g / duration(search));
}

static double width_of(const Trial *trial) {
    return trial->high - trial->low;
}

/* A chord from the left is steeper than the curve at its right end, by about the change in gain. */
static void learn_slopes(ThresholdSearch *search, const Trial *now, const Trial *before) {
    search->least_slope = 0;
    for (const Trial *old = search->trials.items; old < now; old++) {
        double gap = fabs(old->y - now->y);
        double fall = old->y < now->y ? (old->low - now->high) * exp(-gap) : now->low - old->high;
        search->least_slope = gap > 0 ? fmax(search->least_slope, fall / gap) : search->least_slope;
    }
    double chord = before ? (before->g - now->g) / expm1(now->y - before->y) : 0;
    bool is_clear =
        before && (fabs(now->g - before->g) > 0.5 * (width_of(now) + width_of(before)) ||
                   fabs(now->y - before->y) > nudge);
    search->slope = is_clear && chord > 0 && isfinite(chord) ? chord : search->slope;
}

/* A bound on the error of y + g/slope. */
static double error_of(const ThresholdSearch *search, const Trial *now, const Trial *before) {
    double doubt = 1;
    if (before)
        doubt = fmin(doubt, 2 * (width_of(now) + width_of(before)) / fabs(now->g - before->g) +
                                2 * fabs(now->y - before->y));
    double miss = width_of(now) + doubt * fabs(now->g);
    return miss <= rounding
               ? fmin(miss, 0.1 * search->goal * search->least_slope) / search->least_slope
               : miss / search->least_slope;
}

/* The secant is in the gain, in which g is nearly straight. A far too small R makes the system fast
 * and its pass slow, so y falls in short strides. */
static double next_trial(const ThresholdSearch *search, const Trial *now, const Trial *before) {
    double stride = before ? fmax(1, 3 * fabs(now->y - before->y)) : 1;
    double share = now->g / search->slope;
    double y = now->y + fmax(share < 1 ? fmin(-log1p(-share), stride) : stride, -fmin(stride, 2));
    bool stalls = search->trials.count > 5 && fabs(now->g) > 0.5 * fabs(now[-2].g) &&
                  width_of(now) < 0.1 * fabs(now->g);
    if (isfinite(search->above - search->below))
        return y > search->below && y < search->above && !stalls
                   ? y
                   : 0.5 * (search->below + search->above);
    return stalls ? now->y + (now->g > 0 ? stride : -2) : y;
}

static void learn_root(ThresholdSearch *search, const Trial *now, const Trial *before) {
    double noise = 0.1 * threshold_allowance(search);
    search->below = now->low > noise ? fmax(search->below, now->y) : search->below;
    search->above = now->high < -noise ? fmin(search->above, now->y) : search->above;
    learn_slopes(search, now, before);
    bool seems_found = fmax(now->high, -now->low) <= threshold_allowance(search);
    if (now->high == -INFINITY || (now->high < 0 && now->y < search->guess - far)) {
        succeed(search, 0);
    } else if (now->low > -rounding && now->y > search->guess + far) {
        threshold_fail(search, STATUS_UNDEFINED);
    } else if (search->least_slope > 0 && error_of(search, now, before) <= 0.4 * search->goal) {
        succeed(search, exp(now->y + now->g / fmax(search->slope, search->least_slope)));
        if (1e-14 > search->tolerance * search->least_slope)
            threshold_fail(search, STATUS_ILL_CONDITIONED);
    } else if (seems_found && !search->is_nudged) { /* the guess was so good that no slope shows */
        search->is_nudged = true;
        search->y += nudge;
    } else {
        search->y = next_trial(search, now, before);
    }
}

void threshold_learn(ThresholdSearch *search, Arena *arena, Trial trial) {
    PUSH(arena, search->trials, trial);
    const Trial *now = &search->trials.items[search->trials.count - 1];
    if (search->finds_root)
        learn_root(search, now, search->trials.count > 1 ? now - 1 : NULL);
    else
        learn_growth(search, trial);
}
