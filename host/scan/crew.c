#include "scan/crew.h"

#include "base/number.h"
#include "scan/precision.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_TILE = 1024, FIRST_SHARED_TILE = 256, STACK_BYTES = 64 << 20 };

/* Tiles grow until they take this long, so that progress shows and little is lost to a kill. */
static const double tile_seconds = 0.5;

/* A device gets a second worker, to prepare one tile while it computes another, if it waits for the
 * host for this share of the time and there is enough time left to pay for starting one. */
static const double idle_share = 0.08, partner_seconds = 0.15;

struct Worker {
    Crew *crew;
    int device_number;
    Device *device;
    Job own_job, *job;
    Bench bench;
    Error error;
    Engine engine;
    pthread_t thread;
    bool is_open, is_running, is_announced, may_have_partner;
    bool is_threadless; /* it works whenever the caller would wait */
    atomic_bool has_failed, wants_partner;
    atomic_size_t tile_size;
    size_t points;
    double seconds, device_seconds;
};

static void pass_note(const char *text, void *crew) {
    depot_leave(&((Crew *)crew)->depot, parcel_of_text(PARCEL_NOTE, text));
}

static int is_closed(size_t done, size_t total, void *crew) {
    (void)done;
    (void)total;
    return ((Crew *)crew)->depot.is_closed;
}

static Worker *add_worker(Crew *crew, const char *choice, int device_number) {
    Worker *worker = NEW(&crew->arena, Worker, 1);
    worker->crew = crew;
    worker->device_number = device_number;
    worker->job = &worker->own_job;
    worker->bench = (Bench){&worker->device, is_closed, crew, &crew->notes, &worker->error, choice};
    worker->tile_size = FIRST_SHARED_TILE;
    PUSH(&crew->arena, crew->workers, worker);
    return worker;
}

