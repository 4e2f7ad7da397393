#include "scan/results.h"

#include <math.h>

ResultColumn *columns_new(Arena *arena, int count, size_t length) {
    ResultColumn *columns = NEW(arena, ResultColumn, count);
    size_t total = (size_t)count * length;
    ResultColumn all = {NEW(arena, double, total), NEW(arena, double, total),
                        NEW(arena, uint8_t, total)};
    for (size_t i = 0; i < (size_t)count; i++)
        columns[i] = (ResultColumn){all.values + i * length, all.scales + i * length,
                                    all.statuses + i * length};
    return columns;
}

void copy_results(const ResultColumn *from, size_t source, const ResultColumn *to, size_t target,
                  int count) {
    for (int r = 0; r < count; r++) {
        to[r].values[target] = from[r].values[source];
        to[r].scales[target] = from[r].scales[source];
        to[r].statuses[target] = from[r].statuses[source];
    }
}

double disagreement(const ResultColumn *a, size_t i, const ResultColumn *b, size_t j) {
    double gap = fabs(a->values[i] - b->values[j]);
    return gap == 0 ? 0 : gap / fmax(fabs(b->values[j]), fabs(b->scales[j]));
}
