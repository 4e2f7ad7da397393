/* A Rosenbrock step of the equations of line_taylor.cl. */

/* At the line moved by `change`. Linear in the rates. */
static void line_slopes(const Line *line, const real *rate, const real *change, real *slope) {
    real unit = power_of_two(line->exponent);
    for (int j = 0; j < SIZE; j++)
        slope[j] = 0;
    for (int e = 0; e < WATCHED; e++) {
        int i = entry_row[e], j = entry_column[e];
        real to = line->z[i] + change[i], own = line->z[j] + change[j];
        real gap = (line->z[i] - line->z[j]) + (change[i] - change[j]);
        slope[j] += rate[e] * (entry_is_gain[e] ? (line->x[j] - unit * change[j]) * to
                               : i == j         ? -own
                                                : gap);
    }
}

/* Returns the lanes in which the step is short enough for W to have an inverse of one sign. */
static mask invert_step(const Line *line, Series *rate, Matrix inverse) {
    Matrix w;
    real unit = power_of_two(line->exponent);
    EACH_ENTRY (j, i) {
        w[j][i] = (i == j) / GAMMA;
        inverse[j][i] = i == j;
    }
    for (int e = 0; e < WATCHED; e++) {
        int i = entry_row[e], j = entry_column[e];
        w[j][j] += rate[e][0] * (entry_is_gain[e] ? unit * line->z[i] : REAL(1));
        w[i][j] -= rate[e][0] * (entry_is_gain[e] ? line->x[j] : REAL(i != j));
    }
    return solve_m_matrix(w, inverse);
}

static void run_line_stages(const Line *line, Series *rate, Matrix inverse, real *k) {
    real now[WATCHED + 1], drift[SIZE], ahead[SIZE], b[SIZE], slope[SIZE];
    for (int e = 0; e < WATCHED; e++)
        now[e] = entry_varies[e] ? rate[e][1] : REAL(0);
    gather_stages(k, SIZE, 0, ahead, b);
    line_slopes(line, now, ahead, drift);
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        for (int e = 0; e < WATCHED; e++)
            now[e] = entry_varies[e] ? value_at(rate[e], REAL(DATE[stage])) : rate[e][0];
        gather_stages(k, SIZE, stage, ahead, b);
        line_slopes(line, now, ahead, slope);
        for (int i = 0; i < SIZE; i++)
            k[stage * SIZE + i] = 0;
        EACH_ENTRY (j, i)
            k[stage * SIZE + i] += inverse[j][i] * (b[j] + slope[j] + DRIFT[stage] * drift[j]);
    }
}

/* Tries one unit of the rates. Returns how far it went, and sets how far it could. */
static real step_line(Line *line, Series *rate, real left, real tolerance, mask moving,
                      real *possible) {
    Matrix inverse;
    real k[STAGE_COUNT * SIZE], change[SIZE], z[SIZE], x[SIZE];
    real error = invert_step(line, rate, inverse) ? REAL(0) : REAL(1e30),
         unit = power_of_two(line->exponent);
    run_line_stages(line, rate, inverse, k);
    for (int j = 0; j < SIZE; j++) {
        change[j] = 0;
        for (int stage = 0; stage < STAGE_COUNT; stage++)
            change[j] += AHEAD[STAGE_COUNT][stage] * k[stage * SIZE + j];
        z[j] = line->z[j] + change[j];
        x[j] = line->x[j] - unit * change[j];
        real size =
            line->x[j] < 0.5 ? max_of(line->x[j], x[j]) + 1e-6 : max_of(line->z[j], z[j]) + 1e-20;
        error = worse_error(error, k[(STAGE_COUNT - 1) * SIZE + j], size);
    }
    error /= max_of(100 * tolerance, REAL(1e-14));
    *possible =
        clamp_of(0.85 * ratio_of_grades(0.2 * (grade_of(REAL(1)) - grade_of(error + 1e-10))),
                 REAL(0.15), REAL(6));
    set_line(line, z, x, moving & (error <= 1));
    return truth(error <= 1);
}
