#include "codegen/tape.h"

#include "codegen/bounds.h"
#include "codegen/collect.h"
#include "codegen/prepare.h"
#include "codegen/tape_builder.h"
#include "codegen/taylor.h"
#include "expr/switch.h"
#include "expr/transform.h"

#include <stdlib.h>
#include <string.h>

typedef LIST(Step) StepList;

typedef struct {
    Node level, side, bound;
    NodeList terms; /* of the level, before they cancel */
} Gate;

/* What limits a step. */
typedef struct {
    LIST(Reach) reaches;
    LIST(Gate) gates;
} Bounds;

void put_words(Builder *builder, const int *words, int count) {
    for (int i = 0; i < count; i++)
        PUSH(&builder->arena, builder->code, words[i]);
}

static int series_at(const Builder *builder, Node node) {
    return varies(&builder->emitter, node) ? builder->address[node] : AT_ZEROS;
}

static void need(Builder *builder, Node node) {
    Term term = term_of(builder->graph, node);
    int *address = &builder->address[node];
    if (*address)
        return;
    if (term.op == OP_STATE || term.op == OP_TIME || term.op == OP_HELD) {
        *address = builder->stride * (term.op == OP_STATE  ? AT_STATES + term.index
                                      : term.op == OP_TIME ? AT_TIME
                                                           : AT_HELD);
        return;
    }
    *address = builder->memory_size;
    builder->memory_size += varies(&builder->emitter, node) ? builder->stride : 1;
}

/* Operand k of a step, or NO_NODE after the last. */
static Node operand_of(const Builder *builder, const Step *step, int k) {
    Term term = term_of(builder->graph, step->node);
    if (!step->addends.count)
        return k < op_arity(term.op) ? term.operand[k] : NO_NODE;
    if (k >= 2 * step->addends.count)
        return NO_NODE;
    return k % 2 ? step->addends.items[k / 2].weight : step->addends.items[k / 2].node;
}

static int by_depth(const void *first, const void *second) {
    const Step *a = first, *b = second;
    if (a->depth != b->depth)
        return a->depth - b->depth;
    return a->is_wide != b->is_wide ? a->is_wide - b->is_wide : a->node - b->node;
}

/* Ordered by depth, the rows of a matrix stand side by side. */
static StepList schedule(Builder *builder, const NodeList *nodes) {
    StepList steps = {0};
    for (int i = nodes->count - 1; i >= 0; i--) {
        Step step = {.node = nodes->items[i]};
        if (!builder->address[step.node])
            continue;
        find_addends(builder, &step);
        for (int k = 0; operand_of(builder, &step, k) != NO_NODE; k++)
            need(builder, operand_of(builder, &step, k));
        PUSH(&builder->arena, steps, step);
    }
    int *depths = node_map(nodes);
    for (int i = steps.count - 1; i >= 0; i--) {
        Step *step = &steps.items[i];
        for (int k = 0; operand_of(builder, step, k) != NO_NODE; k++) {
            int below = depths[operand_of(builder, step, k)];
            step->depth = below >= step->depth ? below + 1 : step->depth;
        }
        depths[step->node] = step->depth;
    }
    free(depths);
    if (steps.count)
        qsort(steps.items, (size_t)steps.count, sizeof(Step), by_depth);
    return steps;
}

static void put_value(Builder *builder, Node node) {
    Term term = term_of(builder->graph, node);
    const int *address = builder->address;
    Program *program = builder->program;
    if (term.op == OP_CONSTANT) {
        PUT(builder, DO_CONSTANT, address[node], builder->numbers.count);
        PUSH(&builder->arena, builder->numbers, term.value);
    } else if (op_arity(term.op) > 0) {
        PUT(builder, DO_APPLY, address[node], (int)term.op, address[term.operand[0]],
            address[term.operand[1]], address[term.operand[2]]);
        program->taped_operations |= (uint64_t)1 << term.op;
    } else if (!moves(builder->graph, node)) {
        PUT(builder, DO_INPUT, address[node], program_input(program, node));
    }
}

