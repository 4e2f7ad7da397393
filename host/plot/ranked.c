/* A study's indices as bars. */
#include "plot/bars.h"
#include "plot/sample_view.h"

static void add_row(const SampleView *view, Bars *bars, const char *name, int first_kind,
                    int place) {
    BarRow row = {.name = name, .absence = status_name(STATUS_UNDEFINED)};
    for (int kind = 0; kind < bars->kinds; kind++)
        for (int bound = 0; bound < BOUNDS; bound++)
            row.values[kind][bound] =
                final_indices(view->design, &view->indices, first_kind + kind, bound)[place];
    PUSH(view->arena, bars->rows, row);
}

static const char *label_of(const SampleView *view, const char *index) {
    return arena_format(view->arena, "%s of %s, with 95%% intervals", index, view->name);
}

bool indices_render(SampleView *view, const char *path, Error *error) {
    static const struct {
        const char *label, *names[MOST_BAR_KINDS];
    } words[DESIGN_KINDS] = {
        [DESIGN_SOBOL] = {"share of the variance", {"alone (S1)", "with interactions (ST)"}},
        [DESIGN_MORRIS] = {"elementary effects", {"mean size (μ*)", "spread (σ)"}},
        [DESIGN_PRCC] = {"partial rank correlation", {NULL, NULL}}};
    const char *const *names = words[view->design->kind].names;
    Bars bars = {.kinds = names[0] ? 2 : 1,
                 .names = {names[0], names[1]},
                 .label = label_of(view, words[view->design->kind].label)};
    int count = shown_factors(view, MOST_BARS);
    for (int i = 0; i < count; i++)
        add_row(view, &bars, view->design->factors[view->order[i]].name, 0, view->order[i]);
    return bars_render(&view->figure, &bars, 1, path, error);
}

bool pairs_render(SampleView *view, const char *path, Error *error) {
    IntList pairs = rank_pairs(view->arena, view->design, &view->indices);
    Bars bars = {.kinds = 1,
                 .label = label_of(view, index_kind(view->design, SOBOL_SECOND)->about)};
    for (int i = 0; i < pairs.count && i < MOST_BARS; i++)
        add_row(view, &bars, pair_name(view->arena, view->design, pairs.items[i]), SOBOL_SECOND,
                pairs.items[i]);
    if (pairs.count > MOST_BARS)
        PUSH(view->arena, view->figure.notes,
             arena_format(view->arena, "The %d largest of %d pairs.", MOST_BARS, pairs.count));
    return bars_render(&view->figure, &bars, 1, path, error);
}
