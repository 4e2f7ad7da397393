#include "scan/outputs.h"

#include "analysis/label.h"
#include "analysis/setting.h"
#include "analysis/tangent.h"
#include "expr/transform.h"
#include "model/index.h"
#include "model/names.h"

#include <math.h>
#include <string.h>

/* A named output is read anew at each use, so outputs that use each other twice over would double
 * the work at every level. */
enum { MOST_USES = 10000, MOST_KIBIBYTES = 256, DEEPEST_USE = 32, MOST_SOLVES = 2000 };

typedef struct {
    const Syntax *syntax;
    bool is_frozen;
    NodeList elements;
} Series;

/* A vector output is read once for each element. */
typedef struct {
    Scope scope;
    Job *job;
    int element, length;
    LIST(Series) series;
    NameList open; /* the named outputs being read, outermost first */
} Reading;

static Arena *arena_of(const Reading *reading) {
    return &reading->job->model->graph.arena;
}

static const Phrase *find_formula(const Reading *reading, const char *name, bool in_model) {
    const Entry *entry = entry_find(reading->job->model->outputs, name);
    if (entry || in_model)
        return entry ? &entry->phrase : NULL;
    const RequestList *requests = &reading->job->requests;
    for (int i = 0; i < requests->count; i++)
        if (same(requests->items[i].name, name) && !same(requests->items[i].formula.text, name))
            return &requests->items[i].formula;
    return NULL;
}

/* A bare name means the model's own first, except within its own definition. */
static const Quantity *quantity_meant(const Reading *reading, const Syntax *syntax) {
    if (syntax->kind != SYNTAX_NAME && syntax->kind != SYNTAX_CALL)
        return NULL;
    const Quantity *quantity = find_quantity(syntax->name);
    if (!quantity || syntax->kind == SYNTAX_CALL || name_index(&reading->open, syntax->name) >= 0)
        return quantity;
    if (!find_symbol(reading->job->model, syntax->name) &&
        !find_formula(reading, syntax->name, quantity->least == 0))
        return quantity;
    if (quantity->least == 0)
        note(&reading->job->notes,
             "warning: '%s' is the model's own; write %s() for the computed one", syntax->name,
             syntax->name);
    return NULL;
}

/* The limits count what is written, not each element of a vector or term of a sum. */
static bool is_first_reading(const Reading *reading) {
    for (const Binding *binding = reading->job->model->bindings; binding; binding = binding->outer)
        if (binding->value > 1)
            return false;
    return reading->element == 0;
}

static bool count_text(const Reading *reading, const Phrase *formula) {
    reading->job->output_bytes += is_first_reading(reading) ? strlen(formula->text) : 0;
    return reading->job->output_bytes <= MOST_KIBIBYTES << 10 ||
           FAIL_AT(reading->scope.error, formula,
                   "written out in full, the outputs would pass %d KiB", MOST_KIBIBYTES);
}

static bool count_use(const Reading *reading, const Syntax *name) {
    reading->job->output_uses += is_first_reading(reading);
    if (reading->open.count == DEEPEST_USE)
        return FAIL_SYNTAX(reading->scope.error, name, "outputs use each other more than %d deep",
                           DEEPEST_USE);
    return reading->job->output_uses <= MOST_USES ||
           FAIL_SYNTAX(reading->scope.error, name,
                       "written out in full, the outputs would use each other more than %d times",
                       MOST_USES);
}

/* Each use of a quantity is planned in full, even if its solves then prove to be there already. */
static bool count_quantity(const Reading *reading, const Syntax *quantity) {
    Job *job = reading->job;
    job->quantity_uses += is_first_reading(reading);
    return (job->quantity_uses <= MOST_SOLVES && job->plan.solves.count <= MOST_SOLVES) ||
           FAIL_SYNTAX(
               reading->scope.error, quantity,
               "written out in full, the outputs would need more than %d quantities or solves",
               MOST_SOLVES);
}

