/* Finding what the user named, and reading scan files. */
#include "base/attachment.h"
#include "base/embedded.h"
#include "base/file.h"
#include "base/text.h"
#include "scan/axis.h"
#include "scan/factors.h"
#include "scan/scan_edit.h"
#include "store/journal.h"
#include "store/reader.h"

#include <string.h>

typedef bool (*PartReader)(Scan *scan, Model *model, const Entry *entry, Error *error);

static bool read_setting(Scan *scan, Model *model, const Entry *entry, Error *error) {
    Phrase name = entry->key;
    if (!scan_spell_name(model, &scan->arena, &name, error))
        return false;
    if (scan_find_setting(scan, name.text) >= 0)
        return FAIL_AT(error, &entry->key, "'%s' appears twice", name.text);
    PUSH(&scan->arena, scan->settings, (Setting){.name = name, .value = entry->phrase});
    return entry_expect(entry, ENTRY_TEXT, error);
}

static bool read_axis(Scan *scan, Model *model, const Entry *entry, Error *error) {
    Phrase name = entry->key;
    if (!scan_spell_name(model, &model->graph.arena, &name, error))
        return false;
    if (scan_find_setting(scan, name.text) >= 0)
        return FAIL_AT(error, &entry->key, "'%s' is under both 'set' and 'axes'", entry->key.text);
    Axis points = {0};
    return axis_from_entry(&model->graph.arena, entry, &points, error) &&
           scan_put_axis(scan, model, &entry->key, &points, error);
}

static bool read_parts(Scan *scan, Model *model, const Entry *whole, PartReader read,
                       Error *error) {
    for (int i = 0; whole && i < whole->parts.count; i++)
        if (!read(scan, model, whole->parts.items[i], error))
            return false;
    return true;
}

static bool read_map(Scan *scan, Model *model, const Entry *map, PartReader read, Error *error) {
    return entry_expect(map, ENTRY_MAP, error) && read_parts(scan, model, map, read, error);
}

/* A single value stands for a list of one. */
static bool read_list(Scan *scan, Model *model, const Entry *list, PartReader read, Error *error) {
    if (list && list->kind == ENTRY_TEXT && *list->phrase.text)
        return read(scan, model, list, error);
    return entry_expect(list, ENTRY_LIST, error) && read_parts(scan, model, list, read, error);
}

static bool read_named_output(Scan *scan, Model *model, const Entry *entry, Error *error) {
    (void)model;
    return entry_expect(entry, ENTRY_TEXT, error) &&
           scan_add_output(scan, &entry->key, &entry->phrase, error);
}

static bool read_output(Scan *scan, Model *model, const Entry *entry, Error *error) {
    if (entry->kind == ENTRY_MAP)
        return read_parts(scan, model, entry, read_named_output, error);
    return entry_expect(entry, ENTRY_TEXT, error) &&
           scan_add_written_output(scan, &entry->phrase, error);
}

static bool read_outputs(Scan *scan, Model *model, const Entry *outputs, Error *error) {
    return outputs && outputs->kind == ENTRY_MAP
               ? read_output(scan, model, outputs, error)
               : read_list(scan, model, outputs, read_output, error);
}

static bool read_contour(Scan *scan, Model *model, const Entry *entry, Error *error) {
    (void)model;
    double level = 0;
    if (!entry_expect(entry, ENTRY_TEXT, error) || !read_constant(&entry->phrase, &level, error))
        return false;
    PUSH(&scan->arena, scan->contours, level);
    return true;
}

static bool read_points(Scan *scan, const Entry *points, const Origin *stored, Error *error) {
    return !points || (stored ? copy_stored_points(scan, points, stored, error)
                              : read_points_file(scan, points, error));
}

static bool read_scan(Scan *scan, Model *model, const Entry *top, const Origin *stored,
                      Error *error) {
    const Entry *tolerance = entry_find(top, "tol");
    return entry_text(top, "about", &scan->title, error) &&
           read_map(scan, model, entry_find(top, "set"), read_setting, error) &&
           read_map(scan, model, entry_find(top, "axes"), read_axis, error) &&
           read_study(scan, model, top, error) &&
           read_points(scan, entry_find(top, "points"), stored, error) &&
           scan_check_settings(scan, model, error) &&
           read_outputs(scan, model, entry_find(top, "outputs"), error) &&
           read_list(scan, model, entry_find(top, "contours"), read_contour, error) &&
           entry_expect(tolerance, ENTRY_TEXT, error) &&
           (!tolerance || scan_read_tolerance(scan, &tolerance->phrase, error));
}

