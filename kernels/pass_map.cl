/* Passes of line.cl in discrete time, with Poisson births.
 *
 * With constant rates in continuous time, only what happens next to a case matters, and not when.
 * That is a map too, with the same fixed point, and a period of 1. */

typedef struct {
    real t, status, steps;
    mask active;
    int stretch;
} Season;

static void begin_season(Season *season, const Task *task) {
    *season = (Season){task->in[IN_ORIGIN], REAL(STATUS_OK)};
}

/* Returns whether it is done. */
static bool study_season(Season *season, const Task *task, Ties *ties) {
    mask active = (season->t < stretch_end(task, STRETCHES - 1)) & is_ok(season->status);
    real rate[WATCHED + 1], staying[SIZE] = {REAL(0)};
    entries(task, task->in, season->t, task->in, rate);
    for (int e = 0; e < WATCHED; e++) {
        fail_where(&season->status, active & !(is_number(rate[e]) & (rate[e] > -1e-15)),
                   STATUS_INVALID);
        note_entry(ties, entry_row[e], entry_column[e], entry_is_gain[e], active & (rate[e] > 0));
        staying[entry_column[e]] += entry_is_gain[e] ? REAL(0) : rate[e];
    }
    for (int j = 0; DISCRETE && j < SIZE; j++) {
        fail_where(&season->status, active & (staying[j] > 1 + 1e-14), STATUS_INVALID);
        ties->mortal |= bit_where(active & (staying[j] < 1 - 1e-14), j);
    }
    season->t += 1;
    return !any_lane(active);
}

INLINE void start_pass(Season *season, const Task *task, int stretches, mask active) {
    season->stretch = stretches;
    season->t = stretch_end(task, stretches - 1);
    season->active = active;
}

/* Sums over the entries of one type: of its births and moves times z, and of its moves times x. */
typedef struct {
    real births, moves, failures, moving, removal;
} Outlook;

INLINE void look_ahead(const Line *line, const real *rate, Outlook *outlook) {
    for (int j = 0; j < SIZE; j++)
        outlook[j] = (Outlook){REAL(0)};
    UNROLL
    for (int e = 0; e < WATCHED; e++) {
        Outlook *own = &outlook[entry_column[e]];
        int to = entry_row[e];
        if (entry_is_gain[e]) {
            own->births += rate[e] * line->z[to];
        } else if (DISCRETE || to != entry_column[e]) {
            own->moves += rate[e] * line->z[to];
            own->failures += rate[e] * line->x[to];
            own->moving += rate[e];
        } else {
            own->removal += rate[e];
        }
    }
}

INLINE void map_line(Line *line, const real *rate, mask active) {
    Outlook outlook[SIZE];
    real z[SIZE], x[SIZE], unit = power_of_two(line->exponent);
    look_ahead(line, rate, outlook);
    for (int j = 0; j < SIZE; j++) {
        const Outlook *own = &outlook[j];
        real force = unit * own->births;
        if (DISCRETE) {
            real barren = exp_of(-force);
            z[j] = own->births * (force > 1e-17 ? -expm1(-force) / force : REAL(1)) +
                   barren * own->moves;
            x[j] = barren * (max_of(1 - own->moving, REAL(0)) + own->failures);
        } else {
            real total = force + own->moving + own->removal;
            z[j] = total > 0 ? (own->births + own->moves) / total : line->z[j];
            x[j] = total > 0 ? (own->removal + own->failures) / total : line->x[j];
        }
    }
    set_line(line, z, x, active);
}

/* Returns whether a stretch has ended. */
INLINE bool step_pass(Season *season, Line *line, const Task *task, real tolerance) {
    mask moving = season->active & is_ok(season->status) &
                  (season->t > stretch_end(task, season->stretch - 2));
    if (!any_lane(moving))
        return season->stretch--, true;
    real rate[WATCHED + 1];
    season->t -= truth(moving);
    season->steps += truth(moving);
    entries(task, task->in, season->t, task->in, rate);
    map_line(line, rate, moving);
    return false;
}
