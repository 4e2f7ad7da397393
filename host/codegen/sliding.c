#include "codegen/sliding.h"

#include "expr/derive.h"
#include "expr/transform.h"

#include <stdlib.h>

/* Each costs two more copies of what depends on it. */
enum { MOST_THRESHOLDS = 8 };

/* All comparisons of the same two expressions, in either order. */
typedef struct {
    Node left, right;
    bool is_above; /* the side that is meant: left > right */
} Threshold;

static bool is_ordering(const Term *term) {
    return term->op >= OP_LESS && term->op <= OP_GREATER_EQUAL;
}

static Node take_side(Graph *graph, Node node, const Term *term, const void *context) {
    (void)term;
    const Threshold *threshold = context;
    Term old = term_of(graph, node);
    bool is_straight = old.operand[0] == threshold->left && old.operand[1] == threshold->right;
    bool is_turned = old.operand[0] == threshold->right && old.operand[1] == threshold->left;
    if (!is_ordering(&old) || !(is_straight || is_turned))
        return NO_NODE;
    return ((old.op >= OP_GREATER) == is_straight) == threshold->is_above ? ONE : ZERO;
}

static Node on_side(Graph *graph, Node node, Threshold threshold, bool is_above) {
    threshold.is_above = is_above;
    return rewrite(graph, node, take_side, &threshold);
}

/* How fast the gap changes. *only is the one state that it depends on, or else negative. */
static Node gap_speed(Graph *graph, const NodeList *derivatives, Node gap, int *only) {
    Node speed = derive(graph, gap, TIME);
    *only = speed == ZERO ? -1 : -2;
    for (int i = 0; i < derivatives->count; i++) {
        Node slope = derive(graph, gap, leaf(graph, OP_STATE, i));
        speed = plus(graph, speed, times(graph, slope, derivatives->items[i]));
        if (slope != ZERO)
            *only = *only == -1 ? i : -2;
    }
    return speed;
}

static Node is_on_threshold(Graph *graph, Node gap) {
    NodeList terms = {0};
    split_sum(graph, gap, &terms);
    Node squares = ZERO;
    for (int i = 0; i < terms.count; i++)
        squares = plus(graph, squares, times(graph, terms.items[i], terms.items[i]));
    return binary(graph, OP_NEAR, gap, squares);
}

typedef struct {
    Threshold threshold;
    Node slides, share_above;
} Slide;

/* `still` is the state that the slide holds exactly, if not negative. */
static void mix(Graph *graph, const Slide *slide, const NodeList *plain, int still, Node *mixed) {
    for (int i = 0; i < plain->count; i++) {
        Node below = on_side(graph, plain->items[i], slide->threshold, false);
        Node above = on_side(graph, plain->items[i], slide->threshold, true);
        Node mixture =
            plus(graph, below, times(graph, slide->share_above, minus(graph, above, below)));
        if (above != below)
            mixed[i] = choose(graph, slide->slides, i == still ? ZERO : mixture, mixed[i]);
    }
}

static bool add_slide(Graph *graph, const System *plain, Threshold threshold, System *mixed) {
    int only = -1;
    Node gap = minus(graph, threshold.left, threshold.right);
    Node speed = gap_speed(graph, &plain->derivatives, gap, &only);
    Node rising = on_side(graph, speed, threshold, false);
    Node falling = on_side(graph, speed, threshold, true);
    if (rising == falling)
        return false;
    Node attracts = both(graph, binary(graph, OP_GREATER_EQUAL, rising, ZERO),
                         binary(graph, OP_LESS, falling, ZERO));
    Slide slide = {threshold, both(graph, is_on_threshold(graph, gap), attracts),
                   over(graph, rising, minus(graph, rising, falling))};
    mix(graph, &slide, &plain->derivatives, only, mixed->derivatives.items);
    mix(graph, &slide, &plain->watched, -1, mixed->watched.items);
    return true;
}

static NodeList copy_of(Graph *graph, const NodeList *nodes) {
    NodeList copy = {0};
    for (int i = 0; i < nodes->count; i++)
        PUSH(&graph->arena, copy, nodes->items[i]);
    return copy;
}

System with_sliding(Graph *graph, const System *system) {
    System mixed = *system;
    mixed.derivatives = copy_of(graph, &system->derivatives);
    mixed.watched = copy_of(graph, &system->watched);
    NodeList nodes = nodes_below(graph, system->derivatives.items, system->derivatives.count);
    NodeList gaps = {0};
    for (int i = 0, slides = 0; i < nodes.count && slides < MOST_THRESHOLDS; i++) {
        Term term = term_of(graph, nodes.items[i]);
        if (!is_ordering(&term) || !(term.uses & USES(OP_STATE)))
            continue;
        bool turns = !node_uses(graph, term.operand[0], USES(OP_STATE));
        Threshold threshold = {term.operand[turns], term.operand[!turns], false};
        int known = gaps.count;
        if (node_position(&gaps, minus(graph, threshold.right, threshold.left)) < 0 &&
            node_include(graph, &gaps, minus(graph, threshold.left, threshold.right)) == known)
            slides += add_slide(graph, system, threshold, &mixed);
    }
    free(nodes.items);
    return mixed;
}
