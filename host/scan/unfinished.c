/* Reading a run that is still going, or was stopped, from its journal. */
#include "base/file.h"
#include "scan/sensitivity.h"
#include "scan/stored.h"
#include "scan/tasks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Journal journal;
    Scan *scan;
    Job job;
    Layout layout;
    Places places;
} Unfinished;

static bool get_values(void *store, int output, size_t first, size_t count,
                       const OutputBlock *block, Error *error) {
    const Unfinished *run = store;
    return journal_get(&run->journal, &run->layout, output, (Stretch){first, count}, block, error);
}

static void get_factor(void *store, int factor, size_t first, size_t count, double *values) {
    Places *places = &((Unfinished *)store)->places;
    for (size_t done = 0; done < count; done += places->capacity) {
        places_fill(places, (Stretch){first + done, block_length(done, count, places->capacity)});
        memcpy(values + done, places->columns[factor], places->filled.count * sizeof *values);
    }
}

/* Samples that are still to come are no fault, so any number of them may be left out. */
static bool get_indices(void *store, int output, int element, Arena *arena, Indices *indices,
                        Error *error) {
    Unfinished *run = store;
    run->scan->sampling.design.most_failed = 1;
    if (!estimate_indices(&run->job, (Values){get_values, run, NULL}, output, element, arena,
                          indices, error))
        return false;
    indices->note = arena_format(arena,
                                 "the study is unfinished; these indices are from the %zu samples "
                                 "that have all their values",
                                 indices->used);
    return true;
}

static void close_run(void *store) {
    Unfinished *run = store;
    job_free(&run->job);
    scan_free(run->scan);
    journal_close(&run->journal);
    free(run);
}

static const char *describe_state(Journal *journal, const Layout *layout) {
    size_t done = 0, total = layout_points(layout);
    for (int i = 0; i < journal->tiles.count; i++)
        done += journal->tiles.items[i].points.count;
    return arena_format(&journal->arena, "%zu of %zu points (%.0f%%) are done; %s", done, total,
                        floor(100 * (double)done / (double)total),
                        journal_is_in_use(journal) ? "it is running"
                                                   : "it is stopped, and --resume goes on");
}

static bool open_run(Unfinished *run, const char *path, Error *error) {
    Journal *journal = &run->journal;
    if (!journal_view(journal, path, error))
        return false;
    run->scan = scan_from_origin(journal->origin, path, error);
    if (!run->scan || !job_prepare(&run->job, run->scan, NULL, error))
        return false;
    run->layout = job_layout(&run->job);
    run->layout.device = device_credits(&journal->arena, &journal->devices);
    run->places = places_new(&journal->arena, &run->job, &run->layout);
    journal_sort(journal, &run->layout);
    return true;
}

static Reader *open_unfinished(const char *path, Error *error) {
    Unfinished *run = allocate(1, sizeof *run);
    if (open_run(run, path, error))
        return reader_over(&run->layout, (Backing){run, describe_state(&run->journal, &run->layout),
                                                   get_values, get_factor, get_indices, close_run});
    close_run(run);
    return NULL;
}

Reader *open_result(const char *path, const Notes *notes, Error *error) {
    Arena arena = {0};
    const char *journal = journal_behind(&arena, path), *beside = journal_path(&arena, path);
    Reader *reader = journal ? open_unfinished(journal, error) : reader_open(path, error);
    if (!reader && journal && journal != path && file_exists(path)) /* it has just finished */
        reader = reader_open(path, error);
    if (reader && reader_state(reader))
        note(notes, "%s is unfinished: %s", path, reader_state(reader));
    else if (reader && is_journal_file(beside))
        note(notes, "this is the older result; %s holds a later run, which is unfinished", beside);
    arena_free(&arena);
    return reader;
}