static void add_keys(Arena *arena, const Entry *map, NameList *names) {
    for (int i = 0; i < entry_count(map) && map->kind == ENTRY_MAP; i++)
        PUSH(arena, *names, map->parts.items[i]->key.text);
}

/* `top` is the scan file, or null for a model alone. `stored` is the run that it comes from, or
 * null.
 */
static bool read_with_model(Scan *scan, const Source *source, const Entry *top,
                            const Origin *stored, Error *error) {
    NameList names = {0};
    add_keys(&scan->arena, entry_find(top, "set"), &names);
    add_keys(&scan->arena, entry_find(top, "axes"), &names);
    add_keys(&scan->arena, entry_find(top, "factors"), &names);
    Model *model = model_read_for(source, &names, error);
    if (!model)
        return false;
    scan->model_source = source;
    scan->title = arena_format(&scan->arena, "%s", *model->about ? model->about : model->name);
    bool done = !top || read_scan(scan, model, top, stored, error);
    model_free(model);
    return done;
}

static bool check_one_design(const Entry *top, Error *error) {
    const char *earlier = NULL;
    for (int i = 0; i < top->parts.count; i++) {
        const Phrase *key = &top->parts.items[i]->key;
        if (!same(key->text, "axes") && !same(key->text, "points") && !same(key->text, "study"))
            continue;
        if (earlier)
            return FAIL_AT(error, key,
                           "a scan has only one of 'axes', 'points' and 'study', and this one has "
                           "'%s' already",
                           earlier);
        earlier = key->text;
    }
    return true;
}

static bool check_scan_keys(Arena *arena, const Entry *top, Error *error) {
    const Entry *model = entry_find(top, "model");
    if (!entry_check_keys(
            arena, top, "model about set axes points study factors outputs tol contours", error) ||
        !entry_expect(model, ENTRY_TEXT, error) || !check_one_design(top, error))
        return false;
    return (model && *model->phrase.text) ||
           FAIL_AT(error, model ? &model->key : &top->phrase,
                   "a scan needs 'model', with the name of a shipped model or a path");
}

/* One whose 'model' is missing or misspelt still gets a scan file's messages. */
static bool is_scan_file(const Entry *top) {
    return entry_find(top, "model") ||
           (!entry_find(top, "states") && (entry_find(top, "axes") || entry_find(top, "set") ||
                                           entry_find(top, "points") || entry_find(top, "study")));
}

static const Source *shipped_model(Arena *arena, const char *name) {
    const char *text = embedded_text(embedded_models, name);
    return text ? source_from_text(arena, name, text) : NULL;
}

/* By its name, or by its path in the source tree. */
static const Source *shipped_scan(Arena *arena, const char *name) {
    const char *stem = path_stem(arena, name);
    bool is_path = same(name, arena_format(arena, "scans/%s.yaml", stem));
    const char *text = embedded_text(embedded_scans, is_path ? stem : name);
    return text ? source_from_text(arena, name, text) : NULL;
}

static const char *missing_message(Arena *arena, const char *path, const char *name,
                                   bool may_be_scan) {
    if (strchr(name, '/'))
        return arena_format(arena, "there is no file '%s'", path);
    NameList names = {0};
    embedded_add_names(arena, embedded_models, &names);
    if (may_be_scan)
        embedded_add_names(arena, embedded_scans, &names);
    const char *hint = name_hint(arena, path_stem(arena, name), &names);
    const char *lists = may_be_scan ? "; 'floqscan models' and 'floqscan scans' list them"
                                    : "; 'floqscan models' lists them";
    return arena_format(arena, "there is no file '%s' and no shipped model %s'%s'%s", path,
                        may_be_scan ? "or scan " : "", name, *hint ? hint : lists);
}

