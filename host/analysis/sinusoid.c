#include "analysis/sinusoid.h"

#include "expr/transform.h"
#include "expr/wave.h"
#include "model/structure.h"

/* Measured on SEIR models: beyond this pace, the monodromy matrix gives R0 as quickly. */
enum { FASTEST_PACE = 6 };

typedef struct {
    int from, to; /* rows, or the source and the sink after them */
    int reading;
    Node value;
    bool is_gain;
} Link;

/* The cycles of infection, cut open at the seasonal factor. */
typedef struct {
    Plan *plan;
    const Linear *linear;
    int source, sink;
    LIST(Link) links;
    Node hazards[MAX_STATES];
} Paths;

/* The smallest factor of a product that holds all its dependence on time. */
static Node seasonal_core(const Graph *graph, Node node) {
    for (;;) {
        Term term = term_of(graph, node);
        bool left = node_uses(graph, term.operand[0], USES(OP_TIME)),
             right = node_uses(graph, term.operand[1], USES(OP_TIME));
        if ((term.op != OP_MULTIPLY && term.op != OP_DIVIDE && term.op != OP_NEGATE) ||
            (left && right) || (right && term.op == OP_DIVIDE))
            return node;
        node = term.operand[right];
    }
}

/* Sets *core to the one seasonal factor of the links, or to ONE. */
static bool find_core(const Paths *paths, Node *core) {
    const Graph *graph = paths->plan->graph;
    *core = ONE;
    for (int i = 0; i < paths->linear->entries.count; i++) {
        const MatrixEntry *entry = &paths->linear->entries.items[i];
        if (!node_uses(graph, entry->value, USES_MOTION))
            continue;
        Node own = seasonal_core(graph, entry->value);
        if (entry->is_hazard || node_uses(graph, entry->value, USES(OP_STATE)) ||
            (*core != ONE && own != *core))
            return false;
        *core = own;
    }
    return true;
}

static bool is_cut(const Paths *paths, const MatrixEntry *entry, Node core, int row) {
    return !entry->is_hazard &&
           (core == ONE ? entry->row == row
                        : node_uses(paths->plan->graph, entry->value, USES(OP_TIME)));
}

/* The links that are cut must all feed one state, or all read one reading. Without a season, those
 * into `row` are. */
static bool cut_open(Paths *paths, Node core, Node mean, int row) {
    Graph *graph = paths->plan->graph;
    const MatrixEntry *first = NULL;
    bool one_target = true, one_reading = true;
    for (int i = 0; i < paths->linear->entries.count; i++) {
        const MatrixEntry *entry = &paths->linear->entries.items[i];
        if (!is_cut(paths, entry, core, row))
            continue;
        first = first ? first : entry;
        one_target &= entry->row == first->row;
        one_reading &= entry->source == first->source;
    }
    if (!first || !(one_target || one_reading))
        return false;
    paths->links.count = 0;
    PUSH(&graph->arena, paths->links,
         one_target ? (Link){paths->source, first->row, 0, ONE, false}
                    : (Link){first->column, paths->sink, first->source, ONE, false});
    for (int i = 0; i < paths->linear->entries.count; i++) {
        const MatrixEntry *entry = &paths->linear->entries.items[i];
        Link link = {entry->column, entry->row, entry->source, entry->value, entry->is_gain};
        if (is_cut(paths, entry, core, row)) {
            link.value = core == ONE ? entry->value
                                     : times(graph, divide_out(graph, entry->value, core), mean);
            *(one_target ? &link.to : &link.from) = one_target ? paths->sink : paths->source;
        }
        if (!entry->is_hazard)
            PUSH(&graph->arena, paths->links, link);
    }
    return true;
}

/* Puts each link after all that feed it. Fails if a cycle is left. */
static bool order_links(Paths *paths) {
    Link *links = paths->links.items;
    for (int done = 0; done < paths->links.count; done++) {
        StateSet waiting = 0;
        for (int i = done; i < paths->links.count; i++)
            waiting |= STATE_BIT(links[i].to);
        int next = done;
        while (next < paths->links.count && has_state(waiting, links[next].from))
            next++;
        if (next == paths->links.count)
            return false;
        Link kept = links[done];
        links[done] = links[next];
        links[next] = kept;
    }
    return true;
}

/* The number of new infections on a path, if all paths have the same; otherwise 0. */
static int count_generations(const Paths *paths) {
    StateSet counts[MAX_STATES] = {0};
    counts[paths->source] = 1;
    for (int i = 0; i < paths->links.count; i++) {
        const Link *link = &paths->links.items[i];
        counts[link->to] |= counts[link->from] << link->is_gain;
    }
    return state_count(counts[paths->sink]) == 1 ? first_state(counts[paths->sink]) : 0;
}

