/* The searches of one tile. Each round takes one trial from every point that is not done, and runs
 * the solves that depend on it. */
#include "base/number.h"
#include "scan/solving.h"

#include "scan/precision.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Engine *engine;
    const Solve *solve;
    const Role *role;
    bool is_audit;
    size_t count, size; /* of the searches */
    char *searches;
    uint32_t *places;
    uint8_t *verdicts; /* by place: ok while its search goes on */
} Searching;

static Search *search_at(const Searching *searching, size_t i) {
    return (Search *)(searching->searches + i * searching->size);
}

static double input_at(const Input *input, size_t place) {
    return input->values ? input->values[place] : input->shared;
}

/* Returns whether there are any. */
static bool post_trials(const Searching *searching) {
    double *trials = searching->engine->columns.axes[searching->solve->search.axis];
    bool any = false;
    for (size_t i = 0; i < searching->count; i++) {
        const Search *search = search_at(searching, i);
        trials[searching->places[i]] = search->trial;
        searching->verdicts[searching->places[i]] = search->is_done ? KEPT : STATUS_OK;
        any |= !search->is_done;
    }
    return any;
}

static bool run_round(const Searching *searching) {
    Engine *engine = searching->engine;
    const IntList *round = &searching->role->round;
    for (int i = 0; i < round->count; i++)
        if (!run_solve(engine, round->items[i], searching->verdicts, searching->is_audit))
            return false;
    Node body = searching->solve->inputs.items[SEARCH_BODY];
    evaluate(engine->job->plan.graph, body, &engine->columns, engine->count, engine->numbers);
    for (size_t i = 0; i < searching->count; i++) {
        size_t place = searching->places[i];
        double value = engine->numbers[place];
        if (searching->verdicts[place] == STATUS_OK)
            search_feed(search_at(searching, i), value,
                        isfinite(value) ? STATUS_OK : status_of_value(engine, body, place, false));
    }
    return engine_pulse(engine);
}

/* The audit compares with the tolerance, so a looser promise shows as a larger scale. */
static void store_results(const Searching *searching, const ResultColumn *column) {
    double looseness = searching->role->demands.accuracy / searching->engine->job->plan.tolerance;
    for (size_t i = 0; i < searching->count; i++) {
        const Search *search = search_at(searching, i);
        size_t place = searching->places[i];
        column->values[place] = search->value;
        column->scales[place] = looseness * fmax(fabs(search->value), search->scale);
        column->statuses[place] = (uint8_t)search->status;
    }
}

/* Trials that failed without harm go unmentioned. */
static void explain_failures(const Searching *searching) {
    Engine *engine = searching->engine;
    unsigned own = 0, inherited = 0;
    for (size_t i = 0; i < searching->count; i++) {
        const Search *search = search_at(searching, i);
        *(search->is_inherited ? &inherited : &own) |= 1U << search->status;
    }
    for (Status status = STATUS_OK + 1; status < STATUS_COUNT; status++) {
        const char *why = engine->unsaid[status];
        if (own & (1U << status))
            explain(engine, status, searching->solve->advice[status]);
        if (!(inherited & (1U << status)) || engine->depth > 0)
            continue;
        char text[512];
        format_into(text, sizeof text, "at a value of %s that was tried, %s",
                    searching->solve->search.parameter, why ? why : "the expression has no value");
        explain(engine, status, text);
    }
}

/* The audit samples elsewhere, so that it may notice a root or a peak that was missed. */
static Demands audited(Demands demands) {
    demands.goal *= AUDIT_SHARE;
    demands.noise = fmin(demands.noise, fmax(demands.noise * AUDIT_SHARE, 1e-13));
    demands.samples += demands.samples / 2 + 1;
    return demands;
}

bool run_search(Engine *engine, int index, const Input *range, size_t count, bool is_audit) {
    const Role *role = &engine->roles[index];
    Demands demands = is_audit ? audited(role->demands) : role->demands;
    if (engine->arithmetic != IN_DOUBLE)
        demands = demands_in_single(engine, demands);
    size_t size = search_size(demands.kind);
    Searching searching = {engine,
                           &engine->job->plan.solves.items[index],
                           role,
                           is_audit,
                           count,
                           size,
                           reallocate(NULL, count + 1, size),
                           allocate(count, sizeof(uint32_t)),
                           allocate(engine->count, 1)};
    memcpy(searching.places, engine->todo, count * sizeof(uint32_t));
    memset(searching.verdicts, KEPT, engine->count);
    for (size_t i = 0; i < count; i++)
        search_begin(search_at(&searching, i), &demands,
                     input_at(&range[SEARCH_FROM], searching.places[i]),
                     input_at(&range[SEARCH_TO], searching.places[i]));
    if (engine->depth++ == 0)
        memset((void *)engine->unsaid, 0, sizeof engine->unsaid);
    bool done = true;
    while (done && post_trials(&searching))
        done = run_round(&searching);
    engine->depth--;
    store_results(&searching, engine->states[index].results);
    if (done && !is_audit)
        explain_failures(&searching);
    memcpy(engine->todo, searching.places, count * sizeof(uint32_t));
    free(searching.searches);
    free(searching.places);
    free(searching.verdicts);
    return done;
}