/* Sets *formula to the output that a name stands for, if any, and leaves that name open. */
static bool open_named(Reading *reading, const Syntax *syntax, const Syntax **formula) {
    *formula = NULL;
    if (syntax->kind != SYNTAX_NAME || find_symbol(reading->job->model, syntax->name) ||
        quantity_meant(reading, syntax))
        return true;
    const Phrase *phrase = find_formula(reading, syntax->name, false);
    if (!phrase)
        return true;
    if (name_index(&reading->open, syntax->name) >= 0)
        return FAIL_SYNTAX(reading->scope.error, syntax,
                           "circular definition: the output '%s' needs itself", syntax->name);
    if (!count_use(reading, syntax) || !count_text(reading, phrase))
        return false;
    PUSH(arena_of(reading), reading->open, syntax->name);
    *formula = parse(arena_of(reading), phrase, reading->scope.error);
    return *formula != NULL;
}

static bool pick_element(Reading *reading, const Syntax *syntax, const Syntax *index, int length,
                         int *element) {
    Error *error = reading->scope.error;
    if (!index) {
        if (reading->length && reading->length != length)
            return FAIL_SYNTAX(error, syntax, "this vector has %d elements, and an earlier one %d",
                               length, reading->length);
        reading->length = length;
        *element = reading->element;
        return true;
    }
    Node node = NO_NODE;
    if (!lower(&reading->scope, index, &node))
        return false;
    double value =
        is_constant(reading->scope.graph, node) ? term_of(reading->scope.graph, node).value : 0;
    if (!(value >= 1 && value <= length && value == floor(value)))
        return FAIL_SYNTAX(error, index, "the index must be a whole number from 1 to %d", length);
    *element = (int)value - 1;
    return true;
}

static bool read_complex(Reading *reading, const Syntax *syntax, const Syntax *index,
                         Number *number, bool *found);

static bool read_complex_in_setting(Reading *reading, const Call *call, const Syntax *index,
                                    Number *number, bool *found) {
    Change change;
    reading->scope.depth++; /* so that reading the settings enforces the limit on depth */
    if (!enter_setting(call, &change) ||
        !read_complex(reading, call->arguments.items[0], index, number, found))
        return false;
    reading->scope.depth--;
    leave_setting(call, &change, number->parts, *found ? COMPLEX_PARTS : 0);
    return count_quantity(reading, call->syntax);
}

/* Sets *found, and the number, if the syntax is complex. `index` is what followed it, or null. */
static bool read_complex(Reading *reading, const Syntax *syntax, const Syntax *index,
                         Number *number, bool *found) {
    if (syntax->kind == SYNTAX_INDEX && !index && syntax->parts.count == 2)
        return read_complex(reading, syntax->parts.items[0], syntax->parts.items[1], number, found);
    const Syntax *formula = NULL;
    if (!open_named(reading, syntax, &formula))
        return false;
    if (formula) {
        bool done = read_complex(reading, formula, index, number, found);
        reading->open.count--;
        return done;
    }
    const Quantity *quantity = quantity_meant(reading, syntax);
    Call call;
    if (quantity && quantity->scalar == plan_in_setting)
        return call_begin(&call, quantity, &reading->job->plan, &reading->scope, syntax) &&
               read_complex_in_setting(reading, &call, index, number, found);
    *found = quantity && quantity->vector;
    if (!*found)
        return true;
    Number elements[MAX_STATES];
    int length = 0, element = 0;
    if (!call_begin(&call, quantity, &reading->job->plan, &reading->scope, syntax) ||
        !quantity->vector(&call, elements, &length) || !count_quantity(reading, syntax) ||
        !pick_element(reading, syntax, index, length, &element))
        return false;
    *number = elements[element];
    return true;
}

/* re(), im() and abs(). The last is left to the ordinary function unless its argument is complex.
 */
static bool read_part(Reading *reading, const Syntax *call, Node *node) {
    bool is_abs = same(call->name, "abs"), found = false;
    if (call->parts.count != 1 || call->parts.items[0]->label)
        return is_abs ||
               FAIL_SYNTAX(reading->scope.error, call, "%s takes one argument", call->name);
    Number number = {{ZERO, ZERO, ZERO}};
    if (!read_complex(reading, call->parts.items[0], NULL, &number, &found) ||
        (!found && !is_abs &&
         !lower(&reading->scope, call->parts.items[0], &number.parts[PART_RE])))
        return false;
    if (!is_abs)
        *node = number.parts[same(call->name, "re") ? PART_RE : PART_IM];
    else if (found)
        *node = unary(reading->scope.graph, OP_EXP, number.parts[PART_LOG_ABS]);
    return true;
}

