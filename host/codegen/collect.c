#include "codegen/collect.h"

#include "expr/transform.h"

#include <stdlib.h>

enum { LONG_SUM = 6, MOST_FACTORS = 10, MOST_SPLITS = 6 };

/* A number times factors. Factor 2*n is node n, and 2*n + 1 its inverse. */
typedef struct {
    double number;
    int count, factors[MOST_FACTORS];
    Node outer, inner; /* the product of those that much of its sum shares, and of the rest */
    int order;
} Monomial;

/* A factor that is still to be taken apart. */
typedef struct Pending {
    int factor;
    bool is_shared; /* by so many rows that multiplying it out would only add work */
    const struct Pending *next;
} Pending;

typedef struct {
    Graph *graph;
    Arena arena;
    int *uses;
    Node *rebuilt;
    LIST(bool) varies; /* by node, during a step; never empty */
    NodeList terms;    /* of the sum at hand; 2*n + 1 is minus node n */
    Monomial *monomials;
    int monomial_count, room, splits;
    int *counts; /* by factor, in that sum */
} Collector;

int *count_uses(const Graph *graph, const NodeList *nodes, const Node *roots, int count) {
    int *uses = node_map(nodes);
    for (int i = 0; i < count; i++)
        uses[roots[i]]++;
    for (int i = 0; i < nodes->count; i++) {
        Term term = term_of(graph, nodes->items[i]);
        for (int k = 0; k < op_arity(term.op); k++)
            uses[term.operand[k]]++;
    }
    return uses;
}

static bool varies(Collector *collector, Node node) {
    while (collector->varies.count <= node) {
        Term term = term_of(collector->graph, collector->varies.count);
        bool moves = term.op == OP_TIME || term.op == OP_STATE;
        for (int k = 0; k < op_arity(term.op) && !op_is_discrete(term.op); k++)
            moves |= collector->varies.items[term.operand[k]];
        PUSH(&collector->arena, collector->varies, moves);
    }
    return collector->varies.items[node];
}

/* Goes down the left side in a loop, since that is where a long sum is deep. */
static void gather_terms(Collector *collector, Node node, bool negative, bool is_root) {
    for (;; is_root = false) {
        Term term = term_of(collector->graph, node);
        if (!is_sum(term.op) || (!is_root && collector->uses[node] > 1))
            break;
        if (term.op != OP_NEGATE)
            gather_terms(collector, term.operand[1], negative != (term.op == OP_SUBTRACT), false);
        negative ^= term.op == OP_NEGATE;
        node = term.operand[0];
    }
    PUSH(&collector->arena, collector->terms, 2 * node + negative);
}

static void keep_monomial(Collector *collector, Monomial monomial) {
    if (collector->monomial_count == collector->room) {
        collector->room = 2 * collector->room + 64;
        collector->monomials =
            reallocate(collector->monomials, (size_t)collector->room, sizeof monomial);
    }
    monomial.order = collector->monomial_count;
    collector->monomials[collector->monomial_count++] = monomial;
}

static int pending_count(const Pending *pending) {
    return pending ? 1 + pending_count(pending->next) : 0;
}

/* A sum such as home[i,j] + term*school[i,j] is multiplied out, which leaves two matrices. */
static void multiply_out(Collector *collector, Monomial monomial, const Pending *pending,
                         int depth) {
    if (!pending) {
        keep_monomial(collector, monomial);
        return;
    }
    Node node = pending->factor / 2;
    int inverse = pending->factor % 2;
    Term term = term_of(collector->graph, node);
    bool is_shared = pending->is_shared || 4 * collector->uses[node] > collector->terms.count + 8;
    bool has_room =
        monomial.count + pending_count(pending) < MOST_FACTORS && depth < 4 * MOST_FACTORS;
    Pending left = {2 * term.operand[0] + inverse, is_shared, pending->next};
    Pending right = {2 * term.operand[1] + (inverse ^ (term.op == OP_DIVIDE)), is_shared,
                     pending->next};
    if (term.op == OP_CONSTANT) {
        monomial.number = inverse ? monomial.number / term.value : monomial.number * term.value;
        multiply_out(collector, monomial, pending->next, depth + 1);
    } else if (has_room && (term.op == OP_MULTIPLY || term.op == OP_DIVIDE)) {
        left.next = &right;
        multiply_out(collector, monomial, &left, depth + 1);
    } else if (has_room && term.op == OP_ADD && !inverse && !is_shared &&
               !(term.uses & USES(OP_STATE)) && collector->splits++ < MOST_SPLITS) {
        multiply_out(collector, monomial, &left, depth + 1);
        multiply_out(collector, monomial, &right, depth + 1);
    } else {
        monomial.factors[monomial.count++] = pending->factor;
        multiply_out(collector, monomial, pending->next, depth + 1);
    }
}

/* Returns whether the node is a long sum, whose monomials are then at hand. */
static bool take_apart(Collector *collector, Node node) {
    collector->terms.count = collector->monomial_count = 0;
    if (!is_sum(term_of(collector->graph, node).op) || !varies(collector, node))
        return false;
    gather_terms(collector, node, false, true);
    for (int i = collector->terms.count - 1; collector->terms.count >= LONG_SUM && i >= 0; i--) {
        int term = collector->terms.items[i];
        collector->splits = 0;
        multiply_out(collector, (Monomial){.number = term % 2 ? -1 : 1},
                     &(Pending){term - term % 2, false, NULL}, 0);
    }
    return collector->monomial_count > 0;
}

