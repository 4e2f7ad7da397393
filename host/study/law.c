#include "study/law.h"

#include <math.h>
#include <stddef.h>

const LawForm law_forms[LAW_KINDS] = {
    [LAW_UNIFORM] = {"uniform", "[low, high]", 2, false},
    [LAW_LOGUNIFORM] = {"loguniform", "[low, high]", 2, true},
    [LAW_NORMAL] = {"normal", "[mean, standard deviation]", 2, false},
    [LAW_LOGNORMAL] = {"lognormal", "[mean, standard deviation] of the natural logarithm", 2, true},
    [LAW_TRIANGULAR] = {"triangular", "[low, mode, high]", 3, false}};

static const double least_kept = 1e-280;

static bool is_gaussian(const Law *law) {
    return law->kind == LAW_NORMAL || law->kind == LAW_LOGNORMAL;
}

static double normal_share(double z) {
    return erfc(-z / M_SQRT2) / 2;
}

/* For shares up to about a half. Halley's method starts from the leading terms of the tail. */
static double normal_quantile(double share) {
    if (share <= 0)
        return -INFINITY;
    double root = sqrt(-2 * log(share)), z = -root + log(2 * root + 1) / root;
    for (int step = 0; step < 8; step++) {
        double newton = (normal_share(z) - share) * sqrt(2 * M_PI) * exp(z * z / 2);
        z -= newton / (1 + z * newton / 2);
        if (fabs(newton) < 1e-6)
            break;
    }
    return z;
}

/* The share of the uncut law that lies below the value (side 1) or above it (side -1). */
static double tail_share(const Law *law, double value, int side) {
    const double *p = law->numbers;
    if (is_gaussian(law))
        return normal_share(side * ((law->kind == LAW_NORMAL ? value : log(value)) - p[0]) / p[1]);
    if (law->kind != LAW_TRIANGULAR)
        return 0; /* a flat law is cut by moving its ends */
    double near = side > 0 ? p[0] : p[2], far = side > 0 ? p[2] : p[0], width = p[2] - p[0];
    if (value == near)
        return 0;
    if (side * (value - p[1]) <= 0)
        return (value - near) / (p[1] - near) * fabs(value - near) / width;
    return 1 - (far - value) / (far - p[1]) * fabs(far - value) / width;
}

static double triangle_quantile(const double *p, double below, double above) {
    double width = p[2] - p[0];
    return below * width <= p[1] - p[0] ? p[0] + width * sqrt(below * (p[1] - p[0]) / width)
                                        : p[2] - width * sqrt(above * (p[2] - p[1]) / width);
}

static const char *numbers_fault(const Law *law) {
    const double *p = law->numbers, last = p[law_forms[law->kind].count - 1];
    if (is_gaussian(law))
        return p[1] > 0 ? NULL : "the standard deviation must be above 0";
    if (p[0] >= last)
        return "the low end must be below the high end; a fixed value goes under 'set'";
    if (!isfinite(last - p[0]))
        return "the ends are too far apart";
    if (law->kind == LAW_LOGUNIFORM && p[0] <= 0)
        return "the ends of a loguniform factor must be above 0";
    return law->kind == LAW_TRIANGULAR && (p[1] < p[0] || p[1] > last)
               ? "the mode must lie between the ends: write [low, mode, high]"
               : NULL;
}

/* Each tail is worked out from its own side, so that a range far out in one keeps its digits. */
const char *law_prepare(Law *law) {
    if (numbers_fault(law))
        return numbers_fault(law);
    const double *p = law->numbers, last = p[law_forms[law->kind].count - 1];
    law->low = fmax(law->min, law->kind == LAW_NORMAL ? -INFINITY : is_gaussian(law) ? 0 : p[0]);
    law->high = fmin(law->max, is_gaussian(law) ? INFINITY : last);
    if (law->low >= law->high)
        return "'min' and 'max' leave nothing of the distribution";
    law->before = tail_share(law, law->low, 1);
    law->after = tail_share(law, law->high, -1);
    law->kept = law->before > 0.5  ? tail_share(law, law->low, -1) - law->after
                : law->after > 0.5 ? tail_share(law, law->high, 1) - law->before
                                   : 1 - law->before - law->after;
    if (!(law->kept >= least_kept))
        return "'min' and 'max' leave nothing of the distribution";
    if (!isfinite(law_quantile(law, 0x1p-53)) || !isfinite(law_quantile(law, 1 - 0x1p-53)))
        return law->kind == LAW_LOGNORMAL
                   ? "the values would overflow; these two numbers describe the natural logarithm"
                   : "the values would overflow";
    return NULL;
}

static double curved_quantile(const Law *law, double share) {
    if (law->kind == LAW_LOGUNIFORM)
        return exp(log(law->low) * (1 - share) + log(law->high) * share);
    double below = law->before + share * law->kept, above = law->after + (1 - share) * law->kept;
    if (law->kind == LAW_TRIANGULAR)
        return triangle_quantile(law->numbers, below, above);
    double z = below < above ? normal_quantile(below) : -normal_quantile(above);
    double value = law->numbers[0] + law->numbers[1] * z;
    return law->kind == LAW_NORMAL ? value : exp(value);
}

/* Inline, since for a uniform factor a call would cost more than the rest. */
static inline double quantile(const Law *law, double share) {
    double value = share <= 0                 ? law->low
                   : share >= 1               ? law->high
                   : law->kind == LAW_UNIFORM ? law->low + share * (law->high - law->low)
                                              : curved_quantile(law, share);
    return value < law->low ? law->low : value > law->high ? law->high : value;
}

double law_quantile(const Law *law, double share) {
    return quantile(law, share);
}

void law_quantiles(const Law *laws, double *shares, int count) {
    for (int i = 0; i < count; i++)
        shares[i] = quantile(&laws[i], shares[i]);
}
