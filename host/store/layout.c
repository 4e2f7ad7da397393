#include "store/layout.h"

#include <math.h>

double axis_value(const Axis *axis, size_t index) {
    if (axis->values)
        return axis->values[index];
    if (axis->share.count)
        return (double)share_point(&axis->share, index);
    if (index == 0)
        return axis->from;
    if (index + 1 == axis->count)
        return axis->to;
    double done = (double)index, steps = (double)(axis->count - 1);
    if (axis->logarithmic)
        return pow(10, log10(axis->from) + (log10(axis->to) - log10(axis->from)) * done / steps);
    if (axis->to - axis->from == steps) /* the product below would round on a very long axis */
        return axis->from + done;
    return axis->from + (axis->to - axis->from) * done / steps;
}

int output_elements(const Output *output) {
    return output->length ? output->length : 1;
}

bool expression_says_more(const Output *output) {
    return *output->expression && !same(output->expression, output->name);
}

OutputBlock block_new(Arena *arena, const Output *output, size_t points) {
    OutputBlock block = {.status = NEW(arena, uint8_t, points)};
    for (int part = 0; part < output_parts(output); part++)
        block.parts[part] = NEW(arena, double, (size_t)output_elements(output) * points);
    return block;
}

size_t block_points(const Output *outputs, int output_count) {
    enum { BLOCK_NUMBERS = 32768 };
    size_t numbers = 0;
    for (int i = 0; i < output_count; i++)
        numbers += (size_t)output_parts(&outputs[i]) * (size_t)output_elements(&outputs[i]);
    return numbers && numbers < BLOCK_NUMBERS ? BLOCK_NUMBERS / numbers : 1;
}

size_t block_length(size_t first, size_t total, size_t step) {
    return total - first < step ? total - first : step;
}

size_t layout_points(const Layout *layout) {
    size_t points = 1;
    for (int i = 0; i < layout->axis_count; i++)
        points *= layout->axes[i].count;
    return points;
}

bool layout_holds(const Layout *layout, size_t first, size_t count) {
    size_t points = layout_points(layout);
    return first <= points && count <= points - first;
}
