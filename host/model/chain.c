#include "model/chain.h"

/* One exponential step. A state without a stay is a single one. */
typedef struct {
    int owner;   /* its row in the renewal */
    Node share;  /* of the owner's entrants that begin here */
    Node onward; /* the rate of moving on */
    int exit;    /* the reading that those who move on make up, if this is a last step; or -1 */
} Step;

static int list_steps(Model *model, const Linear *renewal, const int *lengths, Step *steps) {
    Graph *graph = &model->graph;
    int count = 0;
    for (int row = 0; row < renewal->size; row++) {
        if (!has_state(model->stages, renewal->state[row]))
            steps[count++] = (Step){row, ONE, ZERO, -1};
        for (int f = 0; f < model->flows.count; f++) {
            const Flow *flow = &model->flows.items[f];
            for (int k = 0; is_stay(flow) && flow->from == renewal->state[row] && k < lengths[f];
                 k++)
                steps[count++] =
                    (Step){row, k ? ZERO : flow->fraction,
                           over(graph, constant(graph, lengths[f]), flow->mean),
                           k + 1 == lengths[f] ? term_of(graph, flow->rate).index : -1};
        }
    }
    return count;
}

static void add_entry(Model *model, Linear *linear, int row, int column, Node value, bool is_gain) {
    if (value != ZERO)
        PUSH(&model->graph.arena, linear->entries,
             (MatrixEntry){row, column, value, is_gain, linear->state[column], false, 0});
}

static void spread_entry(Model *model, Linear *linear, const Step *steps,
                         const MatrixEntry *entry) {
    Graph *graph = &model->graph;
    for (int column = 0; column < linear->size; column++) {
        if (steps[column].owner != entry->column)
            continue;
        Node read = entry->source == linear->state[column] ? ONE
                    : entry->source == steps[column].exit  ? steps[column].onward
                                                           : ZERO;
        for (int row = 0; row < linear->size; row++) {
            Node share = entry->is_hazard                 ? (row == column ? ONE : ZERO)
                         : steps[row].owner == entry->row ? steps[row].share
                                                          : ZERO;
            add_entry(model, linear, row, column,
                      times(graph, times(graph, share, read), entry->value), entry->is_gain);
        }
    }
}

Linear with_chains(Model *model, const Linear *renewal, const int *lengths) {
    Step steps[MAX_LINEAR_STATES];
    Linear linear = {.size = list_steps(model, renewal, lengths, steps)};
    for (int row = 0; row < linear.size; row++)
        linear.state[row] = renewal->state[steps[row].owner];
    for (int row = 0; row < linear.size; row++) {
        add_entry(model, &linear, row, row, unary(&model->graph, OP_NEGATE, steps[row].onward),
                  false);
        if (steps[row].exit < 0)
            add_entry(model, &linear, row + 1, row, steps[row].onward, false);
    }
    for (int i = 0; i < renewal->entries.count; i++)
        spread_entry(model, &linear, steps, &renewal->entries.items[i]);
    return linear;
}