typedef struct {
    Node steady, varying;
} Parts;

static Parts parts_of(Collector *collector, Node node) {
    Term term = term_of(collector->graph, node);
    if (!varies(collector, node))
        return (Parts){node, ONE};
    if (term.op == OP_MULTIPLY && !varies(collector, term.operand[0]))
        return (Parts){term.operand[0], term.operand[1]};
    return (Parts){ONE, node};
}

static Node combine(Collector *collector, Op op, Node a, Node b) {
    Graph *graph = collector->graph;
    Parts left = parts_of(collector, a), right = parts_of(collector, b);
    return times(graph, binary(graph, op, left.steady, right.steady),
                 binary(graph, op, left.varying, right.varying));
}

/* Divisors come last, and otherwise the order is that of the nodes, so equal products meet. */
static int by_kind_then_node(const void *first, const void *second) {
    int a = *(const int *)first, b = *(const int *)second;
    return a % 2 != b % 2 ? a % 2 - b % 2 : a - b;
}

static void split_monomial(Collector *collector, Monomial *monomial) {
    int many = collector->monomial_count / 8 > 3 ? collector->monomial_count / 8 : 3;
    qsort(monomial->factors, (size_t)monomial->count, sizeof(int), by_kind_then_node);
    monomial->outer = monomial->inner = ONE;
    for (int k = 0; k < monomial->count; k++) {
        int factor = monomial->factors[k];
        Node *product = collector->counts[factor] >= many ? &monomial->outer : &monomial->inner;
        *product = combine(collector, factor % 2 ? OP_DIVIDE : OP_MULTIPLY, *product,
                           collector->rebuilt[factor / 2]);
    }
}

static int by_outer_factor(const void *first, const void *second) {
    const Monomial *a = first, *b = second;
    return a->outer != b->outer ? a->outer - b->outer : a->order - b->order;
}

static void count_factors(Collector *collector, int change) {
    for (int i = 0; i < collector->monomial_count; i++)
        for (int k = 0; k < collector->monomials[i].count; k++)
            collector->counts[collector->monomials[i].factors[k]] += change;
}

static Node rebuild_sum(Collector *collector) {
    Graph *graph = collector->graph;
    Monomial *monomials = collector->monomials;
    int count = collector->monomial_count;
    count_factors(collector, 1);
    for (int i = 0; i < count; i++)
        split_monomial(collector, &monomials[i]);
    count_factors(collector, -1);
    qsort(monomials, (size_t)count, sizeof *monomials, by_outer_factor);
    Node whole = ZERO, part = ZERO;
    for (int i = 0; i < count; i++) {
        part = plus(graph, part,
                    times(graph, constant(graph, monomials[i].number), monomials[i].inner));
        if (i + 1 < count && monomials[i + 1].outer == monomials[i].outer)
            continue;
        whole = plus(graph, whole, combine(collector, OP_MULTIPLY, monomials[i].outer, part));
        part = ZERO;
    }
    return whole;
}

static Node rebuild(Collector *collector, Node node) {
    Term term = term_of(collector->graph, node);
    if (op_arity(term.op) == 0)
        return node;
    if (take_apart(collector, node))
        return rebuild_sum(collector);
    const Node *rebuilt = collector->rebuilt;
    Node a = rebuilt[term.operand[0]], b = rebuilt[term.operand[1]];
    if (term.op == OP_RATIO && !varies(collector, b) && varies(collector, a))
        return combine(collector, OP_MULTIPLY, binary(collector->graph, OP_RATIO, ONE, b), a);
    if ((term.op == OP_MULTIPLY || term.op == OP_DIVIDE) && varies(collector, node))
        return combine(collector, term.op, a, b);
    return operation(collector->graph, term.op, a, b, rebuilt[term.operand[2]]);
}

/* What lies within a long sum is needed only if it is a factor there. */
static void mark_needed(Collector *collector, Node node, int *is_needed) {
    Term term = term_of(collector->graph, node);
    bool is_long = take_apart(collector, node);
    for (int k = 0; !is_long && k < op_arity(term.op); k++)
        is_needed[term.operand[k]] = true;
    for (int i = 0; i < collector->monomial_count; i++)
        for (int k = 0; k < collector->monomials[i].count; k++)
            is_needed[collector->monomials[i].factors[k] / 2] = true;
}

void collect_terms(Graph *graph, Node *roots, int count) {
    NodeList nodes = nodes_below(graph, roots, count);
    Collector collector = {.graph = graph,
                           .uses = count_uses(graph, &nodes, roots, count),
                           .rebuilt = node_map(&nodes),
                           .counts = allocate(2 * (size_t)graph->terms.count, sizeof(int))};
    PUSH(&collector.arena, collector.varies, false); /* ZERO */
    int *is_needed = node_map(&nodes);
    for (int i = 0; i < count; i++)
        is_needed[roots[i]] = true;
    for (int i = nodes.count - 1; i >= 0; i--)
        if (is_needed[nodes.items[i]])
            mark_needed(&collector, nodes.items[i], is_needed);
    for (int i = 0; i < nodes.count; i++)
        if (is_needed[nodes.items[i]])
            collector.rebuilt[nodes.items[i]] = rebuild(&collector, nodes.items[i]);
    for (int i = 0; i < count; i++)
        roots[i] = collector.rebuilt[roots[i]];
    free(is_needed);
    free(collector.counts);
    free(collector.monomials);
    free(collector.rebuilt);
    free(collector.uses);
    free(nodes.items);
    arena_free(&collector.arena);
}