static Label quantity_label(const Reading *reading, const Quantity *quantity) {
    const char *time = reading->job->model->time_unit, *unit = "";
    if (quantity->unit != UNIT_NONE && *time)
        unit = arena_format(arena_of(reading), quantity->unit == UNIT_RATE ? "1/%s" : "%s", time);
    return (Label){NO_NODE, quantity->name, unit, quantity->threshold, quantity->is_count};
}

/* A named output is parsed anew at each use, but from the same phrase. */
static bool is_same_call(const Syntax *a, const Syntax *b) {
    return a->phrase->text == b->phrase->text && a->at == b->at;
}

/* A long vector is planned once, not once for each element. */
static bool read_series(Reading *reading, const Syntax *syntax, const Syntax *index, Node *node) {
    const Quantity *quantity = find_quantity(syntax->name);
    Series *series = NULL;
    bool is_frozen = reading->job->model->is_frozen;
    for (int i = 0; i < reading->series.count; i++)
        series = is_same_call(reading->series.items[i].syntax, syntax) ? &reading->series.items[i]
                                                                       : series;
    if (!series || series->is_frozen != is_frozen) {
        Call call;
        Series planned = {syntax, is_frozen, {0}};
        if (!call_begin(&call, quantity, &reading->job->plan, &reading->scope, syntax) ||
            !quantity->series(&call, &planned.elements) || !count_quantity(reading, syntax))
            return false;
        PUSH(arena_of(reading), reading->series, planned);
        series = &reading->series.items[reading->series.count - 1];
    }
    NodeList elements = series->elements;
    int element = 0;
    if (!pick_element(reading, syntax, index, elements.count, &element))
        return false;
    *node = elements.items[element];
    return true;
}

static bool read_quantity(Reading *reading, const Quantity *quantity, const Syntax *syntax,
                          Node *node) {
    Call call;
    if (!call_begin(&call, quantity, &reading->job->plan, &reading->scope, syntax) ||
        !quantity->scalar(&call, node) || !count_quantity(reading, syntax))
        return false;
    if (quantity->unit != UNIT_DERIVED)
        put_label(call.plan, *node, quantity_label(reading, quantity));
    return true;
}

/* NAME[k] for a named output that runs over an index: that index then has the value k. */
static bool read_output_element(Reading *reading, const Syntax *syntax, const Syntax *formula,
                                Node *node) {
    Model *model = reading->job->model;
    const Binding *outer = model->bindings;
    Binding own = {.value = 1}, *free_index = model->free_index;
    const char *name = syntax->parts.items[0]->name;
    for (int round = 0; round < 2; round++) { /* the first finds what it runs over */
        model->bindings = NULL;
        model->free_index = &own;
        bool done = lower(&reading->scope, formula, node);
        model->bindings = outer;
        model->free_index = free_index;
        if (!done || round == 1)
            return done;
        if (!own.range.size || syntax->parts.count != 2)
            return FAIL_SYNTAX(reading->scope.error, syntax, "'%s' does not take these indices",
                               name);
        if (!read_subscript(model, &reading->scope, syntax->parts.items[1], &own.range, name,
                            &own.value))
            return false;
        if (own.value == NO_ELEMENT)
            break;
    }
    *node = ZERO;
    return true;
}

static bool read_model_name(Reading *reading, const Syntax *syntax, Node *node) {
    Model *model = reading->job->model;
    Scope inner = model_scope(model, reading->scope.error);
    if (!inner.resolve(&inner, syntax, node))
        return false;
    return *node == NO_NODE || with_free_values(&reading->job->plan, node, 1);
}

static bool read_indexed(Reading *reading, const Syntax *syntax, Node *node) {
    const Syntax *name = syntax->parts.items[0], *formula = NULL;
    if (!open_named(reading, name, &formula))
        return false;
    if (!formula)
        return quantity_meant(reading, name) || read_model_name(reading, syntax, node);
    bool done = read_output_element(reading, syntax, formula, node);
    reading->open.count--;
    return done;
}

