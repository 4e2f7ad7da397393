/* Tries each device on published values, and times it on the maps around them. */
#include "base/number.h"
#include "device/platform.h"
#include "scan/precision.h"
#include "scan/tasks.h"
#include "store/stream.h"

#include <math.h>

static const double all_seconds = 36, longest_seconds = 4;

/* From Bacaër et al. (2022): Fig. 13.1a, section 13.3.2 and Fig. 11.3a. The first point of each
 * grid is the known one. */
static const struct {
    const char *name, *model, *output, *settings, *axes;
    double answer;
} cases[] = {{"final size", "sir-seasonal", "final_size", "a=104 b=52 T=1 psi=-pi/2 i=0.001",
              "t0=0.5:1:4096 e=0.5:0:4096", 0.8320555071},
             {"periodic R0", "seir-seasonal", "R0(method=floquet)", "a=150 b=100 T=1",
              "c=100:365:4096 e=1:0:4096", 1.224126968},
             {"growth, fixed latency", "seir-fixed-latency", "growth_rate", "a=4.2 b=3.5 T=1",
              "L=0.82:3:4096 e=1:0:4096", 0.4246966624}};

typedef struct {
    const Bench *bench;
    size_t which;
    bool is_single;
    double seconds; /* allowed */
} Proof;

static Scan *scan_of(Arena *arena, const Proof *proof) {
    Error *error = proof->bench->error;
    Scan *scan = scan_load(cases[proof->which].model, error);
    NameList settings = split_words(arena, cases[proof->which].settings),
             axes = split_words(arena, cases[proof->which].axes);
    bool done = scan && scan_compute(scan, cases[proof->which].output, error) &&
                scan_option(scan, "precision", proof->is_single ? "single" : "double", error);
    for (int i = 0; done && i < settings.count; i++)
        done = scan_set(scan, settings.items[i], error);
    for (int i = 0; done && i < axes.count; i++)
        done = scan_vary(scan, axes.items[i], error);
    if (done)
        return scan;
    scan_free(scan);
    return NULL;
}

static bool compute_from(Engine *engine, size_t first, size_t count) {
    engine->count = count;
    for (size_t i = 0; i < count; i++)
        engine->points[i] = (first + i) % job_points(engine->job);
    return compute_outputs(engine);
}

/* Tiles grow as in a run, and come from all over the grid. The last size gives the rate. */
static bool find_rate(Engine *engine, double seconds, double *rate) {
    double deadline = clock_seconds() + seconds, spent = 0, done = 0;
    size_t count = block_length(0, engine->capacity, device_width(*engine->bench->device));
    for (size_t tile = 1; done == 0 || clock_seconds() < deadline; tile++) {
        double began = clock_seconds();
        if (!compute_from(engine,
                          (size_t)(fmod((double)tile * 0.618, 1) * (double)job_points(engine->job)),
                          count))
            return false;
        double took = clock_seconds() - began;
        bool grows = took < seconds / 16 && count < engine->capacity;
        spent = grows ? 0 : spent + took;
        done = grows ? 0 : done + (double)count;
        count = grows ? block_length(0, engine->capacity, 4 * count) : count;
    }
    *rate = done / spent;
    return true;
}

static bool prove_on(Engine *engine, const Proof *proof, Text *line) {
    Error *error = proof->bench->error;
    double rate = 0;
    if (!device_verify(*proof->bench->device, engine->arithmetic, proof->which == 0, error) ||
        !compute_from(engine, 0, 1))
        return false;
    double gap = fabs(*engine->blocks->parts[PART_RE] / cases[proof->which].answer - 1);
    if (!(gap <= (proof->is_single ? 1 : 10) * engine->job->plan.tolerance))
        return FAIL_SYSTEM(error, "%.10g in place of %.10g", *engine->blocks->parts[PART_RE],
                           cases[proof->which].answer);
    if (!find_rate(engine, proof->seconds, &rate))
        return false;
    text_add(line, "ok, error %.0e  %11.0f points/s\n", gap, rate);
    return true;
}

static bool prove(const Proof *proof, Text *line) {
    Arena arena = {0};
    Job job = {0};
    Engine engine = {0};
    Scan *scan = scan_of(&arena, proof);
    text_add(line, "  %s  %-22s ", proof->is_single ? "single" : "double",
             cases[proof->which].name);
    bool passed = scan && job_prepare(&job, scan, proof->bench->notes, proof->bench->error) &&
                  engine_open(&engine, &job, proof->bench) && prove_on(&engine, proof, line);
    if (!passed)
        text_add(line, "FAILED: %s\n", proof->bench->error->message);
    engine_close(&engine);
    job_free(&job);
    scan_free(scan);
    arena_free(&arena);
    return passed;
}

/* Sets *passed to false if a case fails, and fails itself only if it is stopped or cannot write. */
static bool prove_device(const Bench *bench, const DeviceInfo *device, double seconds, FILE *report,
                         bool *passed) {
    Text line = {0};
    text_add(&line, "%s  %s (%s)\n", bench->choice, device->name, device->platform);
    for (size_t i = device->has_doubles ? 0 : COUNT_OF(cases); i < 2 * COUNT_OF(cases); i++) {
        bool is_right =
            prove(&(Proof){bench, i % COUNT_OF(cases), i >= COUNT_OF(cases), seconds}, &line);
        *passed &= is_right;
        if (!stream_send(report, &line, "the report", bench->error) ||
            (!is_right && bench->error->kind == ERROR_STOPPED))
            return false;
    }
    return true;
}

bool prove_devices(const Bench *bench, FILE *report) {
    Arena arena = {0};
    DeviceList devices = list_devices(&arena);
    bool passed = true, done = choose_device(&devices, "", true, bench->error) != NULL;
    size_t runs = 0;
    for (int i = 0; i < devices.count; i++)
        runs += (1U + devices.items[i].has_doubles) * COUNT_OF(cases);
    for (int i = 0; done && i < devices.count; i++) {
        Bench own = *bench;
        own.notes = NULL;
        own.choice = arena_format(&arena, "%d", i);
        done = prove_device(&own, &devices.items[i],
                            fmin(all_seconds / (double)runs, longest_seconds), report, &passed);
    }
    arena_free(&arena);
    return done && (passed || FAIL_SYSTEM(bench->error, "a device failed; do not rely on it"));
}
