/* A branching process of SIZE types. y is the chance that the line of one case of each type is
 * still alive at some later date. It is solved backward from that date, a pass over a period at a
 * time.
 *
 * An entry is a birth if entry_is_gain. Otherwise its column's type moves to its row's; in
 * continuous time, one on the diagonal is a removal. */

#define CERTAIN 1e300 /* the log odds of y = 1 */

/* y = z*2^exponent, since it falls far below any double in a long bad season. x = 1 - y is kept
 * too, and the smaller of the two is the accurate one. */
typedef struct {
    real z[SIZE], x[SIZE], exponent;
} Line;

/* Sets of types as bits, for the entries that are not zero at this point. */
typedef struct {
    mask moves[SIZE], reaches[SIZE]; /* by moves alone, and by births too */
    mask mortal, fertile;
} Ties;

INLINE mask bit_where(mask condition, int type) {
    return condition ? (mask)(1L << type) : NO_LANES;
}

INLINE mask has_type(mask set, int type) {
    return (set & (1L << type)) != 0;
}

INLINE void note_entry(Ties *ties, int row, int column, bool is_birth, mask is_there) {
    ties->reaches[column] |= bit_where(is_there, row);
    if (is_birth)
        ties->fertile |= bit_where(is_there, column);
    else if (row != column)
        ties->moves[column] |= bit_where(is_there, row);
    else if (!DISCRETE)
        ties->mortal |= bit_where(is_there, column);
}

static void close_ties(Ties *ties) {
    for (int j = 0; j < SIZE; j++) {
        ties->moves[j] |= 1L << j;
        ties->reaches[j] |= 1L << j;
    }
    for (int k = 0; k < SIZE; k++)
        for (int j = 0; j < SIZE; j++) {
            ties->moves[j] |= has_type(ties->moves[j], k) ? ties->moves[k] : NO_LANES;
            ties->reaches[j] |= has_type(ties->reaches[j], k) ? ties->reaches[k] : NO_LANES;
        }
}

/* Takes new values where `active`. */
INLINE void set_line(Line *line, const real *z, const real *x, mask active) {
    real unit = power_of_two(line->exponent), inverse = 1 / max_of(unit, REAL(TINY));
    real kept[SIZE], largest = 0;
    UNROLL
    for (int j = 0; j < SIZE; j++) {
        mask is_likely = unit * z[j] > 0.5;
        real failure = is_likely ? max_of(REAL(0), x[j]) : 1 - unit * z[j];
        kept[j] = is_likely ? (1 - failure) * inverse : z[j] < TINY ? REAL(0) : z[j];
        largest = max_of(largest, kept[j]);
        line->x[j] = active ? failure : line->x[j];
    }
    real shift = largest > 0 ? exponent_of(largest) : REAL(0);
    line->exponent += active ? shift : REAL(0);
    UNROLL
    for (int j = 0; j < SIZE; j++)
        line->z[j] = active ? kept[j] * power_of_two(-shift) : line->z[j];
}

INLINE real log_odds(const Line *line, int j) {
    real odds = log(line->z[j] / line->x[j]) + line->exponent * M_LN2;
    return line->z[j] == 0 ? REAL(-CERTAIN) : line->x[j] == 0 ? REAL(CERTAIN) : odds;
}

static void line_from_odds(Line *line, const real *odds) {
    real highest = -ENDLESS;
    for (int j = 0; j < SIZE; j++)
        highest = max_of(highest, odds[j]);
    line->exponent = highest > -CERTAIN ? floor(min_of(highest, REAL(0)) * M_LOG2E) : REAL(0);
    for (int j = 0; j < SIZE; j++) {
        real small = exp_of(-abs_of(odds[j])), large = 1 / (1 + small);
        line->z[j] = exp_of(min_of(odds[j], REAL(0)) - line->exponent * M_LN2) * large;
        line->x[j] = odds[j] > 0 ? small * large : large;
    }
}

/* A part of the process that has underflowed beside the rest could have grown again. */
INLINE mask has_lost_types(const Line *line, const Ties *ties) {
    mask is_faint = NO_LANES, lost = NO_LANES;
    UNROLL
    for (int j = 0; j < SIZE; j++)
        is_faint |= (line->z[j] > 0) & (line->z[j] < 1e-250);
    for (int j = 0; j < SIZE && any_lane(is_faint); j++) {
        real largest = 0;
        for (int i = 0; i < SIZE; i++)
            largest = has_type(ties->reaches[j], i) ? max_of(largest, line->z[i]) : largest;
        lost |= (largest > 0) & (largest < 1e-250) & ((ties->reaches[j] & ties->fertile) != 0);
    }
    return lost;
}

/* A pass goes back through stretches. With KNOTS they divide the period evenly. Without, the first
 * ends at the horizon, less its whole periods. */
#define STRETCHES (KNOTS ? KNOTS : 2)

INLINE real stretch_end(const Task *task, int stretch) {
    real period = task->in[IN_PERIOD], lead = task->in[IN_LEAD];
    real length = KNOTS          ? period * ((stretch + 1.0) / STRETCHES)
                  : stretch < 0  ? REAL(0)
                  : stretch == 0 ? lead
                                 : (task->in[IN_LAPS] > 0 ? period : lead);
    return task->in[IN_ORIGIN] + length;
}
