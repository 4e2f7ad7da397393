#include "plot/scale.h"

#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Ends stay well inside the doubles, so that differences and ticks neither overflow nor vanish. */
static const double largest = 1e306, smallest = 1e-306, least_relative_span = 1e-13;

static double bounded(double value, bool logarithmic) {
    return fmin(fmax(value, logarithmic ? smallest : -largest), largest);
}

Scale scale_make(double low, double high, bool logarithmic) {
    if (low > high)
        return (Scale){0, 1, false};
    low = bounded(low, logarithmic);
    high = bounded(high, logarithmic);
    if (high - low > least_relative_span * fabs(high) + smallest)
        return (Scale){low, high, logarithmic};
    double reach = fabs(high) > smallest ? 0.1 * fabs(high) : 1;
    return (Scale){low - reach, high + reach, false};
}

Scale scale_padded(Scale scale, double share) {
    return scale_make(scale_value(&scale, -share), scale_value(&scale, 1 + share),
                      scale.logarithmic);
}

double scale_fraction(const Scale *scale, double value) {
    if (scale->logarithmic)
        return (log(value) - log(scale->low)) / (log(scale->high) - log(scale->low));
    return (value - scale->low) / (scale->high - scale->low);
}

double scale_value(const Scale *scale, double fraction) {
    if (scale->logarithmic)
        return exp(log(scale->low) + fraction * (log(scale->high) - log(scale->low)));
    return scale->low + fraction * (scale->high - scale->low);
}

static void add_power(Text *label, long exponent) {
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char digits[24];
    format_into(digits, sizeof digits, "%ld", labs(exponent));
    text_add(label, "10%s", exponent < 0 ? "⁻" : "");
    for (const char *digit = digits; *digit; digit++)
        text_add(label, "%s", raised[*digit - '0']);
}

/* `digits` is what printf made of the magnitude. */
static const char *typeset(Arena *arena, bool negative, const char *digits) {
    Text label = {0};
    size_t length = strcspn(digits, "e");
    bool has_power = digits[length], is_power = has_power && length == 1 && digits[0] == '1';
    text_add(&label, "%s", negative ? "−" : "");
    if (!is_power)
        text_add(&label, "%.*s%s", (int)length, digits, has_power ? "×" : "");
    if (has_power)
        add_power(&label, strtol(digits + length + 1, NULL, 10));
    return text_finish(&label, arena);
}

const char *number_label(Arena *arena, double value, int digits) {
    if (fabs(value) >= 1e3 && fabs(value) < 1e6 && digits < 6)
        digits = 6; /* shorter than a power of ten */
    return typeset(arena, value < 0,
                   isinf(value) ? "∞" : arena_format(arena, "%.*g", digits, fabs(value)));
}

static int decade_of(double value) {
    return (int)floor(log10(value) + 1e-9);
}

static double round_step(double least) {
    double power = pow(10, decade_of(least)), ratio = least / power - 1e-9;
    return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

/* Every label of a scale has the same form, with just the digits that tell ticks apart. */
static const char *step_label(Arena *arena, const Scale *scale, double value, double step) {
    if (value == 0)
        return "0";
    int top = decade_of(fmax(fabs(scale->low), fabs(scale->high))), last = decade_of(step);
    const char *digits =
        top >= -3 && top < 6
            ? arena_format(arena, "%.*f", last < 0 ? -last : 0, fabs(value))
            : arena_format(arena, "%.*e", decade_of(fabs(value)) - last, fabs(value));
    return typeset(arena, value < 0, digits);
}

static Ticks even_ticks(Arena *arena, const Scale *scale, int most, bool whole_only) {
    double step = round_step(fmax((scale->high - scale->low) / most, whole_only ? 1 : 0));
    double first = ceil(scale->low / step - 1e-9), last = floor(scale->high / step + 1e-9);
    Ticks ticks = {0};
    for (int i = 0; i <= last - first; i++) {
        double value = (first + i) * step;
        PUSH(arena, ticks, (Tick){value, step_label(arena, scale, value, step)});
    }
    return ticks;
}

static const char *decade_label(Arena *arena, const Scale *scale, int digit, int decade) {
    if (scale->low > 1e-3 && scale->high < 1e5)
        return number_label(arena, digit * pow(10, decade), 6);
    return decade ? typeset(arena, false, arena_format(arena, "%de%d", digit, decade))
                  : arena_format(arena, "%d", digit);
}

static Ticks decade_ticks(Arena *arena, const Scale *scale, int most, double decades) {
    int stride = (int)lround(round_step(fmax(decades / most, 1)));
    bool with_2_and_5 = 3 * decades <= most + 1;
    Ticks ticks = {0};
    for (int decade = decade_of(scale->low); decade <= decade_of(scale->high); decade++)
        for (int digit = 1; digit <= (stride == 1 ? 9 : 1); digit++) {
            Tick tick = {digit * pow(10, decade), NULL};
            if (digit == 1 ? decade % stride == 0 : with_2_and_5 && (digit == 2 || digit == 5))
                tick.label = decade_label(arena, scale, digit, decade);
            bool inside = fabs(scale_fraction(scale, tick.value) - 0.5) <= 0.5 + 1e-9;
            if (inside && (tick.label || stride <= 5))
                PUSH(arena, ticks, tick);
        }
    return ticks;
}

static int label_count(const Ticks *ticks) {
    int count = 0;
    for (int i = 0; i < ticks->count; i++)
        count += ticks->items[i].label != NULL;
    return count;
}

Ticks scale_ticks(Arena *arena, const Scale *scale, int most, bool whole_only) {
    double decades = scale->logarithmic ? log10(scale->high) - log10(scale->low) : 0;
    for (;; most++) {
        Ticks ticks = decades > 0.9 ? decade_ticks(arena, scale, most, decades)
                                    : even_ticks(arena, scale, most, whole_only);
        if (whole_only || label_count(&ticks) >= 2) /* one label gives no scale */
            return ticks;
    }
}
