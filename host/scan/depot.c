#include "scan/depot.h"

#include <stdlib.h>
#include <time.h>

/* Smaller tiles would leave a device's lanes idle. */
enum { SMALLEST_SHARE = 16, FINEST_DIVISION = 16 };

/* Workers may run this far ahead, as they do while a file is synced. */
enum { SPARE_BYTES = 4 << 20 };

void depot_open(Depot *depot) {
    *depot = (Depot){.sharers = 1, .most_waiting = 1};
    pthread_mutex_init(&depot->lock, NULL);
    pthread_cond_init(&depot->for_workers, NULL);
    pthread_cond_init(&depot->for_collector, NULL);
}

void depot_close(Depot *depot) {
    pthread_mutex_lock(&depot->lock);
    depot->is_closed = true;
    pthread_cond_broadcast(&depot->for_workers);
    pthread_mutex_unlock(&depot->lock);
}

void depot_free(Depot *depot) {
    for (Parcel *parcel = NULL; (parcel = depot_collect(depot, 0));)
        free(parcel);
    free(depot->todo);
    pthread_cond_destroy(&depot->for_workers);
    pthread_cond_destroy(&depot->for_collector);
    pthread_mutex_destroy(&depot->lock);
}

void depot_expect(Depot *depot, size_t workers, size_t sharers) {
    pthread_mutex_lock(&depot->lock);
    depot->most_waiting = workers + 1;
    depot->sharers = sharers;
    pthread_mutex_unlock(&depot->lock);
}

void depot_add(Depot *depot, Stretch points) {
    if (!points.count)
        return;
    pthread_mutex_lock(&depot->lock);
    depot->todo = reallocate(depot->todo, depot->todo_count + 1, sizeof(Stretch));
    depot->todo[depot->todo_count++] = points;
    depot->left += points.count;
    pthread_cond_broadcast(&depot->for_workers);
    pthread_mutex_unlock(&depot->lock);
}

size_t depot_left(Depot *depot) {
    pthread_mutex_lock(&depot->lock);
    size_t left = depot->left;
    pthread_mutex_unlock(&depot->lock);
    return left;
}

static size_t fair_share(const Depot *depot, size_t wanted) {
    size_t share = depot->sharers > 1 ? depot->left / (3 * depot->sharers) : wanted;
    share = share > wanted / FINEST_DIVISION ? share : wanted / FINEST_DIVISION;
    share = share > SMALLEST_SHARE ? share : SMALLEST_SHARE;
    return share < wanted ? share : wanted;
}

static bool is_full(const Depot *depot) {
    return depot->tiles_waiting >= depot->most_waiting && depot->bytes_waiting >= SPARE_BYTES;
}

Stretch depot_take(Depot *depot, size_t wanted, bool waits) {
    Stretch taken = {0};
    pthread_mutex_lock(&depot->lock);
    while (waits && !depot->is_closed && (!depot->left || is_full(depot)))
        pthread_cond_wait(&depot->for_workers, &depot->lock);
    if (depot->left && !depot->is_closed) {
        Stretch *next = &depot->todo[depot->todo_count - 1];
        taken = (Stretch){next->first, block_length(0, next->count, fair_share(depot, wanted))};
        *next = (Stretch){next->first + taken.count, next->count - taken.count};
        depot->todo_count -= next->count == 0;
        depot->left -= taken.count;
    }
    pthread_mutex_unlock(&depot->lock);
    return taken;
}

void depot_leave(Depot *depot, Parcel *parcel) {
    pthread_mutex_lock(&depot->lock);
    *(depot->oldest ? &depot->newest->next : &depot->oldest) = parcel;
    depot->newest = parcel;
    depot->tiles_waiting += parcel->slip.kind == PARCEL_TILE;
    depot->bytes_waiting += parcel->slip.size;
    pthread_cond_signal(&depot->for_collector);
    pthread_mutex_unlock(&depot->lock);
}

static struct timespec time_after(double seconds) {
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    long nanoseconds = time.tv_nsec + (long)(1e9 * seconds);
    return (struct timespec){time.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
}

Parcel *depot_collect(Depot *depot, double seconds) {
    struct timespec deadline = time_after(seconds);
    pthread_mutex_lock(&depot->lock);
    while (!depot->oldest && seconds > 0 &&
           pthread_cond_timedwait(&depot->for_collector, &depot->lock, &deadline) == 0)
        continue;
    Parcel *parcel = depot->oldest;
    if (parcel) {
        depot->oldest = parcel->next;
        if (is_full(depot))
            pthread_cond_broadcast(&depot->for_workers);
        depot->tiles_waiting -= parcel->slip.kind == PARCEL_TILE;
        depot->bytes_waiting -= parcel->slip.size;
    }
    pthread_mutex_unlock(&depot->lock);
    return parcel;
}
