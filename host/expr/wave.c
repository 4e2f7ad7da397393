#include "expr/wave.h"

#include "expr/derive.h"
#include "expr/switch.h"
#include "expr/transform.h"

/* Shared sums could otherwise unfold without bound. */
enum { MOST_VISITS = 1000 };

/* With a switch in it, it could have a constant slope and still jump. */
bool is_linear_in_time(Graph *graph, Node node) {
    return !node_uses(graph, derive(graph, node, TIME), USES_MOTION) &&
           modes_below(graph, &node, 1).count == 0;
}

static bool read_sinusoid(Graph *graph, const Term *term, Wave *wave) {
    Node frequency = derive(graph, term->operand[0], TIME),
         phase = at_date(graph, term->operand[0], ZERO);
    Node cosine = unary(graph, OP_COS, phase), sine = unary(graph, OP_SIN, phase);
    *wave = term->op == OP_COS ? (Wave){ZERO, cosine, unary(graph, OP_NEGATE, sine), frequency, ONE}
                               : (Wave){ZERO, sine, cosine, frequency, ONE};
    return frequency != ZERO && is_linear_in_time(graph, term->operand[0]);
}

static Wave scaled(Graph *graph, Op op, const Wave *a, Node factor) {
    return (Wave){binary(graph, op, a->mean, factor), binary(graph, op, a->cosine, factor),
                  binary(graph, op, a->sine, factor), a->frequency,
                  a->amplitude == NO_NODE ? NO_NODE : binary(graph, op, a->amplitude, factor)};
}

static bool read_wave(Graph *graph, Node node, Wave *wave, int *budget) {
    Term term = term_of(graph, node);
    *wave = (Wave){node, ZERO, ZERO, ZERO, ZERO};
    if (!(term.uses & USES_MOTION))
        return true;
    if (term.op == OP_SIN || term.op == OP_COS)
        return read_sinusoid(graph, &term, wave);
    Wave a, b;
    if (term.op < OP_NEGATE || term.op > OP_DIVIDE || --*budget < 0 ||
        !read_wave(graph, term.operand[0], &a, budget) ||
        !read_wave(graph, term.operand[1], &b, budget))
        return false;
    bool both_move = a.frequency != ZERO && b.frequency != ZERO;
    const Wave *moving = a.frequency != ZERO ? &a : &b;
    if (term.op == OP_ADD || term.op == OP_SUBTRACT) {
        *wave = (Wave){binary(graph, term.op, a.mean, b.mean),
                       binary(graph, term.op, a.cosine, b.cosine),
                       binary(graph, term.op, a.sine, b.sine), moving->frequency,
                       both_move ? NO_NODE : moving->amplitude};
        return !both_move || a.frequency == b.frequency;
    }
    if (term.op == OP_NEGATE)
        *wave = scaled(graph, OP_MULTIPLY, &a, constant(graph, -1));
    else
        *wave = scaled(graph, term.op, moving, moving == &a ? b.mean : a.mean);
    return !both_move && (term.op != OP_DIVIDE || moving == &a);
}

bool as_wave(Graph *graph, Node node, Wave *wave) {
    int budget = MOST_VISITS;
    return !node_uses(graph, node, USES(OP_STATE)) && read_wave(graph, node, wave, &budget);
}

/* An evident amplitude does not mention the phase, so an axis along that costs no solves. */
Node wave_amplitude(Graph *graph, const Wave *wave) {
    if (wave->amplitude != NO_NODE)
        return unary(graph, OP_ABS, wave->amplitude);
    return unary(graph, OP_SQRT,
                 plus(graph, times(graph, wave->cosine, wave->cosine),
                      times(graph, wave->sine, wave->sine)));
}
