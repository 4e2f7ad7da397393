#include "expr/evaluate.h"

#include "expr/transform.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK = 128, SHEET_NUMBERS = 1 << 21 };

/* The nodes of one expression, each with a chunk of values. */
typedef struct {
    const Graph *graph;
    NodeList nodes;
    int *slot;
    size_t width;
    double *values;
} Sheet;

static Sheet sheet_open(const Graph *graph, Node root, size_t width) {
    Sheet sheet = {graph, nodes_below(graph, &root, 1), NULL, width, NULL};
    size_t room = SHEET_NUMBERS / (size_t)sheet.nodes.count + 1;
    sheet.width = width < room ? width : room;
    sheet.slot = node_map(&sheet.nodes);
    sheet.values = allocate((size_t)sheet.nodes.count * sheet.width, sizeof(double));
    for (int i = 0; i < sheet.nodes.count; i++) {
        Term term = term_of(graph, sheet.nodes.items[i]);
        sheet.slot[sheet.nodes.items[i]] = i;
        for (size_t k = 0; term.op == OP_CONSTANT && k < sheet.width; k++)
            sheet.values[(size_t)i * sheet.width + k] = term.value;
    }
    return sheet;
}

static void sheet_close(Sheet *sheet) {
    free(sheet->nodes.items);
    free(sheet->slot);
    free(sheet->values);
}

static double *values_of(const Sheet *sheet, Node node) {
    return sheet->values + (size_t)sheet->slot[node] * sheet->width;
}

#define EACH(expression)                                                                           \
    for (size_t i = 0; i < count; i++)                                                             \
    out[i] = (expression)

static bool repeats(const double *values, size_t i) {
    return values[i] == values[i - 1] && signbit(values[i]) == signbit(values[i - 1]);
}

/* Neighbours on a grid, or in a sample of a study, differ in one parameter. */
static void apply_sparingly(const Graph *graph, Op op, const double *a, const double *b,
                            const double *c, size_t count, double *out) {
    EACH(i > 0 && repeats(a, i) && repeats(b, i) && repeats(c, i)
             ? out[i - 1]
             : graph_apply(graph, op, a[i], b[i], c[i]));
}

/* The common operations get loops of their own, which the compiler vectorises. */
static void apply_to_chunk(const Sheet *sheet, const Term *term, size_t count, double *out) {
    const double *a = values_of(sheet, term->operand[0]), *b = values_of(sheet, term->operand[1]),
                 *c = values_of(sheet, term->operand[2]);
    switch (term->op) {
    case OP_ADD:
        EACH(a[i] + b[i]);
        break;
    case OP_SUBTRACT:
        EACH(a[i] - b[i]);
        break;
    case OP_MULTIPLY:
        EACH(a[i] * b[i]);
        break;
    case OP_DIVIDE:
        EACH(a[i] / b[i]);
        break;
    case OP_NEGATE:
        EACH(-a[i]);
        break;
    case OP_ABS:
        EACH(fabs(a[i]));
        break;
    case OP_LESS:
        EACH(a[i] < b[i] ? 1 : a[i] >= b[i] ? 0 : NAN);
        break;
    case OP_LESS_EQUAL:
        EACH(a[i] <= b[i] ? 1 : a[i] > b[i] ? 0 : NAN);
        break;
    case OP_GREATER:
        EACH(a[i] > b[i] ? 1 : a[i] <= b[i] ? 0 : NAN);
        break;
    case OP_GREATER_EQUAL:
        EACH(a[i] >= b[i] ? 1 : a[i] < b[i] ? 0 : NAN);
        break;
    default:
        apply_sparingly(sheet->graph, term->op, a, b, c, count, out);
    }
}

static void fill_leaf(const Term *term, const Columns *columns, size_t first, size_t count,
                      double *out) {
    if (!columns)
        EACH(arbitrary_number(term->index * OP_COUNT + (int)term->op));
    else if (term->op == OP_AXIS)
        EACH(columns->axes[term->index][first + i]);
    else if (term->op == OP_RESULT)
        EACH(columns->results[term->index][first + i]);
    else
        EACH(NAN);
}

static void fill_sheet(const Sheet *sheet, const Columns *columns, size_t first, size_t count) {
    for (int i = 0; i < sheet->nodes.count; i++) {
        Term term = term_of(sheet->graph, sheet->nodes.items[i]);
        double *out = values_of(sheet, sheet->nodes.items[i]);
        if (op_arity(term.op) > 0)
            apply_to_chunk(sheet, &term, count, out);
        else if (term.op != OP_CONSTANT) /* which the sheet holds from the start */
            fill_leaf(&term, columns, first, count, out);
    }
}

void evaluate(const Graph *graph, Node root, const Columns *columns, size_t count, double *values) {
    Sheet sheet = sheet_open(graph, root, count < CHUNK ? count : CHUNK);
    for (size_t first = 0; first < count; first += sheet.width) {
        size_t length = count - first < sheet.width ? count - first : sheet.width;
        fill_sheet(&sheet, columns, first, length);
        memcpy(values + first, values_of(&sheet, root), length * sizeof(double));
    }
    sheet_close(&sheet);
}

/* The operand that made a node NaN, or NO_NODE if the operation itself did. */
static Node nan_operand(const Sheet *sheet, const Term *term) {
    if (term->op == OP_IF && !isnan(*values_of(sheet, term->operand[0])))
        return term->operand[*values_of(sheet, term->operand[0]) != 0 ? 1 : 2];
    for (int k = 0; k < op_arity(term->op); k++)
        if (isnan(*values_of(sheet, term->operand[k])))
            return term->operand[k];
    return NO_NODE;
}

Status explain_nan(const Graph *graph, Node root, const Columns *columns, size_t point,
                   Status otherwise) {
    Term term = term_of(graph, root);
    if (op_arity(term.op) > 0 && (term.uses & (USES(OP_RESULT) | USES(OP_FAILURE)))) {
        Sheet sheet = sheet_open(graph, root, 1);
        fill_sheet(&sheet, columns, point, 1);
        for (Node next = root; next != NO_NODE; next = nan_operand(&sheet, &term))
            term = term_of(graph, next);
        sheet_close(&sheet);
    }
    if (term.op == OP_RESULT && columns->statuses[term.index][point] != STATUS_OK)
        return (Status)columns->statuses[term.index][point];
    return term.op == OP_FAILURE ? (Status)term.index : otherwise;
}

double arbitrary_number(int seed) {
    uint64_t bits = ((uint64_t)seed + 1) * 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9U;
    return 0.3 + 0.6 * ldexp((double)(bits >> 11), -53);
}

double fingerprint(const Graph *graph, Node root) {
    double value = 0;
    evaluate(graph, root, NULL, 1, &value);
    return value;
}
