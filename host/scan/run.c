/* A whole scan: tiles from the journal, the crew and other ranks, into a result file. */
#include "base/file.h"
#include "base/number.h"
#include "scan/ranks.h"
#include "scan/sink.h"
#include "scan/tasks.h"
#include "store/room.h"

#include <math.h>
#include <stdlib.h>

static const double pulse_seconds = 0.05, sync_seconds = 1;

typedef struct {
    int rank, device;
    size_t points;
} Contribution;

typedef struct {
    Arena arena;
    Job *job;
    const Bench *bench;
    Target target;
    Layout layout;
    Origin origin;
    Crew crew;
    Leader leader;
    Journal journal;
    Sink sink;
    Auditor auditor;
    OutputBlock *views;
    NameList said;
    LIST(Contribution) contributions;
    size_t earlier; /* points from the journal */
} Run;

static bool replay_tile(Run *run, Stretch points) {
    Error *error = run->bench->error;
    void *bytes = allocate(tile_bytes(&run->layout, points.count), 1);
    bool done = true;
    tile_view(&run->layout, points.count, bytes, run->views);
    for (int o = 0; done && o < run->layout.output_count; o++)
        done = journal_get(&run->journal, &run->layout, o, points, &run->views[o], error);
    done = done && sink_put(&run->sink, points, run->views, error);
    free(bytes);
    return done;
}

/* Stores what the journal has, and leaves the gaps to do. */
static bool replay(Run *run) {
    Journal *journal = &run->journal;
    size_t total = layout_points(&run->layout), end = total;
    journal_sort(journal, &run->layout);
    for (int i = journal->tiles.count - 1; i >= 0; i--) {
        Stretch points = journal->tiles.items[i].points;
        depot_add(&run->crew.depot,
                  (Stretch){points.first + points.count, end - points.first - points.count});
        run->earlier += points.count;
        end = points.first;
    }
    depot_add(&run->crew.depot, (Stretch){0, end});
    if (run->earlier)
        note(run->bench->notes, "going on from %s, which holds %zu of the %zu points",
             journal->path, run->earlier, total);
    for (int i = 0; i < journal->devices.count; i++)
        sink_credit(&run->sink, journal->devices.items[i]);
    for (int i = 0; i < journal->tiles.count; i++)
        if (!replay_tile(run, journal->tiles.items[i].points) ||
            !report_progress(run->bench, run->earlier, total))
            return false;
    return true;
}

static void credit_points(Run *run, const Slip *slip) {
    int i = 0;
    while (i < run->contributions.count && (run->contributions.items[i].rank != slip->rank ||
                                            run->contributions.items[i].device != slip->device))
        i++;
    if (i == run->contributions.count)
        PUSH(&run->arena, run->contributions, (Contribution){slip->rank, slip->device, 0});
    run->contributions.items[i].points += slip->points.count;
}

/* Frees the parcel, which may be null. */
static bool take_parcel(Run *run, Parcel *parcel, Error *error) {
    if (!parcel)
        return true;
    const Slip *slip = &parcel->slip;
    bool done = true;
    if (slip->kind == PARCEL_TILE) {
        credit_points(run, slip);
        tile_view(&run->layout, slip->points.count, parcel->contents, run->views);
        done = journal_add(&run->journal, RECORD_TILE, slip->points, parcel->contents, slip->size,
                           error) &&
               sink_put(&run->sink, slip->points, run->views, error);
    } else if (slip->kind == PARCEL_NOTE) {
        if (name_add_once(&run->arena, &run->said, parcel_text(parcel))) /* each worker says it */
            note(run->bench->notes, "%s", parcel_text(parcel));
    } else if (sink_credit(&run->sink, parcel_text(parcel))) {
        done = journal_add(&run->journal, RECORD_DEVICE, slip->points, parcel->contents, slip->size,
                           error);
    }
    free(parcel);
    return done;
}

static bool gather_tiles(Run *run) {
    Error *error = run->bench->error;
    size_t total = layout_points(&run->layout);
    double patience = run->leader.cluster->count ? POLL_SECONDS : pulse_seconds;
    while (run->sink.points < total) {
        bool is_manned = crew_is_alive(&run->crew, error) || leader_has_help(&run->leader);
        Parcel *remote = leader_serve(&run->leader, &run->crew.depot);
        if (!take_parcel(run, remote, error) ||
            !take_parcel(run, crew_collect(&run->crew, remote ? 0 : patience), error) ||
            !is_manned || !journal_sync(&run->journal, sync_seconds, error) ||
            !report_progress(run->bench, run->sink.points, total))
            return false;
        if (run->leader.is_interrupted) {
            error_set(error, ERROR_STOPPED, "stopped");
            return false;
        }
    }
    return true;
}

/* What was finished when a run failed is kept too, unless the disk is what failed. */
static bool compute(Run *run) {
    Error later;
    crew_start(&run->crew, &run->auditor, (size_t)fmax(run->leader.cluster->count - 1, 0));
    bool done = gather_tiles(run);
    crew_stop(&run->crew);
    for (Parcel *parcel = NULL; (parcel = crew_collect(&run->crew, 0));)
        if (!take_parcel(run, parcel, &later))
            break;
    return done;
}

static bool audit_run(Run *run, Audit *audit) {
    Engine *engine = crew_engine(&run->crew);
    *audit = (Audit){.quantity = ""};
    if (!engine) {
        note(run->bench->notes, "warning: no device is left for the audit");
        return true;
    }
    engine->done = run->sink.points;
    if (!auditor_finish(&run->auditor, engine, audit))
        return false;
    if (is_study(&run->job->scan->sampling.design))
        audit->noises = audit_noises(engine, &run->arena);
    return true;
}

