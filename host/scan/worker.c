#include "scan/worker.h"

#include "base/number.h"
#include "scan/precision.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_SHARED_TILE = 256, STACK_BYTES = 64 << 20 };

/* Tiles grow until they take this long, so that progress shows and little is lost to a kill. */
static const double tile_seconds = 0.5;
/* A device gets a second worker, to prepare one tile while it computes another, if it waits for the
 * host for this share of the time and there is enough time left to pay for starting one. */
static const double idle_share = 0.08, partner_seconds = 0.15;

Worker *worker_new(Arena *arena, const Workshop *shop, const char *choice, int device_number) {
    Worker *worker = NEW(arena, Worker, 1);
    worker->shop = shop;
    worker->device_number = device_number;
    worker->job = &worker->own_job;
    worker->bench = (Bench){.device = &worker->device, .choice = choice};
    worker->tile_size = FIRST_SHARED_TILE;
    return worker;
}

bool worker_borrow(Worker *worker, Job *job, const Bench *bench, const char *choice) {
    engine_close(&worker->engine);
    worker->job = job;
    worker->bench = *bench;
    worker->bench.choice = choice;
    worker->is_open = engine_open(&worker->engine, worker->job, &worker->bench);
    worker->has_failed = !worker->is_open;
    worker->error = *bench->error;
    return worker->is_open;
}

void worker_free(Worker *worker) {
    engine_close(&worker->engine);
    job_free(&worker->own_job);
    device_close(worker->device);
}

/* The job's warnings have been given already. */
static bool open_worker(Worker *worker) {
    if (!worker->is_open) {
        worker->is_open = job_prepare(worker->job, worker->shop->scan, NULL, &worker->error);
        worker->job->listener = &worker->shop->notes;
        worker->is_open =
            worker->is_open && engine_open(&worker->engine, worker->job, &worker->bench);
    }
    return worker->is_open;
}

/* FLOQSCAN_TILE lets tests show that no result depends on it. */
static size_t fitting_tile(const Engine *engine, size_t size) {
    const char *text = getenv("FLOQSCAN_TILE");
    size_t asked = text ? strtoul(text, NULL, 10) : 0, least = device_width(*engine->bench->device);
    size = size > least ? size : least;
    size = asked && asked < size ? asked : size;
    return size < engine->capacity ? size : engine->capacity;
}

static void deliver(Worker *worker, Stretch points) {
    const Workshop *shop = worker->shop;
    if (!worker->is_announced)
        depot_leave(shop->depot,
                    parcel_of_text(PARCEL_DEVICE, engine_device_name(&worker->engine)));
    worker->is_announced = true;
    Parcel *parcel = parcel_new(PARCEL_TILE, points, tile_bytes(shop->layout, points.count));
    parcel->slip.device = worker->device_number;
    tile_pack(shop->layout, points.count, worker->engine.blocks, parcel->contents);
    depot_leave(shop->depot, parcel);
}

/* A partner would have to repeat the solves that this worker remembers. */
static void consider_partner(Worker *worker) {
    const Engine *engine = &worker->engine;
    double left =
        (double)depot_left(worker->shop->depot) * worker->seconds / (double)worker->points;
    double repeated = 0;
    for (int s = 0; !is_study(&worker->shop->layout->design) && s < engine->job->plan.solves.count;
         s++)
        repeated += engine->states[s].memos[IN_DOUBLE] ? engine->states[s].seconds : 0;
    double idle = 1 - worker->device_seconds / worker->seconds;
    bool is_settled = worker->seconds > partner_seconds / 5,
         lasts = left > partner_seconds || worker->seconds > 4 * partner_seconds;
    if (is_settled && lasts && idle > idle_share &&
        idle * (left + worker->seconds) > 2 * repeated) {
        worker->may_have_partner = false;
        worker->wants_partner = true;
    }
}

static bool compute_stretch(Worker *worker, Stretch points) {
    Engine *engine = &worker->engine;
    Device *device = *worker->bench.device;
    double began = clock_seconds(), busy = device ? device_effort(device)->busy_seconds : 0;
    engine->count = points.count;
    for (size_t i = 0; i < points.count; i++)
        engine->points[i] = share_point(&engine->job->share, points.first + i);
    if (!compute_outputs(engine))
        return false;
    if (worker->shop->auditor)
        auditor_keep(worker->shop->auditor, engine, points.first);
    deliver(worker, points);
    double seconds = clock_seconds() - began;
    worker->points += points.count;
    worker->seconds += seconds;
    worker->device_seconds += device ? device_effort(device)->busy_seconds - busy : 0;
    if (seconds * (double)worker->tile_size < tile_seconds / 2 * (double)points.count)
        worker->tile_size = fitting_tile(engine, 4 * worker->tile_size);
    if (worker->may_have_partner)
        consider_partner(worker);
    return true;
}

void warn_of_failed_device(const Notes *notes, const Error *error) {
    note(notes, "warning: %s\nAny other devices take over its work.", error->message);
}

static void report_failure(Worker *worker) {
    if (worker->error.kind == ERROR_STOPPED)
        return;
    if (worker->shop->has_other_devices)
        warn_of_failed_device(&worker->shop->notes, &worker->error);
    worker->has_failed = true;
}

bool worker_do_tile(Worker *worker, bool waits) {
    Depot *depot = worker->shop->depot;
    Stretch points = depot_take(depot, worker->tile_size, waits);
    if (!points.count || compute_stretch(worker, points))
        return points.count > 0;
    depot_add(depot, points);
    report_failure(worker);
    return false;
}

static void *work(void *argument) {
    Worker *worker = argument;
    if (!open_worker(worker)) {
        report_failure(worker);
        return NULL;
    }
    worker->tile_size = fitting_tile(&worker->engine, worker->tile_size);
    while (worker_do_tile(worker, true))
        continue;
    return NULL;
}

/* Drivers compile on the calling thread, and want more stack than some systems give one. */
static void start_thread(Worker *worker) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    int code = pthread_create(&worker->thread, &attributes, work, worker);
    pthread_attr_destroy(&attributes);
    worker->is_running = code == 0;
    if (code != 0) {
        error_set(&worker->error, ERROR_SYSTEM, "cannot start a thread: %s", strerror(code));
        report_failure(worker);
    }
}

/* It keeps its own device and choice. */
static void report_to(Worker *worker, Bench bench, const Notes *listener) {
    bench.device = worker->bench.device;
    bench.choice = worker->bench.choice;
    worker->bench = bench;
    worker->job->listener = listener;
}

static int is_closed(size_t done, size_t total, void *depot) {
    (void)done;
    (void)total;
    return ((Depot *)depot)->is_closed;
}

void worker_start(Worker *worker) {
    const Workshop *shop = worker->shop;
    report_to(worker, (Bench){NULL, is_closed, shop->depot, &shop->notes, &worker->error, NULL},
              &shop->notes);
    worker->is_threadless = device_is_threadbound(*worker->bench.device);
    if (worker->is_threadless) {
        worker->may_have_partner = false;
        worker->tile_size = fitting_tile(&worker->engine, worker->tile_size);
    } else if (!worker->has_failed) {
        start_thread(worker);
    }
}

void worker_join(Worker *worker) {
    if (worker->is_running)
        pthread_join(worker->thread, NULL);
    worker->is_running = false;
}

Engine *worker_lend(Worker *worker, const Bench *bench, const Notes *listener) {
    report_to(worker, *bench, listener);
    return &worker->engine;
}
