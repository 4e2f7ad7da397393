/* Drivers have faults, so a device must find a known answer before it is trusted. */
#include "base/status.h"
#include "codegen/program.h"
#include "device/cache.h"
#include "device/inside.h"

#include <math.h>

enum { CASES = 100, TEST_ORDER = 12 };

static Recipe test_recipe(Graph *graph) {
    Program program = {.graph = graph, .order = TEST_ORDER};
    program_inputs(&program, "IN_CASE", (const Node[]){ZERO, ZERO}, 2);
    /* Work this large makes every step a launch, so that saving and going on are tested too. */
    return (Recipe){.source = program_finish(&program, "selftest"), .inputs = 2, .work = 1e12};
}

static bool find_worst_error(Device *device, const Recipe *recipe, Accuracy accuracy, double *worst,
                             Error *error) {
    double amplitudes[CASES], ends[CASES], values[CASES], scales[CASES];
    uint32_t points[CASES];
    uint8_t statuses[CASES];
    for (uint32_t i = 0; i < CASES; i++) {
        points[i] = i;
        amplitudes[i] = 0.03 * i - 1.5;
        ends[i] = 1 + i % 7;
    }
    const Batch batch = {points,
                         CASES,
                         (const Input[]){{amplitudes, 0}, {ends, 0}},
                         &(ResultColumn){values, scales, statuses},
                         1,
                         .accuracy = accuracy};
    if (!device_solve(device, recipe, &batch, error))
        return false;
    *worst = 0;
    for (int i = 0; i < CASES; i++) {
        double gap = fabs(values[i] / exp(amplitudes[i] * (1 + sin(ends[i]))) - 1);
        *worst = statuses[i] == STATUS_OK && gap == gap ? fmax(*worst, gap) : INFINITY;
    }
    return true;
}

/* A CPU's answer changes only with its driver, so a pass is remembered. A GPU's may not last. */
bool device_verify(Device *device, Arithmetic arithmetic, bool anew, Error *error) {
    bool is_single = arithmetic != IN_DOUBLE;
    /* After the test, Oclgrind's race check is many times slower, and a simulator has no driver to
     * doubt. */
    if ((device->is_verified[is_single] || device_is_threadbound(device)) && !anew)
        return true;
    Graph graph;
    graph_init(&graph);
    const Recipe recipe = test_recipe(&graph);
    const char *key = arena_format(&graph.arena, "passed\n%s%d %zu\n%s", device->info.identity,
                                   is_single, device->forced_lanes, recipe.source);
    double allowed = is_single ? 1e-4 : 1e-11, worst = 0;
    size_t length = 0;
    bool is_known = !anew && device->info.is_cpu && cache_get(&graph.arena, key, &length);
    bool passed =
        is_known ||
        (find_worst_error(device, &recipe,
                          (Accuracy){allowed, allowed / 10, .arithmetic = arithmetic}, &worst,
                          error) &&
         (worst <= allowed ||
          FAIL_SYSTEM(
              error,
              "%s failed its known-answer test, with an error of %.1e; --device chooses another",
              device->info.name, worst)));
    if (passed && !is_known && device->info.is_cpu)
        cache_put(key, (const unsigned char *)"yes", 1);
    graph_free(&graph);
    device->is_verified[is_single] = passed;
    return passed;
}
