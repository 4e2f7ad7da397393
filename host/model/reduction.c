#include "model/reduction.h"

#include "base/text.h"
#include "expr/evaluate.h"
#include "expr/switch.h"
#include "expr/transform.h"
#include "model/events.h"
#include "model/probe.h"
#include "model/structure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SPARE_SAMPLES = 4, MOST_SAMPLES = MAX_STATES + SPARE_SAMPLES };

typedef double Samples[MOST_SAMPLES][MAX_STATES];

/* A total is conserved whatever the functions and switches give, so they give arbitrary numbers. */
static double sampled(const Term *term, Node node, int sample, const double *values) {
    double a = values[term->operand[0]], b = values[term->operand[1]];
    double arbitrary = arbitrary_number(node * MOST_SAMPLES + sample);
    if (term->op == OP_CONSTANT)
        return term->value;
    if (term->op == OP_IF)
        return a * b + (1 - a) * values[term->operand[2]];
    return term->op >= OP_NEGATE && term->op <= OP_DIVIDE ? op_apply(term->op, a, b, 0) : arbitrary;
}

static void take_samples(Graph *graph, const Node *changes, int size, bool varies_parameters,
                         Samples out) {
    NodeList nodes = nodes_below(graph, changes, size);
    double *values = allocate((size_t)graph->terms.count, sizeof(double));
    for (int sample = 0; sample < size + SPARE_SAMPLES; sample++) {
        for (int i = 0; i < nodes.count; i++) {
            Term term = term_of(graph, nodes.items[i]);
            bool varies = varies_parameters || (term.uses & USES_MOTION);
            values[nodes.items[i]] = sampled(&term, nodes.items[i], varies ? sample : 0, values);
        }
        for (int i = 0; i < size; i++)
            out[sample][i] = values[changes[i]];
    }
    free(values);
    free(nodes.items);
}

/* Gauss-Jordan elimination on the columns in the given order. Sets row_of[column] to its pivot's
 * row, or to -1 if it depends on those before it, and returns the number of pivots. */
static int eliminate(Samples a, int size, const int *order, int *row_of) {
    int rank = 0, rows = size + SPARE_SAMPLES;
    double largest[MAX_STATES] = {0};
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < size; j++)
            largest[j] = fmax(largest[j], fabs(a[i][j]));
    for (int k = 0; k < size; k++) {
        int column = order[k], pivot = rank;
        for (int i = rank; i < rows; i++)
            pivot = fabs(a[i][column]) > fabs(a[pivot][column]) ? i : pivot;
        row_of[column] = fabs(a[pivot][column]) > 1e-13 * size * largest[column] ? rank++ : -1;
        double divisor = a[pivot][column];
        for (int j = 0; row_of[column] >= 0 && j < size; j++) {
            double kept = a[pivot][j] / divisor;
            a[pivot][j] = a[rank - 1][j];
            a[rank - 1][j] = kept;
        }
        for (int i = 0; row_of[column] >= 0 && i < rows; i++) {
            double factor = i == rank - 1 ? 0 : a[i][column];
            for (int j = 0; j < size; j++)
                a[i][j] -= factor * a[rank - 1][j];
        }
    }
    return rank;
}

static double tidied(double weight) {
    double simple = round(weight * 720) / 720;
    return fabs(weight - simple) < 1e-7 ? simple : weight;
}

static void add_total(Model *model, const Node *initial, Samples a, const int *row_of, int fixed,
                      Reduction *reduction) {
    Graph *graph = &model->graph;
    int c = reduction->fixed.count;
    PUSH(&graph->arena, reduction->fixed, fixed);
    for (int j = 0; j < reduction->size; j++) {
        double weight = reduction->weight[c][j] =
            row_of[j] >= 0 ? tidied(-a[row_of[j]][fixed]) : j == fixed;
        reduction->total[c] =
            plus(graph, reduction->total[c],
                 times(graph, constant(graph, weight), initial[reduction->state[j]]));
    }
}

/* The state that a total fixes is the first uninfected one, which is the least likely to be 0. */
static bool find_totals(Model *model, const Node *initial, const Node *changes,
                        Reduction *reduction) {
    int order[MAX_STATES] = {0}, row_of[MAX_STATES] = {0}, size = reduction->size, placed = 0;
    for (int pass = 0; pass < 2; pass++)
        for (int j = size - 1; j >= 0; j--)
            if (has_state(model->infected, reduction->state[j]) == (pass == 0))
                order[placed++] = j;
    double(*a)[MAX_STATES] = allocate(1, sizeof(Samples));
    take_samples(&model->graph, changes, size, false, a);
    int rank_at_a_point = eliminate(a, size, order, row_of);
    take_samples(&model->graph, changes, size, true, a);
    int rank = eliminate(a, size, order, row_of);
    for (int j = 0; j < size; j++)
        if (row_of[j] >= 0)
            PUSH(&model->graph.arena, reduction->free, j);
        else
            add_total(model, initial, a, row_of, j, reduction);
    free((void *)a);
    return rank == rank_at_a_point;
}