static void put_higher_term(Builder *builder, Node node) {
    Term term = term_of(builder->graph, node);
    Node a = term.operand[0], b = term.operand[1];
    const int *address = builder->address;
    if (op_arity(term.op) == 0)
        return;
    if (term.op == OP_MULTIPLY)
        PUT(builder, DO_PRODUCT, address[node], address[a], address[b]);
    else if (term.op == OP_DIVIDE || term.op == OP_RATIO)
        PUT(builder, DO_QUOTIENT, address[node], series_at(builder, a), address[b]);
    else if (term.op == OP_IF)
        PUT(builder, DO_CHOICE, address[node], series_at(builder, b),
            series_at(builder, term.operand[2]), address[a]);
    else
        PUT(builder, is_linear(&builder->emitter, a) ? DO_LINEAR_CHAIN : DO_CHAIN, address[node],
            address[a], address[slope_of(builder->graph, node)]);
    builder->program->work += 0.5 * builder->stride * builder->stride;
}

static bool belongs(const Builder *builder, Node node, int section) {
    return section == HEAD_TERMS ? builder->stride > 1 && varies(&builder->emitter, node)
                                 : moves(builder->graph, node) == (section == HEAD_VALUES);
}

static void put_section(Builder *builder, const StepList *steps, int section) {
    builder->code.items[section] = builder->code.count;
    for (int i = 0, written = 1; i < steps->count; i += written) {
        const Step *step = &steps->items[i];
        written = 1;
        if (!belongs(builder, step->node, section))
            continue;
        if (step->addends.count)
            written = put_sums(builder, step, steps->count - i, section == HEAD_TERMS);
        else
            (section == HEAD_TERMS ? put_higher_term : put_value)(builder, step->node);
    }
}

static void put_gate(Builder *builder, const Gate *gate) {
    const int *address = builder->address;
    if (!varies(&builder->emitter, gate->level))
        return;
    int index = is_linear(&builder->emitter, gate->level) ? -1 : builder->program->gates++;
    PUT(builder, DO_GATE, address[gate->level], address[gate->side], address[gate->bound], index,
        node_uses(builder->graph, gate->level, USES(OP_STATE)), gate->terms.count);
    for (int i = 0; i < gate->terms.count; i++)
        PUT(builder, address[gate->terms.items[i]]);
    builder->program->has_switches = true;
}

static void put_bounds(Builder *builder, const Bounds *bounds) {
    builder->code.items[HEAD_BOUNDS] = builder->code.count;
    for (int i = 0; i < bounds->reaches.count; i++) {
        const Reach *reach = &bounds->reaches.items[i];
        if (varies(&builder->emitter, reach->argument))
            PUT(builder, DO_REACH, builder->address[reach->argument], (int)reach->kind,
                builder->address[reach->power]);
    }
    for (int i = 0; i < bounds->gates.count; i++)
        put_gate(builder, &bounds->gates.items[i]);
}

/* The tape travels with the tables, its words two to a cell. An equal one may be there already. */
static int store(Builder *builder) {
    Graph *graph = builder->graph;
    int words = builder->code.items[HEAD_NUMBERS] = (builder->code.count + 1) / 2;
    int length = words + builder->numbers.count;
    double *cells = NEW(&builder->arena, double, length);
    memcpy(cells, builder->code.items, (size_t)builder->code.count * sizeof(int));
    for (int i = 0; i < builder->numbers.count; i++)
        cells[words + i] = builder->numbers.items[i];
    size_t bytes = (size_t)length * sizeof(double);
    for (int at = 0; at + length <= graph->cells.count; at++)
        if (memcmp((const char *)(graph->cells.items + at), (const char *)cells, bytes) == 0)
            return at;
    for (int i = 0; i < length; i++)
        PUSH(&graph->arena, graph->cells, cells[i]);
    return graph->cells.count - length;
}

static int states_used(const Graph *graph, const NodeList *nodes, int least) {
    for (int i = 0; i < nodes->count; i++) {
        Term term = term_of(graph, nodes->items[i]);
        least = term.op == OP_STATE && term.index >= least ? term.index + 1 : least;
    }
    return least;
}

static void put_all(Builder *builder, const StepList *steps, const Bounds *bounds,
                    const NodeList *results) {
    for (int section = HEAD_SETUP; section <= HEAD_TERMS; section++)
        put_section(builder, steps, section);
    put_bounds(builder, bounds);
    builder->code.items[HEAD_RESULTS] = builder->code.count;
    builder->code.items[HEAD_RESULT_COUNT] = results->count;
    for (int i = 0; i < results->count; i++)
        PUT(builder, builder->address[results->items[i]], series_at(builder, results->items[i]));
}

