#include "device/single.h"

#include <math.h>
#include <string.h>

/* These leave room for a few products. */
static const double smallest = 1e-30, largest = 1e30;

static float narrowed(double value, bool rounds_away) {
    if (value != 0 && isfinite(value) && (fabs(value) < smallest || fabs(value) > largest))
        return NAN;
    float nearest = (float)value;
    return rounds_away && nearest != value
               ? nextafterf(nearest, nearest < value ? INFINITY : -INFINITY)
               : nearest;
}

void narrow_numbers(void *numbers, size_t count, bool rounds_away) {
    for (size_t i = 0; i < count; i++) {
        double wide = 0;
        memcpy(&wide, (char *)numbers + i * sizeof wide, sizeof wide);
        float narrow = narrowed(wide, rounds_away);
        memcpy((char *)numbers + i * sizeof narrow, &narrow, sizeof narrow);
    }
}

void widen_numbers(void *numbers, size_t count) {
    while (count-- > 0) {
        float narrow = 0;
        memcpy(&narrow, (char *)numbers + count * sizeof narrow, sizeof narrow);
        double wide = narrow;
        memcpy((char *)numbers + count * sizeof wide, &wide, sizeof wide);
    }
}
