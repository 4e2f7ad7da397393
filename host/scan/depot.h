/* Where the threads of a run meet: workers take points from it, and leave parcels there. */
#pragma once

#include "scan/parcel.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t for_workers, for_collector;
    Stretch *todo; /* the next is last */
    size_t todo_count, left;
    size_t sharers; /* how many take points, here and elsewhere */
    Parcel *oldest, *newest;
    size_t tiles_waiting, most_waiting, bytes_waiting;
    atomic_bool is_closed;
} Depot;

void depot_open(Depot *depot);
void depot_close(Depot *depot); /* wakes all that wait; nothing more is taken */
void depot_free(Depot *depot);

void depot_expect(Depot *depot, size_t workers, size_t sharers);

void depot_add(Depot *depot, Stretch points); /* these are taken next */
size_t depot_left(Depot *depot);

/* At most `wanted` points, and towards the end fewer, so that all finish together. None if there
 * are none, or for one who `waits`, once the depot is closed. */
Stretch depot_take(Depot *depot, size_t wanted, bool waits);

void depot_leave(Depot *depot, Parcel *parcel);

/* The oldest parcel, or null if none comes within the time. */
Parcel *depot_collect(Depot *depot, double seconds);