/* Initial cases in a state that is held at zero go back to the totals that they were part of. */
static void restore_totals(Model *model, const Node *initial, StateSet zeroed,
                           Reduction *reduction) {
    Links links = transfer_links(model), back = reversed(&links);
    for (int i = 0; i < model->states.count; i++)
        for (int c = 0; has_state(zeroed, i) && c < reduction->fixed.count; c++)
            if (has_state(reachable(&back, STATE_BIT(i)),
                          reduction->state[reduction->fixed.items[c]]))
                reduction->total[c] = plus(&model->graph, reduction->total[c], initial[i]);
}

static StateSet lasting_states(Model *model, const Node *changes, StateSet moving) {
    for (StateSet before = 0; before != moving;) {
        StateSet used = model->infected;
        before = moving;
        for (int i = 0; i < model->states.count; i++)
            used |= has_state(moving, i) ? states_in(model, changes[i]) : 0;
        moving &= used;
    }
    return moving;
}

/* Returns whether the totals have plain weights. */
static bool try_reducing(Model *model, const Node *initial, StateSet zeroed, const Node *parameters,
                         Reduction *reduction) {
    Node changes[MAX_STATES] = {0};
    StateSet moving = 0;
    for (int i = 0; i < model->states.count; i++) {
        changes[i] = without_states(model, state_change(model, i), zeroed);
        if (parameters)
            changes[i] = substitute(&model->graph, changes[i], OP_PARAMETER, parameters);
        moving |= changes[i] != ZERO && !has_state(zeroed, i) ? STATE_BIT(i) : 0;
    }
    StateSet kept = lasting_states(model, changes, moving);
    memset(reduction, 0, sizeof *reduction);
    reduction->tallies = moving & ~kept;
    for (int i = 0; i < model->states.count; i++) {
        reduction->value[i] = has_state(zeroed, i) ? ZERO : initial[i];
        if (!has_state(kept, i))
            continue;
        reduction->value[i] = leaf(&model->graph, OP_STATE, reduction->size);
        changes[reduction->size] = changes[i];
        reduction->state[reduction->size++] = i;
    }
    for (int j = 0; j < reduction->size; j++)
        reduction->change[j] = changes[j];
    return find_totals(model, initial, changes, reduction);
}

bool reduce(Model *model, const Node *initial, StateSet zeroed, const Node *parameters,
            const Phrase *place, Reduction *reduction, Error *error) {
    if (!try_reducing(model, initial, zeroed, parameters, reduction) &&
        !try_reducing(model, initial, zeroed, NULL, reduction))
        return FAIL_AT(error, place,
                       "the model conserves a total whose weights depend on parameters; use it to "
                       "put one of its states under 'define'");
    restore_totals(model, initial, zeroed, reduction);
    return true;
}

static StateSet population_at(Model *model, const Reduction *reduction, int place) {
    Links links = transfer_links(model), back = reversed(&links);
    for (int i = 0; i < model->states.count; i++)
        links.next[i] |= model->has_flows ? back.next[i] : all_states(model);
    return reachable(&links, STATE_BIT(reduction->state[place]));
}

void add_total_guards(Model *model, const Reduction *reduction, GuardList *guards) {
    Graph *graph = &model->graph;
    StateSet done = 0;
    for (int first = 0; first < reduction->size; first++) {
        StateSet population = population_at(model, reduction, first) & ~done, members = 0;
        Node net = ZERO, size = ZERO;
        bool has_total = false;
        for (int j = 0; j < reduction->size; j++) {
            if (!has_state(population, reduction->state[j]))
                continue;
            members |= STATE_BIT(reduction->state[j]);
            has_total |= node_position(&reduction->fixed, j) >= 0;
            net = plus(graph, net, reduction->change[j]);
            size = plus(graph, size, unary(graph, OP_ABS, reduction->change[j]));
        }
        done |= population;
        if (state_count(members) < 2 || has_total || modes_below(graph, &net, 1).count)
            continue;
        const char *why = arena_format(
            &graph->arena,
            "the total of %s is conserved at some points only, as where a rate is 0; give that "
            "value with --set in place of an axis",
            state_names(model, members));
        add_guard(model, guards,
                  (Guard){unary(graph, OP_NOT, cancels(model, net, size)), STATUS_ILL_CONDITIONED,
                          why, NULL});
    }
}

void eliminate_fixed(Model *model, const Reduction *reduction, Node *values) {
    Graph *graph = &model->graph;
    for (int i = 0; i < model->states.count; i++)
        values[i] = reduction->value[i];
    for (int k = 0; k < reduction->free.count; k++)
        values[reduction->state[reduction->free.items[k]]] = leaf(graph, OP_STATE, k);
    for (int c = 0; c < reduction->fixed.count; c++) {
        Node rest = reduction->total[c];
        for (int k = 0; k < reduction->free.count; k++)
            rest =
                minus(graph, rest,
                      times(graph, constant(graph, reduction->weight[c][reduction->free.items[k]]),
                            leaf(graph, OP_STATE, k)));
        values[reduction->state[reduction->fixed.items[c]]] = rest;
    }
}
