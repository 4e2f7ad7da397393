/* The rates of a branching process over a period, as polynomials. A sweep records them going
 * forward, which is the only stable way along a disease-free orbit, and passes replay them going
 * backward. */

#define MOST_PIECES (STIFF ? 4096 : USUAL_PIECES)

/* One step of all lanes, in which entry e is the polynomial from term[entry_place[e]], per span. Or
 * an event, with its jumps as the terms, and the length 1 where it happens. */
typedef struct {
    real length, span, term[TERMS + JUMPS + 1];
    int event; /* or -1 */
} Piece;

typedef struct {
    int count;
    Piece piece[MOST_PIECES + 1];
} Record;

#define SCRATCH_BYTES sizeof(Record)
#define RECORD ((global Record *)task->scratch)

INLINE global Piece *new_piece(Sweep *sweep, const Task *task, real length, int event) {
    fail_where(&sweep->status, RECORD->count == MOST_PIECES ? sweep->moving : NO_LANES,
               STATUS_STEP_LIMIT);
    global Piece *piece = &RECORD->piece[RECORD->count];
    RECORD->count += RECORD->count < MOST_PIECES && any_lane(length > 0);
    piece->length = length;
    piece->span = sweep->clock.span;
    piece->event = event;
    return piece;
}

/* A small share of the areas is kept, as the size below which a rate need not be followed. */
static void record_step(Sweep *sweep, const SweepStep *step, const Task *task) {
    global Piece *piece = new_piece(sweep, task, sweep->moving ? step->length : REAL(0), -1);
    for (int e = 0; e < WATCHED; e++) {
        for (int k = 0; k <= (entry_varies[e] ? ORDER : 0); k++)
            piece->term[entry_place[e] + k] = step->entry[e][k];
        real area = piece->length * abs_of(step->entry[e][0]);
        sweep->area[e] = sweep->moving ? max_of(sweep->area[e], 1e-6 * area) : sweep->area[e];
        fail_where(&sweep->status, sweep->moving & !is_number(area), STATUS_INVALID);
    }
}

static void record_event(Sweep *sweep, const real *jump, int event, mask happens,
                         const Task *task) {
    global Piece *piece = new_piece(sweep, task, truth(happens), event);
    for (int p = 0; p < JUMPS; p++)
        piece->term[p] = jump[p];
}

/* The chance that an event turns a case of each column's type into each row's. */
static void event_matrix(global const Piece *piece, Matrix m, real *kept) {
    EACH_ENTRY (j, i)
        m[j][i] = i == j;
    for (int p = 0; p < JUMPS; p++)
        if (jump_event[p] == piece->event)
            m[jump_column[p]][jump_row[p]] = piece->term[p];
    for (int j = 0; j < SIZE; j++) {
        kept[j] = 0;
        for (int i = 0; i < SIZE; i++)
            kept[j] += m[j][i];
    }
}

static void note_event(Ties *ties, global const Piece *piece, real *status) {
    Matrix m;
    real kept[SIZE];
    mask happens = piece->length > 0;
    event_matrix(piece, m, kept);
    EACH_ENTRY (j, i) {
        fail_where(status, happens & !((m[j][i] >= 0) & (kept[j] < 1 + 1e-14)), STATUS_INVALID);
        if (i != j || any_lane(happens & (kept[j] < 1 - 1e-14)))
            note_entry(ties, i, j, false, happens & (i == j ? kept[j] < 1 - 1e-14 : m[j][i] > 0));
    }
}

/* Returns the area under all rates, roughly. */
static real note_pieces(const Task *task, Ties *ties, real *status) {
    real total = 0;
    for (global const Piece *piece = RECORD->piece; piece < RECORD->piece + RECORD->count;
         piece++) {
        if (JUMPS && piece->event >= 0)
            note_event(ties, piece, status);
        for (int e = 0; piece->event < 0 && e < WATCHED; e++) {
            real size = 0;
            for (int k = entry_varies[e] ? ORDER : 0; k >= 0; k--)
                size = size * piece->length + abs_of(piece->term[entry_place[e] + k]);
            mask is_there = (piece->length > 0) & (size > 0);
            note_entry(ties, entry_row[e], entry_column[e], entry_is_gain[e], is_there);
            total += is_there ? size * piece->length : REAL(0);
        }
    }
    return total;
}

/* The rates as series backward from `s`, in units of `ratio` spans. */
INLINE void replay_rates(global const Piece *piece, real s, real ratio, Series *rate) {
    UNROLL
    for (int e = 0; e < WATCHED; e++) {
        real *a = rate[e], factor = ratio;
        const int order = entry_varies[e] ? ORDER : 0;
        UNROLL
        for (int k = 0; k <= order; k++)
            a[k] = piece->term[entry_place[e] + k];
        for (int k = 0; k <= order; k++, factor *= -ratio) {
            for (int j = order - 1; j >= k; j--)
                a[j] += s * a[j + 1];
            a[k] *= factor;
        }
    }
}
