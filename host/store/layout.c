#include "store/layout.h"

#include <math.h>

double axis_value(const Axis *axis, size_t index) {
    if (axis->values)
        return axis->values[index];
    if (index == 0)
        return axis->from;
    if (index + 1 == axis->count)
        return axis->to;
    double done = (double)index, steps = (double)(axis->count - 1);
    if (axis->logarithmic)
        return pow(10, log10(axis->from) + (log10(axis->to) - log10(axis->from)) * done / steps);
    return axis->from + (axis->to - axis->from) * done / steps;
}

int output_parts(const Output *output) {
    return output->is_complex ? COMPLEX_PARTS : 1;
}

int output_elements(const Output *output) {
    return output->length ? output->length : 1;
}

size_t layout_points(const Layout *layout) {
    size_t points = 1;
    for (int i = 0; i < layout->axis_count; i++)
        points *= layout->axes[i].count;
    return points;
}
