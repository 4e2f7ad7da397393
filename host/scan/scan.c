/* Settings and axes. A scan keeps only text, so each check reads the model afresh. */
#include "scan/scan.h"

#include "base/text.h"
#include "model/names.h"
#include "scan/axis.h"
#include "scan/factors.h"
#include "scan/scan_edit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void scan_free(Scan *scan) {
    if (!scan)
        return;
    for (int i = 0; i < scan->settings.count; i++)
        arena_free(&scan->settings.items[i].flag_text);
    arena_free(&scan->arena);
    free(scan);
}

int scan_find_setting(const Scan *scan, const char *name) {
    for (int i = 0; i < scan->settings.count; i++)
        if (same(scan->settings.items[i].name.text, name))
            return i;
    return -1;
}

static int find_axis(const Scan *scan, const char *name) {
    for (int i = 0; i < scan->axes.count; i++)
        if (same(scan->axes.items[i].name, name))
            return i;
    return -1;
}

int scan_varied_count(const Scan *scan) {
    return scan->axes.count + scan->sampling.design.factor_count;
}

const char *scan_varied_name(const Scan *scan, int place) {
    return scan->axes.count ? scan->axes.items[place].name
                            : scan->sampling.design.factors[place].name;
}

void scan_remove_setting(Scan *scan, const char *name) {
    int index = scan_find_setting(scan, name);
    if (index < 0)
        return;
    Setting *setting = &scan->settings.items[index];
    arena_free(&setting->flag_text);
    memmove(setting, setting + 1, (size_t)(--scan->settings.count - index) * sizeof *setting);
}

static void remove_axis(Scan *scan, const char *name) {
    int index = find_axis(scan, name);
    if (index < 0)
        return;
    Axis *axis = &scan->axes.items[index];
    memmove(axis, axis + 1, (size_t)(--scan->axes.count - index) * sizeof *axis);
}

Model *scan_read_model(const Scan *scan, const char *more, Error *error) {
    Arena arena = {0};
    NameList texts = {0};
    PUSH(&arena, texts, more);
    for (int i = 0; i < scan->settings.count; i++)
        PUSH(&arena, texts, scan->settings.items[i].name.text);
    for (int i = 0; i < scan_varied_count(scan); i++)
        PUSH(&arena, texts, scan_varied_name(scan, i));
    for (int i = 0; i < scan->outputs.count; i++)
        PUSH(&arena, texts, scan->outputs.items[i].formula.text);
    Model *model = model_read_for(scan->model_source, &texts, error);
    arena_free(&arena);
    return model;
}

bool scan_spell_name(Model *model, Arena *arena, Phrase *name, Error *error) {
    int index = 0;
    if (!find_named(model, SYMBOL_PARAMETER, name, &index, error))
        return false;
    name->text = arena_format(arena, "%s", model->parameters.items[index].name);
    return true;
}

static bool bind_setting(Model *model, const Setting *setting, Node *values, Error *error) {
    int index = 0;
    if (!find_named(model, SYMBOL_PARAMETER, &setting->name, &index, error) ||
        !read_expression(model, &setting->value, 0, &values[index], error))
        return false;
    Term term = term_of(&model->graph, values[index]);
    return term.op != OP_CONSTANT || !isnan(term.value) ||
           FAIL_AT(error, &setting->value, "'%s' is not a number", setting->value.text);
}

/* The model alone has no circle, so a setting closes it: the newest open one takes the blame. */
static bool check_no_circle(const Scan *scan, Model *model, const Node *values, Error *error) {
    for (int i = scan->settings.count - 1; i >= 0; i--) {
        const Setting *setting = &scan->settings.items[i];
        int index = 0;
        if (!find_named(model, SYMBOL_PARAMETER, &setting->name, &index, error))
            return false;
        if (node_uses(&model->graph, values[index], USES(OP_PARAMETER)))
            return FAIL_AT(error, &setting->value,
                           "circular definition: the value of '%s' cannot be worked out",
                           setting->name.text);
    }
    return true;
}

bool scan_definitions(const Scan *scan, Model *model, Node *values, Error *error) {
    for (int i = 0; i < model->parameters.count; i++) {
        const char *name = model->parameters.items[i].name;
        int axis = scan->axes.count ? find_axis(scan, name) : find_factor(scan, name);
        values[i] =
            axis < 0 ? model->parameters.items[i].value : leaf(&model->graph, OP_AXIS, axis);
    }
    for (int i = 0; i < scan->settings.count; i++)
        if (!bind_setting(model, &scan->settings.items[i], values, error))
            return false;
    return true;
}

