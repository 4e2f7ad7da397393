/* The series of a large model, in the form that motion_taylor.cl takes. */

INLINE real expand(const Task *task, const real *held, const Clock *clock, Series *x,
                   Series *watched, Gates *gates) {
    Tape tape = open_tape(task, SERIES_TAPE);
    for (int i = 0; i < STATES; i++)
        *series_of_state(tape, i) = x[i][0];
    real reach = expand_tape(task, held[0], clock, gates);
    for (int i = 0; i < STATES; i++)
        for (int k = 1; k <= ORDER; k++)
            x[i][k] = series_of_state(tape, i)[k];
    for (int i = 0; i < WATCHED; i++)
        for (int k = 0; k <= ORDER; k++)
            watched[i][k] = term_of_result(tape, STATES + i, k);
    return reach;
}
