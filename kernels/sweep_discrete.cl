/* Steps of a linear system in discrete time: X becomes (F*gain + B)*X. For means, the entries of B
 * on the diagonal lose 1, which makes them those of -V. */

INLINE void entry_values(const Sweep *sweep, const Task *task, real *values) {
    entries(task, sweep->held, sweep->clock.t, sweep->base, values);
}

INLINE void sweep_step(Sweep *sweep, const Task *task, real gain, real tolerance, bool for_means) {
    mask moving = sweep->jumped = sweep->moving & (sweep->clock.t < sweep->stop);
    real entry[WATCHED + 1];
    Matrix next;
    entry_values(sweep, task, entry);
    EACH_ENTRY (j, i)
        next[j][i] = 0;
    UNROLL
    for (int e = 0; e < WATCHED; e++) {
        int row = entry_row[e], column = entry_column[e];
        fail_where(&sweep->status, moving & !is_number(entry[e]), STATUS_INVALID);
        sweep->went_negative |= moving & (entry[e] < -OR_SINGLE(1e-15, 1e-7));
        if (for_means)
            sweep->area[e] +=
                moving ? entry[e] - (scalar)(!entry_is_gain[e] && row == column) : REAL(0);
        for (int j = 0; !for_means && j < SIZE; j++)
            next[j][row] += (entry_is_gain[e] ? gain * entry[e] : entry[e]) * sweep->x[j][column];
    }
    sweep->moving = moving;
    if (!for_means)
        accept_columns(sweep, next, moving);
    sweep->clock.t += truth(moving);
    sweep->moving &= is_short_of(&sweep->clock, sweep->stop, sweep->status);
}