/* A shipped scan lies in no folder, so no file can stand in for its model. */
static const Source *find_scan_model(Arena *arena, const Phrase *name, bool is_shipped,
                                     Error *error) {
    const char *path = path_beside(arena, name->source->name, name->text);
    if (is_shipped || !file_exists(path)) {
        const Source *shipped = shipped_model(arena, name->text);
        if (!shipped)
            error_at(error, name, 0, "%s", missing_message(arena, path, name->text, false));
        return shipped;
    }
    const Source *source = source_read(arena, path, error);
    const Entry *top = source ? document_read(arena, source, error) : NULL;
    if (top && is_scan_file(top)) {
        error_at(error, name, 0, "%s is a scan file, not a model file", path);
        return NULL;
    }
    return top ? source : NULL;
}

static bool load_text(Scan *scan, const Source *source, bool is_shipped, Error *error) {
    Arena *arena = &scan->arena;
    const Entry *top = source ? document_read(arena, source, error) : NULL;
    if (!top)
        return false;
    if (!is_scan_file(top))
        return read_with_model(scan, source, NULL, NULL, error);
    if (!check_scan_keys(arena, top, error))
        return false;
    const Source *model =
        find_scan_model(arena, &entry_find(top, "model")->phrase, is_shipped, error);
    return model && read_with_model(scan, model, top, NULL, error);
}

static bool load_origin(Scan *scan, const Origin *origin, const char *path, Error *error) {
    Arena *arena = &scan->arena;
    /* A model without a 'name' takes it from the stem of its source. */
    const Source *model = source_from_text(
        arena, arena_format(arena, "%s/%s.yaml", path, origin->model_name), origin->model_text);
    const Source *source =
        source_from_text(arena, arena_format(arena, "%s/scan", path), origin->scan_text);
    attachments_seal(model, origin->tables, origin->table_count);
    scan->is_single = same(origin->precision, "single");
    scan->shard = origin->shard;
    scan->shards = origin->shards;
    const Entry *top = document_read(arena, source, error);
    bool done = top && check_scan_keys(arena, top, error) &&
                read_with_model(scan, model, top, origin, error);
    scan_forget_usual_tolerance(scan);
    return done;
}

static bool load_result(Scan *scan, const char *path, Error *error) {
    Arena arena = {0};
    Origin origin;
    Reader *reader = reader_open(path, error);
    bool done = reader && reader_origin(reader, &arena, &origin, error) &&
                load_origin(scan, &origin, path, error);
    reader_close(reader);
    arena_free(&arena);
    return done;
}

static bool load_journal(Scan *scan, const char *path, Error *error) {
    Journal journal;
    bool done =
        journal_view(&journal, path, error) && load_origin(scan, journal.origin, path, error);
    journal_close(&journal);
    return done;
}

static bool load(Scan *scan, const char *name, Error *error) {
    const char *journal = journal_behind(&scan->arena, name);
    if (journal)
        return load_journal(scan, journal, error);
    if (file_exists(name))
        return is_hdf5_file(name)
                   ? load_result(scan, name, error)
                   : load_text(scan, source_read(&scan->arena, name, error), false, error);
    const Source *model = shipped_model(&scan->arena, name);
    const Source *shipped = model ? model : shipped_scan(&scan->arena, name);
    return shipped ? load_text(scan, shipped, true, error)
                   : FAIL_INPUT(error, "%s", missing_message(&scan->arena, name, name, true));
}

static Scan *new_scan(void) {
    Scan *scan = allocate(1, sizeof *scan);
    scan->device = "";
    return scan;
}

static Scan *kept_if(bool is_loaded, Scan *scan) {
    if (is_loaded)
        return scan;
    scan_free(scan);
    return NULL;
}

Scan *scan_from_origin(const Origin *origin, const char *path, Error *error) {
    Scan *scan = new_scan();
    return kept_if(load_origin(scan, origin, path, error), scan);
}

Scan *scan_from_text(const char *text, const char *path, Error *error) {
    Scan *scan = new_scan();
    Arena *arena = &scan->arena;
    size_t length = strlen(text);
    const char *tidy = source_decode(arena, path, arena_copy(arena, text, length), length, error);
    return kept_if(tidy && load_text(scan, source_from_text(arena, path, tidy), false, error),
                   scan);
}

Scan *scan_load(const char *source, Error *error) {
    Scan *scan = new_scan();
    return kept_if(load(scan, source, error), scan);
}
