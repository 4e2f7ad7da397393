/* Follows a trajectory in short laps until it all but closes. It is compared with itself at the
 * peaks of its first state, of which a cycle may have several. */

#define KEPT_PEAKS 4
#define MOST_PEAKS 80
#define MOST_SHORT_LAPS 6000
#define PEAK_HALVINGS 14

enum { APPROACH_GOES_ON, APPROACH_CLOSED, APPROACH_FAILED };

typedef struct {
    Vector x, speed;
    double date;
} Spot;

typedef struct {
    Spot here, ahead;      /* while a peak is being placed, it lies between these */
    Spot peak[KEPT_PEAKS]; /* the newest first */
    Vector low, high;      /* since the last peak */
    double stride, first_stride, period;
    int laps, peaks, halvings;
} Approach;

static void start_approach(Approach *approach, Course *course, const double *x, double stride) {
    *approach = (Approach){.stride = stride, .first_stride = stride};
    *course = (Course){WITH_TANGENT, .length = stride, .tolerance = 1e-8};
    for (int i = 0; i < SIZE; i++) {
        approach->here.x[i] = approach->low[i] = approach->high[i] = course->x[i] = x[i];
        course->tangent[i] = 1;
    }
}

static bool closes_at_peak(Approach *approach, const double *scale) {
    const Spot *peak = &approach->ahead;
    for (int k = min(approach->peaks, KEPT_PEAKS) - 1; k >= 0; k--) {
        bool is_near = true;
        for (int i = 0; i < SIZE; i++)
            is_near &= fabs(peak->x[i] - approach->peak[k].x[i]) <=
                       1e-3 * (approach->high[i] - approach->low[i]) + 1e-9 * scale[i];
        approach->period = is_near ? peak->date - approach->peak[k].date : approach->period;
    }
    for (int k = KEPT_PEAKS - 1; k >= 0; k--)
        approach->peak[k] = k ? approach->peak[k - 1] : *peak;
    for (int i = 0; i < SIZE; i++)
        approach->low[i] = approach->high[i] = peak->x[i];
    approach->peaks++;
    return approach->period > 0;
}

/* The next lap should change the velocity by about a third. */
static void move_on(Approach *approach, const Spot *next, const double *scale) {
    double change = 0, size = 0;
    for (int i = 0; i < SIZE; i++) {
        change += fabs(next->speed[i] - approach->here.speed[i]) / scale[i];
        size += (fabs(next->speed[i]) + fabs(approach->here.speed[i])) / scale[i];
        approach->low[i] = min(approach->low[i], next->x[i]);
        approach->high[i] = max(approach->high[i], next->x[i]);
    }
    approach->stride *= change <= 1e-13 * size ? 0 : clamp(0.15 * size / change, 0.3, 1.5);
    approach->here = *next;
}

static int end_short_lap(Approach *approach, Course *course, const Lap *lap, const double *speed,
                         const double *scale) {
    Spot end = {.date = approach->here.date + course->length};
    for (int i = 0; i < SIZE; i++) {
        end.x[i] = lap->end[i];
        end.speed[i] = speed[i];
    }
    bool has_passed = approach->here.speed[0] > 0 && !(end.speed[0] > 0);
    if (has_passed || approach->halvings > 0) {
        *(has_passed ? &approach->ahead : &approach->here) = end;
        approach->halvings = approach->halvings ? approach->halvings - 1 : PEAK_HALVINGS;
        if (approach->halvings == 0 && closes_at_peak(approach, scale))
            return APPROACH_CLOSED;
        approach->here = approach->halvings ? approach->here : approach->ahead;
    } else {
        move_on(approach, &end, scale);
    }
    course->length =
        approach->halvings ? 0.5 * (approach->ahead.date - approach->here.date) : approach->stride;
    for (int i = 0; i < SIZE; i++)
        course->x[i] = approach->here.x[i];
    bool is_lost = lap->status != STATUS_OK || ++approach->laps > MOST_SHORT_LAPS ||
                   approach->peaks > MOST_PEAKS || !(course->length > 0) ||
                   approach->here.date > 1e7 * approach->first_stride;
    return is_lost ? APPROACH_FAILED : APPROACH_GOES_ON;
}