/* The results are the first of the roots. Returns the tape's number in the program. */
static int write_tape(Program *program, const NodeList *roots, int results, int states,
                      const Bounds *bounds) {
    Graph *graph = program->graph;
    NodeList nodes = nodes_below(graph, roots->items, roots->count);
    Builder builder = {.program = program,
                       .graph = graph,
                       .emitter = emitter_new(program, roots, "", MODES_COMPUTED),
                       .stride = states ? program->order + 1 : 1,
                       .uses = count_uses(graph, &nodes, roots->items, roots->count),
                       .address = allocate((size_t)graph->terms.count, sizeof(int)),
                       .column_of = node_map(&nodes)};
    states = states_used(graph, &nodes, states);
    builder.memory_size = (AT_STATES + states) * builder.stride;
    put_words(
        &builder,
        (const int[HEAD_LENGTH]){[HEAD_STATE_COUNT] = states, [HEAD_MEMORY] = program->tape_memory},
        HEAD_LENGTH);
    for (int i = 0; i < roots->count; i++)
        need(&builder, roots->items[i]);
    StepList steps = schedule(&builder, &nodes);
    put_all(&builder, &steps, bounds, &(NodeList){roots->items, results});
    builder.code.items[HEAD_MEMORY_SIZE] = builder.memory_size;
    program->tape_memory += builder.memory_size;
    Node place = constant(graph, store(&builder));
    PUSH(&graph->arena, program->tapes, place);
    free(builder.column_of);
    free(builder.address);
    free(builder.uses);
    free(nodes.items);
    arena_free(&builder.arena);
    return program->tapes.count - 1;
}

static void append(Graph *graph, NodeList *list, const NodeList *more) {
    for (int i = 0; i < more->count; i++)
        PUSH(&graph->arena, *list, more->items[i]);
}

void tape_function(Program *program, const char *name, const NodeList *shown) {
    NodeList roots = {0};
    append(program->graph, &roots, shown);
    prepare_in_place(program->graph, roots.items, roots.count);
    collect_terms(program->graph, roots.items, roots.count);
    text_add(&program->functions,
             "INLINE void %s(const Task *task, const real *held, real t,\n"
             "                    const real *x, real *shown) {\n"
             "    evaluate_tape(task, %d, held[0], t, x, shown);\n}\n",
             name, write_tape(program, &roots, roots.count, 0, &(Bounds){0}));
}

/* The mode holds while side*(level - bound) is not negative. */
static void add_gate(Graph *graph, Bounds *bounds, NodeList *roots, Node level, Node side,
                     Node bound) {
    Gate gate = {level, side, bound, {0}};
    split_sum(graph, level, &gate.terms);
    append(graph, roots, &(NodeList){(Node[]){level, side, bound}, 3});
    append(graph, roots, &gate.terms);
    PUSH(&graph->arena, bounds->gates, gate);
}

static void add_gates_of(Graph *graph, Bounds *bounds, NodeList *roots, Node mode) {
    Term term = term_of(graph, mode);
    Node level = level_of(graph, mode), low = mode, high = plus(graph, mode, ONE),
         down = constant(graph, -1);
    if (term.op <= OP_GREATER_EQUAL) {
        bool is_above = term.op >= OP_GREATER;
        add_gate(graph, bounds, roots, level,
                 choose(graph, mode, is_above ? ONE : down, is_above ? down : ONE), ZERO);
        return;
    }
    if (term.op == OP_PIECE) {
        low = binary(graph, OP_CELL, low, term.operand[1]);
        high = binary(graph, OP_CELL, high, term.operand[1]);
    } else if (term.op != OP_FLOOR) { /* an equality ends as soon as the level moves */
        high = term.op == OP_EQUAL ? choose(graph, mode, ZERO, INFINITE)
                                   : choose(graph, mode, INFINITE, ZERO);
        low = unary(graph, OP_NEGATE, high);
    }
    add_gate(graph, bounds, roots, level, ONE, low);
    add_gate(graph, bounds, roots, level, down, high);
}

