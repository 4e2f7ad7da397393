/* Joining the shards of a scan into the result that one run would have written. */
#include "base/file.h"
#include "scan/sink.h"
#include "scan/tasks.h"

#include <string.h>

enum { MOST_NAMED = 12 };

/* One shard is open at a time, since there may be more than a process can open. */
typedef struct {
    Arena arena;
    const char *const *paths;
    size_t count;
    const Bench *bench;
    Reader *first;
    Origin origin; /* of the whole scan */
    const char **by_index;
    Audit audit;
    Sink sink;
} Merge;

typedef bool ShardTask(Merge *merge, Reader *shard, const char *path);

static bool each_shard(Merge *merge, ShardTask *task) {
    bool done = true;
    for (size_t i = 0; done && i < merge->count; i++) {
        Reader *shard = reader_open(merge->paths[i], merge->bench->error);
        done = shard && task(merge, shard, merge->paths[i]);
        reader_close(shard);
    }
    return done;
}

static bool refuse_whole(const char *path, Error *error) {
    return FAIL_INPUT(error, "%s is not a shard: it was not written with --shard", path);
}

static bool check_shard(Merge *merge, Reader *shard, const char *path) {
    const Layout *layout = reader_layout(shard), *first = reader_layout(merge->first);
    const Share *share = &layout->share;
    Error *error = merge->bench->error;
    if (!share->count)
        return refuse_whole(path, error);
    Origin own = origin_of(layout), expected = origin_of(first);
    own.shard = own.shards = expected.shard = expected.shards = 0;
    const char *difference = origin_difference(&own, &expected);
    if (!difference &&
        (share->fingerprint != first->share.fingerprint || share->total != first->share.total))
        difference = "the list of points";
    if (difference)
        return FAIL_INPUT(error, "%s does not belong with %s: %s differs", path, merge->paths[0],
                          difference);
    if (share->count != first->share.count)
        return FAIL_INPUT(error, "%s is one of %zu shards, but %s is one of %zu", path,
                          share->count, merge->paths[0], first->share.count);
    if (merge->by_index[share->index])
        return FAIL_INPUT(error, "shard %zu/%zu is repeated: %s and %s", share->index, share->count,
                          merge->by_index[share->index], path);
    merge->by_index[share->index] = path;
    return true;
}

static bool check_none_missing(Merge *merge) {
    size_t shards = reader_layout(merge->first)->share.count, missing = 0;
    Text list = {0};
    for (size_t i = 0; i < shards; i++)
        if (!merge->by_index[i] && missing++ < MOST_NAMED)
            text_add(&list, "%s%zu/%zu", list.length ? ", " : "", i, shards);
    const char *names = text_finish(&list, &merge->arena);
    return !missing || FAIL_INPUT(merge->bench->error, "%zu of the %zu shards %s missing: %s%s",
                                  missing, shards, missing == 1 ? "is" : "are", names,
                                  missing > MOST_NAMED ? ", ..." : "");
}

static bool gather_rows(Merge *merge, Reader *shard, const char *path) {
    const Layout *layout = reader_layout(shard);
    size_t points = layout_points(layout), block = layout->share.block;
    if (layout->design.factor_count != merge->origin.column_count)
        return FAIL_INPUT(merge->bench->error, "%s is damaged: cannot read 'factors'", path);
    for (int f = 0; f < merge->origin.column_count; f++)
        for (size_t first = 0; first < points; first += block)
            if (!reader_get_factor(shard, f, first, block_length(first, points, block),
                                   merge->origin.columns[f] + share_point(&layout->share, first),
                                   merge->bench->error))
                return false;
    return true;
}

/* Each shard of a list holds its own rows of it. */
static bool find_origin(Merge *merge) {
    const Layout *layout = reader_layout(merge->first);
    merge->origin = origin_of(layout);
    merge->origin.shard = merge->origin.shards = 0;
    if (!scan_text_lists_points(layout->scan_text))
        return true;
    if (layout->share.total > MOST_LISTED_NUMBERS / (size_t)layout->design.factor_count)
        return FAIL_INPUT(merge->bench->error, "%s is damaged: cannot read 'shard'",
                          merge->paths[0]);
    double **columns = NEW(&merge->arena, double *, layout->design.factor_count);
    for (int f = 0; f < layout->design.factor_count; f++)
        columns[f] = NEW(&merge->arena, double, layout->share.total);
    merge->origin.columns = columns;
    merge->origin.column_count = layout->design.factor_count;
    merge->origin.rows = layout->share.total;
    return each_shard(merge, gather_rows);
}

