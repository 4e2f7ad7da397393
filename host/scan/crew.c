#include "scan/crew.h"

enum { FIRST_LONE_TILE = 1024 };

static void pass_note(const char *text, void *depot) {
    depot_leave(depot, parcel_of_text(PARCEL_NOTE, text));
}

static Worker *add_worker(Crew *crew, const char *choice, int device_number) {
    Worker *worker = worker_new(&crew->arena, &crew->shop, choice, device_number);
    PUSH(&crew->arena, crew->workers, worker);
    return worker;
}

static bool has_driver(const Job *job) {
    for (int s = 0; s < job->plan.solves.count; s++)
        if (job->plan.solves.items[s].recipe.source && job->plan.solves.items[s].recipe.drive)
            return true;
    return false;
}

bool crew_hire(Crew *crew, Job *job, const Layout *layout, const Bench *bench, Seat seat) {
    *crew = (Crew){.job = job,
                   .bench = bench,
                   .shop = {&crew->depot, job->scan, layout, .notes = {pass_note, &crew->depot}},
                   .listener = job->listener,
                   .devices = 1,
                   .is_rank = seat.count > 0};
    depot_open(&crew->depot);
    NameList choices = {0};
    if (job_needs_device(job))
        choices = share_devices(&crew->arena, job->scan->device, job->scan->is_single, seat);
    else
        PUSH(&crew->arena, choices, job->scan->device);
    Worker *first = add_worker(crew, choices.items[0], 0);
    int next = 0;
    while (!worker_borrow(first, job, bench, choices.items[next++])) {
        if (next == choices.count || bench->error->kind != ERROR_SYSTEM)
            return false;
        warn_of_failed_device(bench->notes, bench->error);
    }
    for (; next < choices.count; next++)
        add_worker(crew, choices.items[next], (int)crew->devices++);
    return true;
}

void crew_start(Crew *crew, Auditor *auditor, size_t outsiders) {
    crew->outsiders = outsiders;
    crew->shop.auditor = auditor;
    crew->shop.has_other_devices = crew->devices + outsiders > 1 || crew->is_rank;
    if (crew->devices + outsiders == 1)
        crew->workers.items[0]->tile_size = FIRST_LONE_TILE;
    depot_expect(&crew->depot, crew->devices, crew->devices + outsiders);
    bool may_have_partners = job_needs_device(crew->job) && !has_driver(crew->job);
    for (int i = 0; i < crew->workers.count; i++) {
        crew->workers.items[i]->may_have_partner = may_have_partners;
        worker_start(crew->workers.items[i]);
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
        worker_start(partner);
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
                         !first->has_failed && worker_do_tile(first, false) ? 0 : seconds);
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
    for (int i = 0; i < crew->workers.count; i++)
        worker_join(crew->workers.items[i]);
    crew->job->listener = crew->listener;
}

Engine *crew_engine(Crew *crew) {
    for (int i = 0; i < crew->workers.count; i++) {
        Worker *worker = crew->workers.items[i];
        if (worker->is_open && !worker->has_failed)
            return worker_lend(worker, crew->bench, crew->listener);
    }
    return NULL;
}

void crew_free(Crew *crew) {
    if (!crew->job)
        return;
    crew_stop(crew);
    for (int i = 0; i < crew->workers.count; i++)
        worker_free(crew->workers.items[i]);
    if (crew->workers.count && crew->workers.items[0]->has_failed) {
        device_close(*crew->bench->device); /* so that the session's next run starts it afresh */
        *crew->bench->device = NULL;
    }
    depot_free(&crew->depot);
    arena_free(&crew->arena);
}
