#include "scan/outputs.h"

#include "analysis/large_route.h"
#include "model/disease_free.h"
#include "model/linear.h"
#include "model/structure.h"

static bool can_linearise(Model *model) {
    StateSet block = linearised_states(model);
    if (is_aperiodic(model))
        return false;
    if (model->is_oversize || state_count(block) > MAX_LINEAR_STATES)
        return suits_large_route(model);
    Linear linear = linearise(model, block, block);
    FreeState free_state;
    Error ignored;
    return plan_free_state(model, linear_states_used(model, &linear), &free_state, &ignored);
}

static void add_default(Model *model, RequestList *requests, const char *name) {
    Arena *arena = &model->graph.arena;
    if (!entry_find(model->outputs, name))
        PUSH(arena, *requests,
             (Request){name,
                       phrase_from_flag(arena, "--compute", arena_format(arena, "%s()", name))});
}

RequestList default_requests(Model *model, bool at_least_one) {
    RequestList requests = {0};
    if ((at_least_one && entry_count(model->outputs) == 0) || can_linearise(model)) {
        if (has_new_infections(model))
            add_default(model, &requests, "R0");
        add_default(model, &requests, "growth_rate");
    }
    for (int i = 0; i < entry_count(model->outputs); i++) {
        const Entry *entry = model->outputs->parts.items[i];
        PUSH(&model->graph.arena, requests, (Request){entry->key.text, entry->key});
    }
    return requests;
}