static void add_links(Program *program, const Paths *paths) {
    Arena *arena = &program->graph->arena;
    Stays stays = add_row_stays(program, paths->plan->model, paths->linear);
    IntList from = {0}, to = {0}, branches = {0}, is_first = {0};
    NodeList values = {0};
    for (int i = 0; i < paths->links.count; i++) {
        const Link *link = &paths->links.items[i];
        PUSH(arena, is_first, node_position(&to, link->to) < 0);
        PUSH(arena, from, link->from);
        PUSH(arena, to, link->to);
        PUSH(arena, branches, link->from == paths->source ? -1 : stays.branch_of[link->reading]);
        PUSH(arena, values, link->value);
    }
    program_define(program, "SIZE", paths->linear->size);
    program_define(program, "LINKS", values.count);
    program_table(program, "link_from", from.items, from.count);
    program_table(program, "link_to", to.items, to.count);
    program_table(program, "link_branch", branches.items, branches.count);
    program_table(program, "link_is_first", is_first.items, is_first.count);
    program_inputs(program, "IN_LINK", values.items, values.count);
    program_inputs(program, "IN_HAZARD", paths->hazards, paths->linear->size);
    program->terms = 100.0 * values.count;
    program->work = 12 * program->terms;
}

/* Sets *pace to the slowest hazard over the frequency, which the modes needed grow with. */
static bool build_solve(Plan *plan, const Tangent *tangent, Unknown unknown, Solve *solve,
                        Node *pace) {
    Graph *graph = plan->graph;
    const Linear *linear = &tangent->linear;
    Paths paths = {plan, linear, linear->size, linear->size + 1, .hazards = {ZERO}};
    Node core = ONE;
    Wave wave;
    if (!find_core(&paths, &core) || !as_wave(graph, core, &wave))
        return false;
    bool is_open = false;
    for (int row = 0; !is_open && row < linear->size; row++)
        is_open = cut_open(&paths, core, wave.mean, row) && order_links(&paths);
    if (!is_open || (unknown != FIND_GROWTH && count_generations(&paths) == 0))
        return false;
    for (int i = 0; i < linear->entries.count; i++) {
        const MatrixEntry *entry = &linear->entries.items[i];
        if (entry->is_hazard)
            paths.hazards[entry->row] = minus(graph, paths.hazards[entry->row], entry->value);
    }
    Node swing = wave_amplitude(graph, &wave),
         frequency = core == ONE ? ONE : unary(graph, OP_ABS, wave.frequency);
    Node amplitude =
        unknown == FIND_AVERAGED
            ? ZERO
            : choose(graph, swing, over(graph, swing, unary(graph, OP_ABS, wave.mean)), ZERO);
    Program program = plan_program(plan);
    program_define(&program, "GROWS", unknown == FIND_GROWTH);
    program_define(&program, "GENERATIONS", unknown == FIND_GROWTH ? 1 : count_generations(&paths));
    program_inputs(&program, "IN_AMPLITUDE", &amplitude, 1);
    program_inputs(&program, "IN_FREQUENCY", &frequency, 1);
    add_links(&program, &paths);
    *solve = (Solve){.guards = tangent->guards};
    solve_finish(solve, &program, "transform sinusoid", NULL);
    *pace = INFINITE;
    for (int row = 0; row < linear->size; row++)
        *pace = binary(graph, OP_MIN, *pace, over(graph, paths.hazards[row], frequency));
    return true;
}

bool sinusoid_solve(Plan *plan, const Tangent *tangent, Unknown unknown, Solve *solve) {
    Node pace = ZERO;
    return build_solve(plan, tangent, unknown, solve, &pace);
}

Node sinusoid_shortcut(Plan *plan, const Tangent *tangent, const char *name) {
    Graph *graph = plan->graph;
    Tangent renewal = {0};
    renewal.linear = tangent->linear;
    renewal.linear.entries.items = NEW(&graph->arena, MatrixEntry, tangent->linear.entries.count);
    for (int i = 0; i < tangent->linear.entries.count; i++) {
        MatrixEntry entry = tangent->linear.entries.items[i];
        entry.is_hazard = !entry.is_gain && entry.row == entry.column;
        renewal.linear.entries.items[i] = entry;
    }
    for (int g = 0; g < tangent->guards.count; g++)
        add_guard(plan->model, &renewal.guards, tangent->guards.items[g]);
    Solve solve;
    Node pace = ZERO;
    if (!build_solve(plan, &renewal, FIND_R, &solve, &pace))
        return NO_NODE;
    solve.is_shortcut = true;
    add_guard(plan->model, &solve.guards,
              (Guard){binary(graph, OP_LESS, pace, constant(graph, FASTEST_PACE)),
                      STATUS_ILL_CONDITIONED, NULL, NULL});
    return leaf(graph, OP_RESULT, *plan_solve(plan, solve, 1, name));
}
