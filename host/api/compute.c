/* The public calls that compute. */
#include "api/session.h"

#include "base/number.h"
#include "plot/bars.h"
#include "plot/series.h"
#include "scan/tasks.h"

#include <math.h>

static Bench bench_of(floqscan *session) {
    return (Bench){&session->device, session->on_progress, session->progress_user,
                   &session->notes,  &session->error,      NULL};
}

floqscan_code floqscan_run(floqscan *session, const char *path, unsigned flags, FILE *report) {
    Bench bench = bench_of(session);
    Text summary = {0};
    Order order = {
        {path, flags & FLOQSCAN_REPLACE, flags & FLOQSCAN_RESUME}, flags & FLOQSCAN_MPI, 0};
    bool done = session_is_loaded(session) && run_scan(session->scan, &bench, &order, &summary);
    session->rank = order.rank;
    return session_code(session, session_write(session, &summary, report, done));
}

int floqscan_rank(const floqscan *session) {
    return session->rank;
}

floqscan_code floqscan_merge(floqscan *session, const char *const *shards, size_t count,
                             const char *path, unsigned flags, FILE *report) {
    Bench bench = bench_of(session);
    Text summary = {0};
    bool done = merge_shards(shards, count, &bench,
                             &(Target){path, flags & FLOQSCAN_REPLACE, false}, &summary);
    return session_code(session, session_write(session, &summary, report, done));
}

floqscan_code floqscan_bench(floqscan *session, FILE *report) {
    Bench bench = bench_of(session);
    return session_code(session, prove_devices(&bench, report));
}

static floqscan_code write_report(floqscan *session,
                                  bool (*task)(const Scan *, const Bench *, Text *), FILE *report) {
    Bench bench = bench_of(session);
    Text text = {0};
    bool done = session_is_loaded(session) && task(session->scan, &bench, &text);
    return session_code(session, session_write(session, &text, report, done));
}

floqscan_code floqscan_estimate(floqscan *session, FILE *report) {
    return write_report(session, estimate_scan, report);
}

floqscan_code floqscan_check(floqscan *session, FILE *report) {
    return write_report(session, check_scan, report);
}

static void forget_values(floqscan *session) {
    arena_free(&session->value_arena);
    session->values.items = NULL;
    session->values.count = 0;
}

static void keep_value(floqscan *session, const Output *output, const OutputBlock *block) {
    double *const *parts = block->parts;
    PUSH(&session->value_arena, session->values,
         (floqscan_value){output->name, output->unit, (floqscan_status)*block->status,
                          (size_t)output->length, parts[PART_RE],
                          output->is_complex ? parts[PART_IM] : NULL,
                          output->is_complex ? parts[PART_LOG_ABS] : NULL, NULL});
}

floqscan_code floqscan_evaluate(floqscan *session) {
    Bench bench = bench_of(session);
    PointValues point = {0};
    forget_values(session);
    bool done = session_is_loaded(session) &&
                evaluate_point(session->scan, &bench, &session->value_arena, &point);
    for (int i = 0; i < point.count; i++)
        keep_value(session, &point.outputs[i], &point.blocks[i]);
    return session_code(session, done);
}

static Bars tornado_of(Arena *arena, const Output *output, const ElasticityList *list) {
    Bars bars = {.kinds = 1,
                 .label = arena_format(arena, "elasticity of %s%s", output->name,
                                       list->count > MOST_BARS ? ", the largest only" : "")};
    for (const Elasticity *one = list->items;
         one < list->items + list->count && bars.rows.count < MOST_BARS; one++)
        PUSH(arena, bars.rows,
             (BarRow){one->parameter, {{one->value, NAN, NAN}}, status_name(one->status)});
    return bars;
}

static bool draw_tornadoes(floqscan *session, const LocalStudy *study, const char *path) {
    enum { MOST_TORNADOES = 6 };
    Arena *arena = &session->value_arena;
    Figure figure = {.title = session->scan->title,
                     .subtitle = "Per cent change of the output for 1% more of a parameter"};
    LIST(Bars) charts = {0};
    for (int o = 0; o < study->point.count && charts.count < MOST_TORNADOES; o++)
        if (study->elasticities[o].count)
            PUSH(arena, charts,
                 tornado_of(arena, &study->point.outputs[o], &study->elasticities[o]));
    return charts.count ? bars_render(&figure, charts.items, charts.count, path, &session->error)
                        : FAIL_INPUT(&session->error, "there is no elasticity to draw");
}

floqscan_code floqscan_elasticities(floqscan *session, const char *picture) {
    Bench bench = bench_of(session);
    LocalStudy study = {0};
    forget_values(session);
    bool done = session_is_loaded(session) &&
                (!picture || picture_check_path(picture, &session->error)) &&
                study_locally(session->scan, &bench, &session->value_arena, &study);
    for (int o = 0; done && o < study.point.count; o++) {
        keep_value(session, &study.point.outputs[o], &study.point.blocks[o]);
        for (int i = 0; i < study.elasticities[o].count; i++) {
            const Elasticity *one = &study.elasticities[o].items[i];
            PUSH(&session->value_arena, session->values,
                 (floqscan_value){.name = study.point.outputs[o].name,
                                  .unit = "",
                                  .status = (floqscan_status)one->status,
                                  .re = &one->value,
                                  .parameter = one->parameter});
        }
    }
    return session_code(session, done && (!picture || draw_tornadoes(session, &study, picture)));
}

const floqscan_value *floqscan_get(const floqscan *session, size_t index) {
    return index < (size_t)session->values.count ? &session->values.items[index] : NULL;
}

static bool write_trajectory(const Trajectory *trajectory, FILE *csv, Error *error) {
    fputs("t", csv);
    for (int i = 0; i < trajectory->states; i++)
        fprintf(csv, ",%s", trajectory->names[i]);
    for (size_t k = 0; k < trajectory->samples && !ferror(csv); k++) {
        NumberText date;
        format_into(date.text, sizeof date.text, "%.15g", trajectory->dates[k]);
        fprintf(csv, "\n%s", date.text);
        for (int i = 0; i < trajectory->states; i++) {
            double value = trajectory->values[i][k];
            fprintf(csv, ",%s", isnan(value) ? "" : number_text(value).text);
        }
    }
    fputs("\n", csv);
    return (fflush(csv) == 0 && !ferror(csv)) || FAIL_SYSTEM(error, "cannot write the trajectory");
}

static bool draw_trajectory(const Trajectory *trajectory, const char *title, const char *path,
                            Arena *arena, Error *error) {
    const char *label =
        *trajectory->time_unit ? arena_format(arena, "t (%s)", trajectory->time_unit) : "t";
    Series series = {title,
                     label,
                     trajectory->samples,
                     trajectory->dates,
                     trajectory->states,
                     trajectory->names,
                     (const double *const *)trajectory->values};
    return plot_series(&series, path, error);
}

floqscan_code floqscan_simulate(floqscan *session, const char *until, const char *every, FILE *csv,
                                const char *picture) {
    Bench bench = bench_of(session);
    Error *error = &session->error;
    Arena arena = {0};
    Trajectory trajectory;
    bool done =
        session_is_loaded(session) && (!picture || picture_check_path(picture, error)) &&
        simulate_point(session->scan, &bench, until, every, &arena, &trajectory) &&
        write_trajectory(&trajectory, csv, error) &&
        (!picture || draw_trajectory(&trajectory, session->scan->title, picture, &arena, error));
    arena_free(&arena);
    return session_code(session, done);
}