static bool fits_scan(const Layout *shard, const Layout *whole) {
    bool fits =
        shard->share.total == layout_points(whole) && shard->output_count == whole->output_count;
    for (int o = 0; fits && o < whole->output_count; o++)
        fits = shard->outputs[o].length == whole->outputs[o].length &&
               shard->outputs[o].is_complex == whole->outputs[o].is_complex;
    return fits;
}

static void take_provenance(Merge *merge, const Reader *shard) {
    const Audit *audit = reader_audit(shard);
    sink_credit(&merge->sink, reader_layout(shard)->device);
    merge->audit.points += audit->points;
    size_t outputs = (size_t)reader_layout(shard)->output_count;
    if (audit->noises && reader_layout(shard)->share.index == 0) /* every shard samples the whole */
        merge->audit.noises =
            memcpy(NEW(&merge->arena, double, outputs), audit->noises, outputs * sizeof(double));
    if (audit->worst > merge->audit.worst) {
        merge->audit.worst = audit->worst;
        merge->audit.quantity = arena_format(&merge->arena, "%s", audit->quantity);
    }
}

static bool copy_shard(Merge *merge, Reader *shard, const char *path) {
    const Layout *layout = reader_layout(shard);
    Error *error = merge->bench->error;
    if (!fits_scan(layout, merge->sink.layout))
        return FAIL_INPUT(error, "%s is damaged: its outputs are not those of its scan", path);
    take_provenance(merge, shard);
    Arena arena = {0};
    size_t points = layout_points(layout), block = layout->share.block;
    size_t step = block_length(0, block, block_points(layout->outputs, layout->output_count));
    OutputBlock *blocks = NEW(&arena, OutputBlock, layout->output_count);
    tile_view(layout, step, NEW(&arena, char, tile_bytes(layout, step)), blocks);
    bool done = true;
    for (size_t first = 0, count = 0; done && first < points; first += count) {
        count = block_length(first, points, block_length(first % block, block, step));
        for (int o = 0; done && o < layout->output_count; o++)
            done = reader_get(shard, o, first, count, &blocks[o], error);
        done = done &&
               sink_put(&merge->sink, (Stretch){share_point(&layout->share, first), count}, blocks,
                        error) &&
               report_progress(merge->bench, merge->sink.points, layout->share.total);
    }
    arena_free(&arena);
    return done;
}

static bool write_whole(Merge *merge, const Scan *scan, const Target *target, Text *summary) {
    Error *error = merge->bench->error;
    Job job;
    bool done = job_prepare(&job, scan, merge->bench->notes, error);
    Layout layout = done ? job_layout(&job) : (Layout){0};
    done = done && sink_open(&merge->sink, &job, &layout, target->path, target->replace, error) &&
           each_shard(merge, copy_shard) && sink_finish(&merge->sink, &merge->audit, error);
    text_add(summary, "%zu points from %zu shard%s\n", merge->sink.points, merge->count,
             merge->count == 1 ? "" : "s");
    done = done && sink_summarise(&merge->sink, &merge->audit, summary, error);
    sink_close(&merge->sink);
    job_free(&job);
    return done;
}

static bool check_and_write(Merge *merge, const Target *target, Text *summary) {
    Error *error = merge->bench->error;
    size_t shards = reader_layout(merge->first)->share.count;
    if (!shards)
        return refuse_whole(merge->paths[0], error);
    merge->by_index = NEW(&merge->arena, const char *, shards);
    if (!each_shard(merge, check_shard) || !check_none_missing(merge) || !find_origin(merge))
        return false;
    for (size_t i = 0; i < merge->count; i++)
        if (is_same_file(merge->paths[i], target->path))
            return FAIL_INPUT(error, "cannot write %s: it is one of the shards", target->path);
    Scan *scan = scan_from_origin(&merge->origin, merge->paths[0], error);
    bool done = scan && write_whole(merge, scan, target, summary);
    scan_free(scan);
    return done;
}

bool merge_shards(const char *const *paths, size_t count, const Bench *bench, const Target *target,
                  Text *summary) {
    if (count == 0)
        return FAIL_INPUT(bench->error, "there are no shards to merge");
    Merge merge = {.paths = paths,
                   .count = count,
                   .bench = bench,
                   .audit = {.quantity = ""},
                   .first = reader_open(paths[0], bench->error)};
    bool done = merge.first && check_and_write(&merge, target, summary);
    reader_close(merge.first);
    arena_free(&merge.arena);
    return done;
}