static void summarise_work(const Run *run, double seconds, Text *summary) {
    size_t points = run->sink.points;
    text_add(summary, "%zu point%s in %.2f s on %s%s", points, points == 1 ? "" : "s", seconds,
             run->layout.device, run->job->scan->is_single ? ", in single precision" : "");
    if (run->earlier)
        text_add(summary, "; %zu of them from the journal", run->earlier);
    for (int i = 0; run->contributions.count > 1 && i < run->contributions.count; i++) {
        const Contribution *one = &run->contributions.items[i];
        text_add(summary, "%s%zu", i ? ", " : "\nshared out: ", one->points);
        if (run->leader.cluster->count)
            text_add(summary, " (rank %d)", one->rank);
    }
    text_add(summary, "\n");
}

/* Without a device of its own, the leading rank can still write for the others. */
static bool hire(Run *run) {
    const Bench *bench = run->bench;
    if (crew_hire(&run->crew, run->job, &run->layout, bench, run->leader.cluster->seat))
        return true;
    if (!run->leader.cluster->count || bench->error->kind == ERROR_STOPPED)
        return false;
    note(bench->notes, "warning: rank 0 cannot compute: %s", bench->error->message);
    return true;
}

/* The journal grows beside the result until the end. */
static bool open_files(Run *run) {
    Error *error = run->bench->error;
    if (!take_over(&run->journal, &run->target, &run->origin, run->bench->notes, error))
        return false;
    double journalled = (double)tile_bytes(&run->layout, 1) * (double)layout_points(&run->layout);
    return check_room(run->target.path, layout_bytes(&run->layout),
                      fmax(journalled - (double)run->journal.end, 0), error) &&
           sink_open(&run->sink, run->job, &run->layout, run->target.path, run->target.replace,
                     error);
}

/* The usual advice, --force alone, would throw a journal away. */
static bool check_result(Run *run) {
    const Target *target = &run->target;
    const char *journal = journal_path(&run->arena, target->path);
    if (!target->replace && file_exists(target->path) && is_journal_file(journal))
        return FAIL_INPUT(run->bench->error,
                          "%s exists, and %s holds a later run; use --resume --force to finish "
                          "that and replace it",
                          target->path, journal);
    return writer_check(target->path, target->replace, &run->layout, run->bench->error);
}

static bool lead(Run *run, Text *summary) {
    Error *error = run->bench->error;
    Audit audit;
    if (!check_result(run) || !hire(run))
        return false;
    double began = clock_seconds();
    run->auditor = auditor_new(&run->arena, run->job);
    if (!open_files(run) || !replay(run) || !compute(run))
        return false;
    leader_dismiss(&run->leader, ERROR_NONE);
    if (!audit_run(run, &audit) || !sink_finish(&run->sink, &audit, error))
        return false;
    journal_remove(&run->journal);
    summarise_work(run, clock_seconds() - began, summary);
    return sink_summarise(&run->sink, &audit, summary, error);
}

/* Keeps a journal that has anything in it, and adds to the error how to go on. */
static void leave_journal(Run *run) {
    Journal *journal = &run->journal;
    Error *error = run->bench->error, cause = *error, ignored;
    if (!journal->is_taken || !file_exists(journal->path))
        return;
    if (!journal->has_tiles) {
        journal_remove(journal);
        return;
    }
    journal_sync(journal, 0, &ignored);
    error_set(error, cause.kind == ERROR_STOPPED ? ERROR_STOPPED : ERROR_SYSTEM,
              "%.3000s\n%s keeps the finished points; to go on, repeat the command with --resume",
              cause.message, journal->path);
}

/* The run may have been killed after it gave the result its name. */
static bool find_finished(Run *run, Text *summary) {
    const char *path = run->target.path, *journal = journal_path(&run->arena, path);
    Error ignored;
    if (!run->target.resume || !is_finished(path, &run->origin))
        return false;
    if (file_exists(journal) &&
        take_over(&run->journal, &run->target, &run->origin, run->bench->notes, &ignored))
        journal_remove(&run->journal);
    text_add(summary, "nothing is left to do\nresult: %s\n", path);
    return true;
}

static bool write_result(Run *run, const Cluster *cluster, Text *summary) {
    run->leader = leader_new(&run->arena, cluster);
    run->views = NEW(&run->arena, OutputBlock, run->layout.output_count);
    bool done = find_finished(run, summary) || lead(run, summary);
    if (!done)
        leave_journal(run);
    sink_close(&run->sink);
    journal_close(&run->journal);
    leader_dismiss(&run->leader, done ? ERROR_NONE : run->bench->error->kind);
    crew_free(&run->crew);
    return done;
}

static bool run_job(Job *job, const Bench *bench, Order *order, Text *summary) {
    Run run = {.job = job, .bench = bench, .target = order->target, .layout = job_layout(job)};
    Cluster cluster = {0};
    run.origin = job_origin(job, &run.layout);
    bool done =
        !order->joins_ranks || cluster_join(&cluster, run.target.path, &run.origin, bench->error);
    order->rank = cluster.rank;
    done = done && (cluster.rank ? follow_leader(&cluster, job, &run.layout, bench)
                                 : write_result(&run, &cluster, summary));
    arena_free(&run.arena);
    return done;
}

bool run_scan(const Scan *scan, const Bench *bench, Order *order, Text *summary) {
    Job job;
    bool done =
        job_prepare(&job, scan, bench->notes, bench->error) && run_job(&job, bench, order, summary);
    job_free(&job);
    return done;
}