/* The job's warnings have been given already. */
static bool open_worker(Worker *worker) {
    if (!worker->is_open) {
        worker->is_open = job_prepare(worker->job, worker->crew->job->scan, NULL, &worker->error);
        worker->job->listener = &worker->crew->notes;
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
    Crew *crew = worker->crew;
    if (!worker->is_announced)
        depot_leave(&crew->depot,
                    parcel_of_text(PARCEL_DEVICE, engine_device_name(&worker->engine)));
    worker->is_announced = true;
    Parcel *parcel = parcel_new(PARCEL_TILE, points, tile_bytes(crew->layout, points.count));
    parcel->slip.device = worker->device_number;
    tile_pack(crew->layout, points.count, worker->engine.blocks, parcel->contents);
    depot_leave(&crew->depot, parcel);
}

/* A partner would have to repeat the solves that this worker remembers. */
static void consider_partner(Worker *worker) {
    const Engine *engine = &worker->engine;
    double left =
        (double)depot_left(&worker->crew->depot) * worker->seconds / (double)worker->points;
    double repeated = 0;
    for (int s = 0; !is_study(&worker->crew->layout->design) && s < engine->job->plan.solves.count;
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
    if (worker->crew->auditor)
        auditor_keep(worker->crew->auditor, engine, points.first);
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

static void report_failure(Worker *worker) {
    if (worker->crew->devices + worker->crew->outsiders > 1 || worker->crew->is_rank)
        note(&worker->crew->notes, "warning: %s\nAny other devices take over its work.",
             worker->error.message);
    worker->has_failed = true;
}

/* Returns whether it did one. */
static bool work_on_tile(Worker *worker, bool waits) {
    Depot *depot = &worker->crew->depot;
    Stretch points = depot_take(depot, worker->tile_size, waits);
    if (!points.count || compute_stretch(worker, points))
        return points.count > 0;
    depot_add(depot, points);
    if (worker->error.kind != ERROR_STOPPED)
        report_failure(worker);
    return false;
}

static void *work(void *argument) {
    Worker *worker = argument;
    if (!open_worker(worker)) {
        if (worker->error.kind != ERROR_STOPPED)
            report_failure(worker);
        return NULL;
    }
    worker->tile_size = fitting_tile(&worker->engine, worker->tile_size);
    while (work_on_tile(worker, true))
        continue;
    return NULL;
}

/* Drivers compile on the calling thread, and want more stack than some systems give one. */
static void start_worker(Worker *worker) {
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

static bool has_driver(const Job *job) {
    for (int s = 0; s < job->plan.solves.count; s++)
        if (job->plan.solves.items[s].recipe.source && job->plan.solves.items[s].recipe.drive)
            return true;
    return false;
}

/* On the calling thread, with its job and the session's device, which keeps its kernels. */
static bool open_first(Crew *crew, const char *choice) {
    Worker *worker = crew->workers.count ? crew->workers.items[0] : add_worker(crew, choice, 0);
    engine_close(&worker->engine);
    worker->job = crew->job;
    worker->bench = *crew->bench;
    worker->bench.choice = choice;
    worker->is_open = engine_open(&worker->engine, worker->job, &worker->bench);
    worker->has_failed = !worker->is_open;
    worker->error = *crew->bench->error;
    return worker->is_open;
}

bool crew_hire(Crew *crew, Job *job, const Layout *layout, const Bench *bench, Seat seat) {
    *crew = (Crew){.job = job,
                   .layout = layout,
                   .bench = bench,
                   .notes = {pass_note, crew},
                   .listener = job->listener,
                   .devices = 1,
                   .is_rank = seat.count > 0};
    depot_open(&crew->depot);
    NameList choices = {0};
    if (job_needs_device(job))
        choices = share_devices(&crew->arena, job->scan->device, job->scan->is_single, seat);
    else
        PUSH(&crew->arena, choices, job->scan->device);
    int next = 0;
    while (!open_first(crew, choices.items[next++])) {
        if (next == choices.count || bench->error->kind != ERROR_SYSTEM)
            return false;
        note(bench->notes, "warning: %s\nAny other devices take over its work.",
             bench->error->message);
    }
    for (; next < choices.count; next++)
        add_worker(crew, choices.items[next], (int)crew->devices++);
    return true;
}

void crew_start(Crew *crew, Auditor *auditor, size_t outsiders) {
    Worker *first = crew->workers.items[0];
    first->bench = (Bench){crew->bench->device, is_closed,     crew,
                           &crew->notes,        &first->error, first->bench.choice};
    crew->job->listener = &crew->notes;
    crew->auditor = auditor;
    crew->outsiders = outsiders;
    if (crew->devices + outsiders == 1)
        first->tile_size = FIRST_TILE;
    depot_expect(&crew->depot, crew->devices, crew->devices + outsiders);
    for (int i = 0; i < crew->workers.count; i++) {
        Worker *worker = crew->workers.items[i];
        worker->may_have_partner = job_needs_device(crew->job) && !has_driver(crew->job);
        worker->is_threadless = device_is_threadbound(*worker->bench.device);
        if (worker->is_threadless) {
            worker->may_have_partner = false;
            worker->tile_size = fitting_tile(&worker->engine, worker->tile_size);
        } else if (!worker->has_failed) {
            start_worker(worker);
        }
    }
}

static void start_partners(Crew *crew) {
    for (int i = 0; i < crew->workers.count; i++) {
        Worker *worker = crew->workers.items[i];
        if (!atomic_exchange(&worker->wants_partner, false) ||
            !device_can_overlap(*worker->bench.device))
            continue;
        Worker *partner = add_worker(crew, worker->bench.choice, worker->device_number);
        partner->tile_size = worker->tile_size;
        depot_expect(&crew->depot, (size_t)crew->workers.count,
                     (size_t)crew->workers.count + crew->outsiders);
        start_worker(partner);
    }
}

Parcel *crew_collect(Crew *crew, double seconds) {
    if (!crew->depot.is_closed)
        start_partners(crew);
    Worker *first = crew->workers.items[0];
    Parcel *parcel = depot_collect(&crew->depot, first->is_threadless ? 0 : seconds);
    if (parcel || !first->is_threadless)
        return parcel;
    return depot_collect(&crew->depot,
                         !first->has_failed && work_on_tile(first, false) ? 0 : seconds);
}

size_t crew_appetite(const Crew *crew) {
    size_t points = 0;
    for (int i = 0; i < crew->workers.count; i++)
        points += crew->workers.items[i]->has_failed ? 0 : crew->workers.items[i]->tile_size;
    return points;
}

bool crew_is_alive(const Crew *crew, Error *error) {
    if (crew_appetite(crew) > 0)
        return true;
    *error = crew->workers.items[crew->workers.count - 1]->error;
    return false;
}

void crew_stop(Crew *crew) {
    depot_close(&crew->depot);
    for (int i = 0; i < crew->workers.count; i++) {
        if (crew->workers.items[i]->is_running)
            pthread_join(crew->workers.items[i]->thread, NULL);
        crew->workers.items[i]->is_running = false;
    }
    crew->job->listener = crew->listener;
}

Engine *crew_engine(Crew *crew) {
    for (int i = 0; i < crew->workers.count; i++) {
        Worker *worker = crew->workers.items[i];
        if (!worker->is_open || worker->has_failed)
            continue;
        Device **device = worker->bench.device;
        const char *choice = worker->bench.choice;
        worker->bench = *crew->bench;
        worker->bench.device = device;
        worker->bench.choice = choice;
        worker->job->listener = crew->listener;
        return &worker->engine;
    }
    return NULL;
}

void crew_free(Crew *crew) {
    if (!crew->job)
        return;
    crew_stop(crew);
    for (int i = 0; i < crew->workers.count; i++) {
        Worker *worker = crew->workers.items[i];
        engine_close(&worker->engine);
        job_free(&worker->own_job);
        device_close(worker->device);
    }
    if (crew->workers.count && crew->workers.items[0]->has_failed) {
        device_close(*crew->bench->device); /* so that the session's next run starts it afresh */
        *crew->bench->device = NULL;
    }
    depot_free(&crew->depot);
    arena_free(&crew->arena);
}
