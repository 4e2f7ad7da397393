/* Points or a study that a program gives, in place of those of the scan that it loaded. */
#include "scan/factors.h"
#include "scan/scan_edit.h"

#include <math.h>
#include <string.h>

/* The settings are hidden meanwhile, since a factor overrides the one of its name. */
typedef struct {
    Sampling sampling;
    int setting_count;
    Model *model;
} Change;

/* The model has a parameter for each entry of an array that `names` has. */
static bool begin_change(Scan *scan, const char *names, Change *change, Error *error) {
    *change = (Change){scan->sampling, scan->settings.count, scan_read_model(scan, names, error)};
    scan->settings.count = 0;
    return change->model != NULL;
}

static bool end_change(Scan *scan, const Change *change, bool succeeded) {
    model_free(change->model);
    scan->settings.count = change->setting_count;
    if (!succeeded) {
        scan->sampling = change->sampling;
        return false;
    }
    if (scan->sampling.design.kind)
        scan->axes.count = 0;
    for (int f = 0; f < scan->sampling.design.factor_count; f++)
        scan_remove_setting(scan, scan->sampling.design.factors[f].name);
    return true;
}

bool scan_study(Scan *scan, const char *text, Error *error) {
    Arena scratch = {0};
    Change change;
    const Entry *top = document_read(&scratch, source_from_text(&scratch, "study", text), error);
    bool done = begin_change(scan, text, &change, error) && top &&
                entry_check_keys(&scratch, top, "study factors", error) &&
                amend_study(scan, change.model, top, error);
    arena_free(&scratch);
    return end_change(scan, &change, done);
}

static bool check_table(const PointTable *table, Error *error) {
    if (table->count == 0 || table->rows == 0)
        return FAIL_INPUT(error, "the list of points is empty");
    if (table->count > MOST_FACTORS || table->rows > MOST_LISTED_NUMBERS / table->count)
        return FAIL_INPUT(error, "points have at most %d parameters, and %d numbers in all",
                          MOST_FACTORS, MOST_LISTED_NUMBERS);
    for (size_t i = 0; i < table->count * table->rows; i++)
        if (isnan(table->columns[i]))
            return FAIL_INPUT(error, "point %zu has no value of '%s'", i % table->rows,
                              table->names[i / table->rows]);
    return true;
}

static bool take_table(Scan *scan, Model *model, const PointTable *table, Error *error) {
    begin_factors(scan, DESIGN_POINTS, (int)table->count);
    scan->sampling.design.samples = table->rows;
    scan->sampling.file = "given by a program";
    for (size_t k = 0; k < table->count; k++) {
        Phrase name = phrase_from_flag(&model->graph.arena, "points", table->names[k]);
        if (!add_factor(scan, model, &name, error))
            return false;
        scan->sampling.columns[k] =
            memcpy(NEW(&scan->arena, double, table->rows), table->columns + k * table->rows,
                   table->rows * sizeof(double));
    }
    return true;
}

bool scan_points(Scan *scan, const PointTable *table, Error *error) {
    if (!check_table(table, error))
        return false;
    Text names = {0};
    for (size_t k = 0; k < table->count; k++)
        text_add(&names, "%s ", table->names[k]);
    Change change;
    bool done = begin_change(scan, text_string(&names), &change, error) &&
                take_table(scan, change.model, table, error);
    text_free(&names);
    return end_change(scan, &change, done);
}