bool scan_bind(const Scan *scan, Model *model, Node *values, Error *error) {
    if (!scan_definitions(scan, model, values, error))
        return false;
    resolve_references(&model->graph, OP_PARAMETER, values, model->parameters.count);
    return check_no_circle(scan, model, values, error);
}

bool scan_check_settings(const Scan *scan, Model *model, Error *error) {
    return scan_bind(scan, model, NEW(&model->graph.arena, Node, model->parameters.count), error);
}

static bool split_assignment(Arena *arena, const char *flag, const char *text, Setting *parts,
                             Error *error) {
    Phrase whole = phrase_from_flag(arena, flag, text);
    size_t at = strcspn(text, "=");
    parts->name = phrase_part(arena, &whole, 0, at);
    if (!text[at] || !*parts->name.text)
        return FAIL_AT(error, &whole, "write NAME=%s",
                       same(flag, "--set") ? "VALUE" : "FROM:TO:POINTS[:log] or NAME=v1,v2,...");
    parts->value = phrase_part(arena, &whole, at + 1, strlen(text));
    return true;
}

/* Tries the setting on a copy of the list. It overrides an axis of its name when bound. */
static bool check_new_setting(const Scan *scan, Setting *setting, Error *error) {
    Model *model = scan_read_model(scan, setting->name.text, error);
    if (!model || !scan_spell_name(model, &setting->flag_text, &setting->name, error)) {
        model_free(model);
        return false;
    }
    Scan trial = {.axes = scan->axes, .sampling = scan->sampling};
    for (int i = 0; i < scan->settings.count; i++)
        if (!same(scan->settings.items[i].name.text, setting->name.text))
            PUSH(&model->graph.arena, trial.settings, scan->settings.items[i]);
    PUSH(&model->graph.arena, trial.settings, *setting);
    bool valid = scan_check_settings(&trial, model, error);
    model_free(model);
    return valid;
}

bool scan_set(Scan *scan, const char *assignment, Error *error) {
    Setting setting = {0};
    if (!split_assignment(&setting.flag_text, "--set", assignment, &setting, error) ||
        !check_new_setting(scan, &setting, error)) {
        arena_free(&setting.flag_text);
        return false;
    }
    remove_axis(scan, setting.name.text);
    remove_factor(scan, setting.name.text);
    int earlier = scan_find_setting(scan, setting.name.text);
    if (earlier < 0) {
        PUSH(&scan->arena, scan->settings, setting);
    } else {
        arena_free(&scan->settings.items[earlier].flag_text);
        scan->settings.items[earlier] = setting;
    }
    return true;
}

static Axis copy_axis(Arena *arena, const Parameter *parameter, Axis axis) {
    axis.name = arena_format(arena, "%s", parameter->name);
    axis.unit = arena_format(arena, "%s", parameter->unit);
    axis.about = arena_format(arena, "%s", parameter->about);
    if (axis.values)
        axis.values =
            memcpy(NEW(arena, double, axis.count), axis.values, axis.count * sizeof(double));
    return axis;
}

bool scan_put_axis(Scan *scan, Model *model, const Phrase *name, const Axis *points, Error *error) {
    int parameter = 0;
    if (!find_named(model, SYMBOL_PARAMETER, name, &parameter, error))
        return false;
    if (scan->sampling.design.kind)
        return FAIL_AT(error, name,
                       "this scan has %s, so it cannot have axes too; --set fixes a parameter",
                       is_study(&scan->sampling.design) ? "a study" : "a list of points");
    int earlier = find_axis(scan, model->parameters.items[parameter].name);
    if (earlier < 0 && scan->axes.count == MAX_AXES)
        return FAIL_AT(error, name, "a scan has at most %d axes", MAX_AXES);
    double total = (double)points->count;
    for (int i = 0; i < scan->axes.count; i++)
        total *= i == earlier ? 1 : (double)scan->axes.items[i].count;
    if (!check_point_count(total, name, error))
        return false;
    Axis axis = copy_axis(&scan->arena, &model->parameters.items[parameter], *points);
    if (earlier < 0)
        PUSH(&scan->arena, scan->axes, axis);
    else
        scan->axes.items[earlier] = axis;
    scan_remove_setting(scan, axis.name);
    return true;
}

bool scan_vary(Scan *scan, const char *axis, Error *error) {
    Model *model = scan_read_model(scan, axis, error);
    if (!model)
        return false;
    Arena *scratch = &model->graph.arena;
    Setting parts = {0};
    Axis points = {0};
    bool done = split_assignment(scratch, "--vary", axis, &parts, error) &&
                axis_from_flag(scratch, &parts.value, &points, error) &&
                scan_put_axis(scan, model, &parts.name, &points, error);
    model_free(model);
    return done;
}
