/* The entry point of every analysis. An analysis supplies its state, Work, and three functions:
 * begin(), which finds it zeroed, advance(), which does about one step and says whether all lanes
 * are done, and finish(). A launch does a bounded number of rounds and saves unfinished work, so
 * that it stays short. */

#ifndef SCRATCH_BYTES
#define SCRATCH_BYTES 0
#endif

typedef struct {
    Work work;
    scalar16 scratch[SCRATCH_BYTES / sizeof(scalar16) + 1];
} Saved;

/* Mesa's CPU drivers end every loop after one turn, once a launch has made 65,535 turns in all. So
 * the mark is reached by a loop, which then stops short of it. */
INLINE void leave_mark(volatile global int *mark, int reached) {
    for (*mark = PROGRESS_CUT + 2; *mark > reached;)
        *mark -= 1;
}

/* Not inlined, because PoCL compiles an entry point three times over. */
APART void solve_item(size_t item, global const scalar *inputs, global const uint2 *places,
                      global const scalar *cells, global Saved *saved, global int *progress,
                      global scalar *values, global scalar *scales, global uchar *statuses,
                      uint items, int rounds, scalar tolerance, scalar goal, int distrustful,
                      uint points) {
    size_t first = QUEUED ? 0 : item * LANES;

    Task task;
    /* A place is an offset, and 0 if all points share the input or else 1. */
    UNROLL
    for (int i = 0; i < INPUTS; i++)
        task.in[i] = load_lanes(inputs + places[i].x + places[i].y * first);
    task.tolerance = tolerance;
    task.goal = goal;
    task.distrustful = distrustful;
    task.cells = cells;
    task.values = values + first;
    task.scales = scales + first;
    task.statuses = statuses + first;
    task.stride = (size_t)(points + LANES - 1) / LANES * LANES;
    task.scratch = saved[item].scratch;
#if QUEUED
    task.inputs = inputs;
    task.places = places;
    task.queue = progress + items;
    task.points = points;
    task.is_drained = false;
#endif

#ifdef TAPES
    if (progress[item] == PROGRESS_NEW)
        set_up_tapes(&task);
#endif
    Work work;
    if (progress[item] == PROGRESS_NEW) {
        work = (Work){0};
        begin(&work, &task);
    } else {
        work = saved[item].work;
#if QUEUED
        resume(&work, &task);
#endif
    }
    bool done = false;
    for (int round = 0; round < rounds && !done; round++)
        done = advance(&work, &task);
    if (done)
        finish(&work, &task);
    else
        saved[item].work = work;
    leave_mark(progress + item, done ? PROGRESS_DONE : PROGRESS_SAVED);
}

kernel void solve(global const scalar *inputs, global const uint2 *places,
                  global const scalar *cells, global Saved *saved, global int *progress,
                  global scalar *values, global scalar *scales, global uchar *statuses, uint items,
                  int rounds, scalar tolerance, scalar goal, int distrustful, uint points) {
    size_t item = get_global_id(0);
    /* PoCL would give a few items all to one thread. So there are more, and the first to run work.
     */
    if (QUEUED && items > 0)
        item = atomic_inc(progress + items + 1);
    if (items == 0 && item == 0)
        progress[0] = sizeof(Saved); /* the host asks how much room `saved` needs */
    if (item < items && progress[item] < PROGRESS_DONE)
        solve_item(item, inputs, places, cells, saved, progress, values, scales, statuses, items,
                   rounds, tolerance, goal, distrustful, points);
}
