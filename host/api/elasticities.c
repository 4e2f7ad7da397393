/* The public call that ranks the parameters at one point. */
#include "api/values.h"

#include "plot/bars.h"
#include "plot/series.h"
#include "scan/tasks.h"

#include <math.h>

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

static void keep_elasticities(floqscan *session, const Output *output, const ElasticityList *list) {
    for (int i = 0; i < list->count; i++) {
        floqscan_value *value = keep_real(session, output->name, "", 0, &list->items[i].value);
        value->status = (floqscan_status)list->items[i].status;
        value->parameter = list->items[i].parameter;
    }
}

floqscan_code floqscan_elasticities(floqscan *session, const char *picture) {
    Bench bench = session_bench(session);
    LocalStudy study = {0};
    forget_values(session);
    bool done = session_is_loaded(session) &&
                (!picture || picture_check_path(picture, &session->error)) &&
                study_locally(session->scan, &bench, &session->value_arena, &study);
    for (int o = 0; done && o < study.point.count; o++) {
        keep_output(session, &study.point.outputs[o], &study.point.blocks[o]);
        keep_elasticities(session, &study.point.outputs[o], &study.elasticities[o]);
    }
    return session_code(session, done && (!picture || draw_tornadoes(session, &study, picture)));
}