static bool resolve(Scope *scope, const Syntax *syntax, Node *node) {
    Reading *reading = scope->context;
    if (is_about_groups(reading->job->model, syntax))
        return resolve_groups(reading->job->model, scope, syntax, node);
    const Quantity *quantity =
        quantity_meant(reading, syntax->kind == SYNTAX_INDEX ? syntax->parts.items[0] : syntax);
    if (quantity && quantity->vector)
        return FAIL_SYNTAX(scope->error, syntax,
                           "%s are complex; use re(), im() or abs() to compute with them",
                           quantity->name);
    bool is_indexed = syntax->kind == SYNTAX_INDEX;
    if (quantity && quantity->series && (!is_indexed || syntax->parts.count == 2))
        return read_series(reading, is_indexed ? syntax->parts.items[0] : syntax,
                           is_indexed ? syntax->parts.items[1] : NULL, node);
    if (is_indexed)
        return read_indexed(reading, syntax, node);
    if (quantity)
        return read_quantity(reading, quantity, syntax, node);
    if (syntax->kind == SYNTAX_CALL &&
        (same(syntax->name, "re") || same(syntax->name, "im") || same(syntax->name, "abs")))
        return read_part(reading, syntax, node);
    const Syntax *formula = NULL;
    if (!open_named(reading, syntax, &formula))
        return false;
    if (formula) {
        bool done = lower(scope, formula, node);
        reading->open.count--;
        return done;
    }
    return read_model_name(reading, syntax, node);
}

static void list_names(const Scope *scope, NameList *names) {
    const Reading *reading = scope->context;
    Model *model = reading->job->model;
    Scope inner = model_scope(model, scope->error);
    inner.list_names(&inner, names);
    list_quantities(arena_of(reading), names);
    for (int i = 0; i < entry_count(model->outputs); i++)
        PUSH(arena_of(reading), *names, model->outputs->parts.items[i]->key.text);
}

static bool read_element(Reading *reading, const Syntax *syntax, Number *number, bool *is_complex) {
    Model *model = reading->job->model;
    Binding index = {.value = reading->element + 1};
    int element = 0;
    model->free_index = has_groups(model) ? &index : NULL;
    bool done = read_complex(reading, syntax, NULL, number, is_complex) &&
                (*is_complex || lower(&reading->scope, syntax, &number->parts[PART_RE]));
    model->free_index = NULL;
    if (!done ||
        (index.range.size && !pick_element(reading, syntax, NULL, index.range.size, &element)))
        return false;
    return !node_uses(reading->scope.graph, number->parts[PART_RE], USES_MOTION) ||
           FAIL_AT(reading->scope.error, syntax->phrase,
                   "an output is one number for each point, so t and the "
                   "states go inside a quantity, such as peak(X), final(X) or at(X, date)");
}

static bool plan_output(Job *job, const Request *request) {
    Reading reading = {
        .scope = {job->plan.graph, job->plan.error, resolve, list_names, &reading, 0}, .job = job};
    const Syntax *syntax = parse(arena_of(&reading), &request->formula, job->plan.error);
    Output output = {.name = request->name, .expression = request->formula.text};
    job->plan.labels.count = 0;
    if (!syntax || !count_text(&reading, &request->formula))
        return false;
    LIST(Number) elements = {0};
    do {
        Number number = {{ZERO, ZERO, ZERO}};
        if (!read_element(&reading, syntax, &number, &output.is_complex))
            return false;
        PUSH(arena_of(&reading), elements, number);
    } while (++reading.element < reading.length);
    output.length = reading.length;
    Label label = label_of(&job->plan, elements.items[0].parts[PART_RE]);
    output.unit = label.unit;
    output.threshold = label.threshold;
    output.is_count = label.is_count;
    PUSH(arena_of(&reading), job->outputs, output);
    PUSH(arena_of(&reading), job->formulas, (Formula){elements.items});
    return true;
}

bool plan_outputs(Job *job) {
    for (int i = 0; i < job->requests.count; i++)
        if (!plan_output(job, &job->requests.items[i]))
            return false;
    return true;
}
