/* A Taylor step of line.cl. Going backward, y[j] grows by x[j]*y[i] for each birth of an i, and by
 * y[i] - y[j] for each move to i, and falls by y[j] for each removal. */

INLINE void expand_line(const Line *line, Series *rate, real unit, Series *z) {
    Series x[SIZE], force[SIZE];
    UNROLL
    for (int j = 0; j < SIZE; j++) {
        z[j][0] = line->z[j];
        x[j][0] = line->x[j];
    }
    for (int k = 0; k < ORDER; k++) {
        real change[SIZE];
        UNROLL
        for (int j = 0; j < SIZE; j++)
            change[j] = force[j][k] = 0;
        UNROLL
        for (int e = 0; e < WATCHED; e++) {
            int i = entry_row[e], j = entry_column[e];
            real sum = 0;
            for (int m = entry_varies[e] ? 0 : k; m <= k; m++) {
                real gap = z[i][m] - z[j][m];
                if (m == 0) /* both may be 1 to within rounding */
                    gap = x[i][0] + x[j][0] < 0.5 ? (x[j][0] - x[i][0]) / unit : gap;
                sum += rate[e][k - m] * (entry_is_gain[e] ? z[i][m] : i == j ? -z[j][m] : gap);
            }
            *(entry_is_gain[e] ? &force[j][k] : &change[j]) += sum;
        }
        UNROLL
        for (int j = 0; j < SIZE; j++) {
            for (int m = 0; type_breeds[j] && m <= k; m++)
                change[j] += x[j][m] * force[j][k - m];
            z[j][k + 1] = change[j] * (1.0 / (k + 1));
            x[j][k + 1] = -unit * z[j][k + 1];
        }
    }
}

/* Goes at most `left`, in the units of the rates. Returns how far it went, and sets how far it
 * could. */
INLINE real step_line(Line *line, Series *rate, real left, real tolerance, mask moving,
                      real *possible) {
    Series z[SIZE];
    real unit = power_of_two(line->exponent), next[SIZE], failure[SIZE];
    expand_line(line, rate, unit, z);
    Tail tail = EMPTY_TAIL;
    UNROLL
    for (int j = 0; j < SIZE; j++)
        watch_tail(&tail, z[j], (line->x[j] < 0.5 ? line->x[j] : line->z[j]) + TINY);
    *possible = step_for(tail, tolerance);
    real length = min_of(*possible, left);
    UNROLL
    for (int j = 0; j < SIZE; j++) {
        z[j][0] = 0;
        real change = value_at(z[j], length);
        next[j] = line->z[j] + change;
        failure[j] = line->x[j] - unit * change;
    }
    set_line(line, next, failure, moving);
    return length;
}