/* Each reach adds its argument and its power to the roots. */
static void add_reaches(Program *program, Bounds *bounds, NodeList *roots) {
    Graph *graph = program->graph;
    NodeList nodes = moving_nodes(graph, roots);
    for (int i = 0; i < nodes.count; i++) {
        Reach reach = reach_of(program, nodes.items[i], 0);
        if (reach.kind == REACH_NONE)
            continue;
        PUSH(&graph->arena, bounds->reaches, reach);
        append(graph, roots, &(NodeList){(Node[]){reach.argument, reach.power}, 2});
    }
}

void tape_series(Program *program, const System *system) {
    Graph *graph = program->graph;
    NodeList written = {0};
    append(graph, &written, &system->derivatives);
    append(graph, &written, &system->watched);
    NodeList roots = tamed(graph, &written);
    Bounds bounds = {0};
    add_reaches(program, &bounds, &roots);
    prepare_in_place(graph, roots.items, roots.count);
    collect_terms(graph, roots.items, roots.count);
    for (int i = 0; i < bounds.reaches.count; i++) {
        bounds.reaches.items[i].argument = roots.items[written.count + 2 * i];
        bounds.reaches.items[i].power = roots.items[written.count + 2 * i + 1];
    }
    NodeList modes = modes_below(graph, roots.items, roots.count);
    for (int i = 0; i < modes.count; i++)
        add_gates_of(graph, &bounds, &roots, modes.items[i]);
    add_slope_roots(graph, &roots);
    program_define(program, "SERIES_TAPE",
                   write_tape(program, &roots, written.count, system->derivatives.count, &bounds));
    program->series += program->gates;
    program->work += 4.0 * program->order * written.count;
}

#define DEFINE(name) program_define(program, #name, name)

static void define_operations(Program *program) {
    static const char *const symbols[] = {
        "NEGATE", "ADD",        "SUBTRACT", "MULTIPLY",      "DIVIDE", "POWER",   "RATIO",
        "LESS",   "LESS_EQUAL", "GREATER",  "GREATER_EQUAL", "EQUAL",  "UNEQUAL", "AND",
        "OR",     "NOT",        "NEAR",     "PIECE",         "CELL"};
    _Static_assert(COUNT_OF(symbols) == OP_IF - OP_NEGATE,
                   "each operation that is not a function has a name here");
    for (Op op = OP_NEGATE; op < OP_COUNT; op++) {
        char *name = arena_format(&program->graph->arena, "OP_%s",
                                  op < OP_IF ? symbols[op - OP_NEGATE] : op_name(op));
        for (char *letter = name; *letter; letter++)
            *letter = (char)(*letter >= 'a' ? *letter - 'a' + 'A' : *letter);
        program_define(program, name, (int)op);
    }
    text_add(&program->constants, "#define OPERATIONS_USED 0x%llxUL\n",
             (unsigned long long)program->taped_operations);
}

void define_tape_constants(Program *program) {
    program_inputs(program, "IN_TAPE", program->tapes.items, program->tapes.count);
    program_define(program, "TAPES", program->tapes.count);
    program_define(program, "TAPE_MEMORY", program->tape_memory);
    define_operations(program);
    /* clang-format off */
    DEFINE(HEAD_SETUP); DEFINE(HEAD_VALUES); DEFINE(HEAD_TERMS); DEFINE(HEAD_BOUNDS);
    DEFINE(HEAD_RESULTS); DEFINE(HEAD_RESULT_COUNT); DEFINE(HEAD_STATE_COUNT); DEFINE(HEAD_NUMBERS);
    DEFINE(HEAD_MEMORY); DEFINE(HEAD_MEMORY_SIZE);
    DEFINE(DO_INPUT); DEFINE(DO_CONSTANT); DEFINE(DO_APPLY); DEFINE(DO_SUM); DEFINE(DO_PANEL);
    DEFINE(DO_PRODUCT); DEFINE(DO_QUOTIENT); DEFINE(DO_CHAIN); DEFINE(DO_LINEAR_CHAIN);
    DEFINE(DO_CHOICE); DEFINE(DO_REACH); DEFINE(DO_GATE);
    DEFINE(AT_TIME); DEFINE(AT_HELD); DEFINE(AT_STATES);
    DEFINE(REACH_EXPONENT); DEFINE(REACH_DIVISOR);
    /* clang-format on */
}
