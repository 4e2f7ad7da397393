/* Writing a scan as a scan file that reads back exactly. */
#include "base/number.h"
#include "base/text.h"
#include "scan/scan.h"

#include <inttypes.h>
#include <string.h>

/* What YAML refuses, or would take for the end of a line. */
static bool needs_escape(unsigned code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0x2028 || code == 0x2029 ||
           code == 0xFEFF || code == 0xFFFE || code == 0xFFFF;
}

/* Flags and file names need not be UTF-8; a stray byte is taken as Latin-1. */
static void add_quoted(Text *out, const char *text) {
    text_add(out, "\"");
    while (*text) {
        unsigned code = 0;
        size_t length = character_decode(text, &code);
        if (length == 0 || needs_escape(code))
            text_add(out, "\\u%04X", length ? code : (unsigned char)*text);
        else
            text_add(out, "%s%.*s", code == '"' || code == '\\' ? "\\" : "", (int)length, text);
        text += length ? length : 1;
    }
    text_add(out, "\"");
}

static void add_pair(Text *out, const char *key, const char *value) {
    text_add(out, "  ");
    add_quoted(out, key);
    text_add(out, ": ");
    add_quoted(out, value);
    text_add(out, "\n");
}

static void add_numbers(Text *out, const double *values, size_t count) {
    text_add(out, "[");
    for (size_t i = 0; i < count; i++)
        text_add(out, "%s%s", i ? ", " : "", number_text(values[i]).text);
    text_add(out, "]\n");
}

static void add_axis(Text *out, const Axis *axis) {
    text_add(out, "  ");
    add_quoted(out, axis->name);
    text_add(out, ": ");
    if (axis->values)
        add_numbers(out, axis->values, axis->count);
    else
        text_add(out, "{from: %s, to: %s, points: %zu%s}\n", number_text(axis->from).text,
                 number_text(axis->to).text, axis->count, axis->logarithmic ? ", scale: log" : "");
}

static void add_study(Text *out, const Design *design) {
    text_add(out, "study: {method: %s, samples: %zu, seed: %" PRIu64 ", max_failed: %s%s",
             design_name(design->kind), design->samples, design->seed,
             number_text(design->most_failed).text,
             design->has_pairs ? ", second_order: true" : "");
    if (design->levels)
        text_add(out, ", levels: %d", design->levels);
    text_add(out, "}\nfactors:\n");
    for (int i = 0; i < design->factor_count; i++) {
        text_add(out, "  ");
        add_quoted(out, design->factors[i].name);
        text_add(out, ": %s\n", design->factors[i].law_text);
    }
}

/* The values are in the result file, under the names of their parameters. */
static void add_points(Text *out, const Sampling *sampling) {
    text_add(out, "points: {file: ");
    add_quoted(out, sampling->file);
    for (int i = 0; i < sampling->design.factor_count; i++) {
        text_add(out, i ? ", " : ", columns: [");
        add_quoted(out, sampling->design.factors[i].name);
    }
    text_add(out, "]}\n");
}

const char *scan_as_text(const Scan *scan, const char *model_name, const RequestList *outputs,
                         Arena *arena) {
    Text out = {0};
    text_add(&out, "model: ");
    add_quoted(&out, model_name);
    text_add(&out, "\nabout: ");
    add_quoted(&out, scan->title);
    text_add(&out, "\n%s", scan->settings.count ? "set:\n" : "");
    for (int i = 0; i < scan->settings.count; i++)
        add_pair(&out, scan->settings.items[i].name.text, scan->settings.items[i].value.text);
    text_add(&out, "%s", scan->axes.count ? "axes:\n" : "");
    for (int i = 0; i < scan->axes.count; i++)
        add_axis(&out, &scan->axes.items[i]);
    if (is_study(&scan->sampling.design))
        add_study(&out, &scan->sampling.design);
    else if (scan->sampling.design.kind)
        add_points(&out, &scan->sampling);
    text_add(&out, "%s", outputs->count ? "outputs:\n" : "");
    for (int i = 0; i < outputs->count; i++)
        add_pair(&out, outputs->items[i].name, outputs->items[i].formula.text);
    text_add(&out, "tol: %s\n", number_text(scan_tolerance(scan)).text);
    if (scan->contours.count) {
        text_add(&out, "contours: ");
        add_numbers(&out, scan->contours.items, (size_t)scan->contours.count);
    }
    return text_finish(&out, arena);
}

/* Users' text is quoted, with its newlines escaped, so only the key can start a line. */
bool scan_text_lists_points(const char *text) {
    return strstr(text, "\npoints: ") != NULL;
}
