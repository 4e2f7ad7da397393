/* What an analysis is given, and where its results go. */

typedef struct {
    real in[INPUTS];  /* everything that depends on the parameters alone */
    scalar tolerance; /* asked of the results */
    scalar goal;      /* what this solve aims at: the tolerance, or less to check another solve */
    int distrustful;  /* take no short cuts: this is the audit */
    global const scalar *cells; /* of the tables */
    global scalar *values, *scales;
    global uchar *statuses;
    size_t stride;
    global void *scratch; /* SCRATCH_BYTES of this work-item's own, kept between launches */
#if QUEUED                /* see queue.cl */
    global const scalar *inputs;
    global const uint2 *places;
    volatile global int *queue; /* the place of the next point */
    uint points;
    bool is_drained;
    uint place[LANES], seat[LANES]; /* of the point in each lane */
#endif
} Task;

/* The error allowed in one step, given the share of the goal that the analysis grants it. */
INLINE real step_tolerance(const Task *task, real share) {
    return max_of(task->goal * share, REAL(OR_SINGLE(1e-16, 1e-10)));
}

/* A result's error is measured against the larger of its size and `scale`. */
INLINE void put_result(const Task *task, size_t slot, real value, real scale, real status) {
    fail_where(&status, !is_number(value), STATUS_INVALID);
    store_lanes(is_ok(status) ? value : NOT_A_NUMBER, task->values + slot * task->stride);
    store_lanes(scale, task->scales + slot * task->stride);
    store_status(status, task->statuses + slot * task->stride);
}
