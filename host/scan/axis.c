#include "scan/axis.h"

#include "base/number.h"
#include "base/text.h"
#include "expr/lower.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

typedef LIST(Phrase) PhraseList;

/* Doubles count exactly this far, and the bytes of a result still fit in 64 bits. */
static const double most_points = SIZE_MAX > UINT32_MAX ? 1e15 : 1e9;

static bool refuse_names(Scope *scope, const Syntax *syntax, Node *node) {
    (void)node;
    if (syntax->kind != SYNTAX_NAME || same(syntax->name, "pi") || same(syntax->name, "π") ||
        same(syntax->name, "inf"))
        return true;
    return FAIL_SYNTAX(scope->error, syntax,
                       "expected a number, or a constant such as 1/7 or 2*pi, not '%s'",
                       syntax->name);
}

static void list_no_names(const Scope *scope, NameList *names) {
    (void)scope;
    (void)names;
}

bool read_number(const Phrase *phrase, double *value, Error *error) {
    Graph graph;
    graph_init(&graph);
    Scope scope = {&graph, error, refuse_names, list_no_names, NULL, 0};
    Node node = ZERO;
    bool done = lower_phrase(&scope, phrase, &node);
    *value = done ? term_of(&graph, node).value : NAN;
    graph_free(&graph);
    return done && (!isnan(*value) || FAIL_AT(error, phrase, "'%s' is not a number", phrase->text));
}

bool read_constant(const Phrase *phrase, double *value, Error *error) {
    return read_number(phrase, value, error) &&
           (isfinite(*value) ||
            FAIL_AT(error, phrase, "'%s' is not a finite number", phrase->text));
}

bool check_point_count(double points, const Phrase *place, Error *error) {
    return points <= most_points ||
           FAIL_AT(error, place, "the scan would have %.3g points; the limit is %g", points,
                   most_points);
}

static bool read_count(const Phrase *phrase, Axis *axis, Error *error) {
    double count = 0;
    if (!read_constant(phrase, &count, error))
        return false;
    if (count == 0)
        return FAIL_AT(error, phrase, "the axis is empty: it needs at least 1 point");
    if (count < 1 || count != floor(count))
        return FAIL_AT(error, phrase,
                       "the number of points must be a whole number, 1 or more, not %s",
                       number_text(count).text);
    if (!check_point_count(count, phrase, error))
        return false;
    axis->count = (size_t)count;
    return true;
}

static bool read_scale(const Phrase *phrase, Axis *axis, Error *error) {
    axis->logarithmic = same(phrase->text, "log");
    return axis->logarithmic || same(phrase->text, "linear") ||
           FAIL_AT(error, phrase, "the scale is 'linear' or 'log', not '%s'", phrase->text);
}

/* The parts are from, to, points and perhaps the scale. */
static bool read_range(const PhraseList *parts, Axis *axis, Error *error) {
    const Phrase *from = &parts->items[0], *to = from + 1, *points = from + 2, *scale = from + 3;
    if (!read_constant(from, &axis->from, error) || !read_constant(to, &axis->to, error) ||
        !read_count(points, axis, error) || (parts->count > 3 && !read_scale(scale, axis, error)))
        return false;
    if (axis->count == 1 && axis->from != axis->to)
        return FAIL_AT(error, points, "one point cannot include both ends; ask for 2 or more");
    if (axis->logarithmic && (axis->from <= 0 || axis->to <= 0))
        return FAIL_AT(error, axis->from <= 0 ? from : to,
                       "the ends of a log axis must be above 0");
    return isfinite((axis->to - axis->from) * (double)axis->count) ||
           FAIL_AT(error, to, "the ends of the axis are too far apart");
}

/* Whether there are four or more in a constant ratio, even if they were rounded to floats. Values
 * within a factor of 2 do as well on a linear scale. */
static bool is_log_spaced(const double *values, size_t count) {
    double first = log(values[0]), span = log(values[count - 1]) - first;
    bool is_spaced = count >= 4 && isfinite(span) && fabs(span) >= log(2);
    for (size_t i = 1; is_spaced && i < count; i++)
        is_spaced = fabs(log(values[i]) - first - span * (double)i / (double)(count - 1)) < 1e-5;
    return is_spaced;
}

/* A list may hold inf, which is a valid value of a parameter. */
static bool read_values(Arena *arena, const PhraseList *parts, Axis *axis, Error *error) {
    double *values = NEW(arena, double, parts->count);
    for (int i = 0; i < parts->count; i++)
        if (!read_number(&parts->items[i], &values[i], error))
            return false;
    axis->values = values;
    axis->count = (size_t)parts->count;
    axis->logarithmic = is_log_spaced(values, axis->count);
    return true;
}

static bool range_from_entry(Arena *arena, const Entry *entry, Axis *axis, Error *error) {
    static const char *const keys[] = {"from", "to", "points", "scale"};
    if (!entry_check_keys(arena, entry, "from to points scale", error))
        return false;
    PhraseList parts = {0};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const Entry *part = entry_find(entry, keys[i]);
        if (!part && !same(keys[i], "scale"))
            return FAIL_AT(error, &entry->key, "the axis '%s' has no '%s'", entry->key.text,
                           keys[i]);
        if (!entry_expect(part, ENTRY_TEXT, error))
            return false;
        if (part)
            PUSH(arena, parts, part->phrase);
    }
    return read_range(&parts, axis, error);
}

bool axis_from_entry(Arena *arena, const Entry *entry, Axis *axis, Error *error) {
    static const char forms[] = "write {from: 0, to: 1, points: 64} or a list of values";
    if (entry->kind == ENTRY_TEXT && *entry->phrase.text)
        return FAIL_AT(error, &entry->phrase, "this is not an axis: %s", forms);
    if (entry_count(entry) == 0)
        return FAIL_AT(error, &entry->key, "the axis '%s' is empty: %s", entry->key.text, forms);
    if (entry->kind == ENTRY_MAP)
        return range_from_entry(arena, entry, axis, error);
    PhraseList parts = {0};
    for (int i = 0; i < entry->parts.count; i++) {
        if (!entry_expect(entry->parts.items[i], ENTRY_TEXT, error))
            return false;
        PUSH(arena, parts, entry->parts.items[i]->phrase);
    }
    return read_values(arena, &parts, axis, error);
}

/* Cuts a flag at each separator outside brackets. */
static PhraseList split_flag(Arena *arena, const Phrase *flag, char separator) {
    PhraseList parts = {0};
    size_t length = strlen(flag->text), from = 0;
    int depth = 0;
    for (size_t at = 0; at <= length; at++) {
        depth += (flag->text[at] == '(') - (flag->text[at] == ')');
        if (at < length && (flag->text[at] != separator || depth > 0))
            continue;
        Phrase rest = {flag->source, flag->offset + from, flag->text + from};
        PUSH(arena, parts, phrase_part(arena, &rest, 0, at - from));
        from = at + 1;
    }
    return parts;
}

bool axis_from_flag(Arena *arena, const Phrase *text, Axis *axis, Error *error) {
    static const char forms[] = "write NAME=FROM:TO:POINTS[:log] or NAME=v1,v2,...";
    if (!*text->text)
        return FAIL_AT(error, text, "the axis is empty: %s", forms);
    bool is_range = strchr(text->text, ':') != NULL;
    PhraseList parts = split_flag(arena, text, is_range ? ':' : ',');
    if (!is_range)
        return read_values(arena, &parts, axis, error);
    if (parts.count < 3 || parts.count > 4)
        return FAIL_AT(error, text, "this is not an axis: %s", forms);
    return read_range(&parts, axis, error);
}
