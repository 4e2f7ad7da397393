/* Passes of line.cl in continuous time, through the pieces of record.cl. */

#define MOST_TAYLOR_AREA 2e5 /* beyond it, Rosenbrock steps are the faster way */

typedef struct {
    Sweep sweep;
    int first[STRETCHES + 1]; /* piece of each stretch */
    int stretch, piece;
    real s, width; /* in the piece; and of the next step, in time */
    real status, steps;
    mask active;
} Season;

static void begin_season(Season *season, const Task *task) {
    begin_sweep(&season->sweep, task);
    season->sweep.moving = NO_LANES;
    season->stretch = RECORD->count = 0;
    season->status = STATUS_OK;
    season->steps = 0;
}

/* Returns whether it is done. */
INLINE bool study_season(Season *season, const Task *task, Ties *ties) {
    Sweep *sweep = &season->sweep;
    if (any_lane(sweep->moving)) {
        sweep_step(sweep, task, REAL(1), step_tolerance(task, REAL(1e-6)), true);
        return false;
    }
    season->first[season->stretch] = RECORD->count;
    if (season->stretch < STRETCHES) {
        real stop = stretch_end(task, season->stretch++);
        extend_sweep(sweep, stop > sweep->clock.t, stop);
        return false;
    }
    real area = note_pieces(task, ties, &sweep->status);
    fail_where(&sweep->status, STIFF ? NO_LANES : area > MOST_TAYLOR_AREA, STATUS_STEP_LIMIT);
    season->status = sweep->status;
    return true;
}

INLINE void start_pass(Season *season, const Task *task, int stretches, mask active) {
    season->stretch = stretches;
    season->piece = season->first[stretches];
    season->s = 0;
    season->width = task->in[IN_QUICKEST];
    season->active = active;
}

static void undo_event(Line *line, global const Piece *piece, mask active) {
    Matrix m;
    real z[SIZE], x[SIZE];
    event_matrix(piece, m, x);
    for (int j = 0; j < SIZE; j++) {
        z[j] = 0;
        x[j] = max_of(1 - x[j], REAL(0));
    }
    EACH_ENTRY (j, i) {
        z[j] += m[j][i] * line->z[i];
        x[j] += m[j][i] * line->x[i];
    }
    set_line(line, z, x, active & (piece->length > 0));
}

INLINE void step_back(Season *season, Line *line, global const Piece *piece, real tolerance,
                      mask moving) {
    Series rate[WATCHED + 1];
    real wanted = season->width / piece->span, ratio = min_of(wanted, season->s), possible;
    real left = season->s / ratio;
    replay_rates(piece, season->s, ratio, rate);
    UNROLL
    for (int e = 0; e < WATCHED; e++) {
        real noise = entry_varies[e] ? 1e-9 *
                                           (abs_of(piece->term[entry_place[e]]) +
                                            abs_of(piece->term[entry_place[e] + 1]) +
                                            abs_of(piece->term[entry_place[e] + 2])) *
                                           ratio
                                     : REAL(0);
        fail_where(&season->status, moving & !(rate[e][0] >= -noise), STATUS_INVALID);
    }
    real length = step_line(line, rate, left, tolerance, moving, &possible);
    real width = ratio * piece->span * clamp_of(possible, REAL(1e-2), REAL(8));
    width = (ratio < wanted) & (possible > 1) ? max_of(width, season->width) : width;
    season->width = moving ? width : season->width;
    season->s = !moving ? season->s : length < left ? season->s - length * ratio : REAL(0);
    season->steps += truth(moving);
}

/* Returns whether a stretch has ended. */
INLINE bool step_pass(Season *season, Line *line, const Task *task, real tolerance) {
    mask active = season->active & is_ok(season->status);
    if (!any_lane(active & (season->s > 0))) {
        if (season->piece == season->first[season->stretch - 1])
            return season->stretch--, true;
        global const Piece *piece = &RECORD->piece[--season->piece];
        season->s = piece->event < 0 ? piece->length : REAL(0);
        if (JUMPS && piece->event >= 0)
            undo_event(line, piece, active);
    }
    if (any_lane(active & (season->s > 0)))
        step_back(season, line, &RECORD->piece[season->piece], tolerance, active & (season->s > 0));
    return false;
}
