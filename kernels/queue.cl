/* If QUEUED, a work-item has no points of its own, but takes them one by one from those of the
 * whole launch. */
#if QUEUED

/* With this many, one of two kinds of point can always fill the lanes. */
#define SEATS (2 * LANES - 1)

static bool take_from_queue(Task *task, uint *place) {
    if (!task->is_drained)
        *place = atomic_inc(task->queue);
    task->is_drained = task->is_drained || *place >= task->points;
    return !task->is_drained;
}

static void load_point(Task *task, int lane, uint place) {
    task->place[lane] = place;
    for (int i = 0; i < INPUTS; i++)
        if (task->places[i].y)
            LANE(task->in[i], lane) = task->inputs[task->places[i].x + place];
}

#endif
