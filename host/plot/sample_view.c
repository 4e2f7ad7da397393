#include "plot/sample_view.h"

#include "plot/series.h"
#include "store/spread.h"

typedef struct {
    const char *name;
    SampleRenderer *render; /* null if the result has nothing for it */
} Choice;

const char *sample_value_label(const SampleView *view) {
    return wording_label(&view->wording, view->output->name,
                         with_unit(view->arena, view->name, view->output->unit));
}

int shown_factors(SampleView *view, int most) {
    int count = view->design->factor_count;
    if (count <= most)
        return count;
    PUSH(view->arena, view->figure.notes,
         arena_format(view->arena, "The %d %s of %d factors.", most,
                      has_indices(view->design, view->output) ? "most important" : "first", count));
    return most;
}

/* The first that there is, without a name. */
static SampleRenderer *choose_renderer(SampleView *view, const char *name, Error *error) {
    const Design *design = view->design;
    bool is_ranked = has_indices(design, view->output);
    const Choice choices[] = {
        {"plane", is_ranked && design->kind == DESIGN_MORRIS ? plane_render : NULL},
        {"indices", is_ranked ? indices_render : NULL},
        {"histogram",
         has_spread(reader_layout(view->reader), view->output) ? histogram_render : NULL},
        {"factors", cloud_render},
        {"convergence", is_ranked ? convergence_render : NULL},
        {"pairs",
         is_ranked && design->has_pairs && design->factor_count > 1 ? pairs_render : NULL}};
    NameList names = {0};
    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        if (choices[i].render && (!name || same(name, choices[i].name)))
            return choices[i].render;
        if (choices[i].render)
            PUSH(view->arena, names, choices[i].name);
    }
    Text views = {0};
    for (int i = 0; i < names.count; i++)
        text_add(&views, "%s, ", names.items[i]);
    const char *listed = text_finish(&views, view->arena);
    for (view->factor = 0; view->factor < design->factor_count; view->factor++)
        if (same(name, design->factors[view->factor].name))
            return cloud_render;
    error_set(error, ERROR_INPUT, "cannot show '%s' of %s; choose from: %sor the name of a factor",
              name, view->name, listed);
    return NULL;
}

static bool take_option(SampleView *view, const char *name, const char *value, const char **shown,
                        Error *error) {
    if (!check_option(view->arena, name, value, error))
        return false;
    if (is_wording_option(name))
        return wording_take(&view->wording, view->arena, name, value, error);
    *shown = value;
    return same(name, "show") ||
           FAIL_INPUT(
               error,
               "--%s is for a grid; a study or a list of points takes --show, --title and --label",
               name);
}

/* The renderers get a copy of the design, in which the labels are the factors' names. */
static bool reword(SampleView *view, bool shows_factors, Error *error) {
    Design *design = NEW(view->arena, Design, 1);
    *design = *view->design;
    Factor *factors = NEW(view->arena, Factor, design->factor_count);
    NameList shown = {0};
    PUSH(view->arena, shown, view->output->name);
    for (int i = 0; i < design->factor_count; i++) {
        factors[i] = design->factors[i];
        if (shows_factors && (view->factor < 0 || view->factor == i))
            PUSH(view->arena, shown, factors[i].name);
        const char *label = wording_label(&view->wording, factors[i].name, NULL);
        if (label) {
            factors[i].name = label;
            factors[i].about = factors[i].unit = "";
        }
    }
    design->factors = factors;
    view->design = design;
    view->name = wording_label(&view->wording, view->output->name, view->name);
    figure_retitle(&view->figure, &view->wording);
    return wording_check(&view->wording, view->arena, &shown, error);
}

static bool rank_factors(SampleView *view, Error *error) {
    const Design *design = view->design;
    const double *sizes = NEW(view->arena, double, design->factor_count);
    if (has_indices(design, view->output)) {
        if (!reader_get_indices(view->reader, view->output_index, view->element, view->arena,
                                &view->indices, error))
            return false;
        sizes = final_indices(design, &view->indices, ranking_kind(design), ESTIMATE);
        if (*view->indices.note)
            PUSH(view->arena, view->figure.notes,
                 arena_format(view->arena, "Note: %s.", view->indices.note));
    }
    view->order = rank_by_size(view->arena, sizes, design->factor_count);
    return true;
}

static void name_view(SampleView *view) {
    const Layout *layout = reader_layout(view->reader);
    const Output *output = view->output = &layout->outputs[view->output_index];
    view->name = studied_name(view->arena, output, view->element);
    if (output->is_complex)
        view->name = arena_format(view->arena, "ln |%s|", view->name);
    Text subtitle = {0};
    if (expression_says_more(output))
        text_add(&subtitle, "%s = %s; ", output->name, output->expression);
    design_describe(view->design, &subtitle);
    view->figure.title = picture_title(layout);
    view->figure.subtitle = text_finish(&subtitle, view->arena);
}

static bool draw(SampleView *view, const char *output, const char *path, const char *const *options,
                 Error *error) {
    const char *shown = NULL;
    for (; options && options[0]; options += 2)
        if (!take_option(view, options[0], options[1], &shown, error))
            return false;
    if (output && !find_output(view->arena, reader_layout(view->reader), output,
                               &view->output_index, &view->element, error))
        return false;
    name_view(view);
    SampleRenderer *render = choose_renderer(view, shown, error);
    return render && reword(view, render != histogram_render, error) &&
           picture_check_path(path, error) && rank_factors(view, error) &&
           render(view, path, error);
}

bool plot_samples(Reader *reader, const char *output, const char *path, const char *const *options,
                  Error *error) {
    Arena arena = {0};
    SampleView view = {
        .arena = &arena, .reader = reader, .design = &reader_layout(reader)->design, .factor = -1};
    bool drawn = draw(&view, output, path, options, error);
    arena_free(&arena);
    return drawn;
}
