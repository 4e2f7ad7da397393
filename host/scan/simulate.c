/* One trajectory. */
#include "analysis/trajectory.h"
#include "expr/transform.h"
#include "model/names.h"
#include "scan/tasks.h"

#include <math.h>

enum { USUAL_INTERVALS = 1000, MOST_NUMBERS = 2000000 };

/* The sum of many errors that each go unnoticed may be this many tolerances, and still be drawn. */
static const double warned_beyond = 10;

typedef struct {
    double start, until, every;
    int samples;
} Dates;

static double value_of(const Job *job, Node node) {
    return term_of(job->plan.graph,
                   substitute(job->plan.graph, node, OP_PARAMETER, job->parameters))
        .value;
}

static bool read_number(Job *job, const char *flag, const char *text, double above, double *value) {
    Phrase *phrase = NEW(&job->model->graph.arena, Phrase, 1);
    *phrase = phrase_from_flag(&job->model->graph.arena, flag, text);
    Node node = NO_NODE;
    if (!read_expression(job->model, phrase, 0, &node, job->plan.error))
        return false;
    *value = value_of(job, node);
    return (isfinite(*value) && *value > above) ||
           FAIL_AT(job->plan.error, phrase, "this must be a finite number above %g", above);
}

static bool read_dates(Job *job, const char *until, const char *every, Dates *dates) {
    dates->start = value_of(job, job->model->start);
    if (!read_number(job, "--until", until, dates->start, &dates->until))
        return false;
    dates->every = (dates->until - dates->start) / USUAL_INTERVALS;
    dates->every = is_discrete(job->model) ? 1 : dates->every;
    if (every && !read_number(job, "--every", every, 0, &dates->every))
        return false;
    if (is_discrete(job->model) &&
        (dates->until != floor(dates->until) || dates->every != floor(dates->every)))
        return FAIL_INPUT(job->plan.error,
                          "in discrete time, --until and --every are whole numbers");
    double samples = fmax(ceil((dates->until - dates->start) / dates->every * (1 - 1e-12)), 1) + 1;
    int most = MOST_NUMBERS / own_state_count(job->model);
    if (samples > most)
        return FAIL_INPUT(job->plan.error,
                          "that makes %.0f rows, and the limit is %d; use a larger --every",
                          samples, most);
    dates->samples = (int)samples;
    return true;
}

static void copy_trajectory(const Engine *engine, const ResultColumn *results, const Dates *dates,
                            Arena *arena, Trajectory *out) {
    const Model *model = engine->job->model;
    size_t samples = (size_t)dates->samples, states = (size_t)own_state_count(model);
    *out = (Trajectory){samples,
                        own_state_count(model),
                        NEW(arena, double, samples),
                        NEW(arena, double *, states),
                        NEW(arena, const char *, states),
                        arena_format(arena, "%s", model->time_unit)};
    for (size_t k = 0; k < samples; k++)
        out->dates[k] = k + 1 == samples ? dates->until : dates->start + (double)k * dates->every;
    for (size_t i = 0; i < states; i++) {
        out->names[i] = arena_format(arena, "%s", model->states.items[i].name);
        out->values[i] = NEW(arena, double, samples);
        for (size_t k = 0; k < samples; k++)
            out->values[i][k] = *results[k * states + i].values;
    }
}

/* The first date at which a state is missing, or is off by too much of its largest size. */
static void compare(const Engine *engine, const Trajectory *loose, const Trajectory *tight) {
    size_t missing = tight->samples, doubtful = tight->samples;
    for (int i = 0; i < tight->states; i++) {
        double largest = 0;
        for (size_t k = 0; k < tight->samples; k++)
            largest = fmax(largest, fabs(tight->values[i][k]));
        for (size_t k = 0; k < tight->samples; k++) {
            if (k < missing && isnan(tight->values[i][k]))
                missing = k;
            if (k < doubtful && fabs(loose->values[i][k] - tight->values[i][k]) >
                                    warned_beyond * engine->job->plan.tolerance * largest)
                doubtful = k;
        }
    }
    if (doubtful < missing)
        note(&engine->job->notes,
             "warning: from t = %g, solves at two accuracies differ by more than the tolerance",
             tight->dates[doubtful]);
    if (missing < tight->samples)
        note(&engine->job->notes, "warning: there are no values from t = %g",
             tight->dates[missing]);
}

/* The audit covers the whole trajectory, so its tighter values are the ones given. */
static bool compute(Engine *engine, int solve, const Dates *dates, Arena *arena,
                    Trajectory *trajectory) {
    Trajectory loose;
    engine->count = 1;
    if (!engine_solve(engine, false))
        return false;
    copy_trajectory(engine, engine->states[solve].results, dates, &engine->arena, &loose);
    if (!engine_solve(engine, true))
        return false;
    copy_trajectory(engine, engine->states[solve].results, dates, arena, trajectory);
    compare(engine, &loose, trajectory);
    return true;
}

bool simulate_point(const Scan *scan, const Bench *bench, const char *until, const char *every,
                    Arena *arena, Trajectory *trajectory) {
    Job job;
    Engine engine = {0};
    Dates dates;
    int solve = 0;
    bool done = job_begin(&job, scan, bench->notes, bench->error) &&
                refuse_axes(scan, bench->error) && read_dates(&job, until, every, &dates) &&
                plan_trajectory(&job.plan, dates.until, dates.every, dates.samples, &solve) &&
                job_bind(&job) && engine_open(&engine, &job, bench) &&
                compute(&engine, solve, &dates, arena, trajectory);
    engine_close(&engine);
    job_free(&job);
    return done;
}
