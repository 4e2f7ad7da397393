/* The linear part of a tape, where a large model spends most of its time. */
#include "codegen/collect.h"
#include "codegen/tape_builder.h"

/* A multiple that more sums use is computed once, so that their own weights are plain numbers. */
enum { MOST_REPEATS = 3, WIDE = 6 };

static bool is_multiple(const Builder *builder, const Term *term) {
    return term->op == OP_MULTIPLY && !(varies(&builder->emitter, term->operand[0]) &&
                                        varies(&builder->emitter, term->operand[1]));
}

/* Returns whether it took the multiple into the addend. */
static bool absorb_multiple(const Builder *builder, Addend *addend, bool is_root) {
    Term term = term_of(builder->graph, addend->node);
    int steady = varies(&builder->emitter, term.operand[0]);
    Term factor = term_of(builder->graph, term.operand[steady]);
    if (factor.op == OP_CONSTANT)
        addend->number *= factor.value;
    else if (addend->weight == ONE && (is_root || builder->uses[addend->node] <= MOST_REPEATS))
        addend->weight = term.operand[steady];
    else
        return false;
    addend->node = term.operand[!steady];
    return true;
}

/* Rows that happen to begin alike share that part. Computed apart, it would chain each row to the
 * one before, where a panel does them side by side. */
static bool is_shared_beginning(const Builder *builder, Node node, int later_addends) {
    int length = 0, longest = later_addends >= WIDE ? 8 * later_addends : 0;
    for (; length < longest && term_of(builder->graph, node).op == OP_ADD; length++)
        node = term_of(builder->graph, node).operand[0];
    return length > 0 && length < longest;
}

static void gather(Builder *builder, Addend addend, bool is_root, AddendList *addends) {
    int earlier = addends->count;
    for (bool is_own = true; varies(&builder->emitter, addend.node); is_root = false) {
        Term term = term_of(builder->graph, addend.node);
        is_own &= is_root || builder->uses[addend.node] == 1 ||
                  is_shared_beginning(builder, addend.node, addends->count - earlier);
        if (is_multiple(builder, &term) && absorb_multiple(builder, &addend, is_root))
            continue;
        if (!is_sum(term.op) || !is_own || addend.weight != ONE)
            break;
        if (term.op != OP_NEGATE)
            gather(
                builder,
                (Addend){term.op == OP_ADD ? addend.number : -addend.number, ONE, term.operand[1]},
                false, addends);
        addend.number = term.op == OP_NEGATE ? -addend.number : addend.number;
        addend.node = term.operand[0];
    }
    PUSH(&builder->arena, *addends, addend);
}

static bool fits_panel(const Builder *builder, const Addend *addend) {
    return addend->weight == ONE && varies(&builder->emitter, addend->node);
}

static int panel_terms(const Builder *builder, const Step *step) {
    int count = 0;
    for (int i = 0; i < step->addends.count; i++)
        count += fits_panel(builder, &step->addends.items[i]);
    return count;
}

void find_addends(Builder *builder, Step *step) {
    Term term = term_of(builder->graph, step->node);
    if (varies(&builder->emitter, step->node) && (is_sum(term.op) || is_multiple(builder, &term)))
        gather(builder, (Addend){1, ONE, step->node}, true, &step->addends);
    step->is_wide = panel_terms(builder, step) >= WIDE;
}

/* Returns how many it wrote, of those with a weight or of those without. */
static int put_addends(Builder *builder, const Step *step, bool is_higher_term, bool skips_panel,
                       bool weighted) {
    int count = 0;
    for (int i = 0; i < step->addends.count; i++) {
        const Addend *addend = &step->addends.items[i];
        if ((addend->weight != ONE) != weighted || (skips_panel && fits_panel(builder, addend)) ||
            (is_higher_term && !varies(&builder->emitter, addend->node)))
            continue;
        PUSH(&builder->arena, builder->numbers, addend->number);
        PUT(builder, builder->address[addend->node]);
        if (weighted)
            PUT(builder, builder->address[addend->weight]);
        count++;
    }
    return count;
}

/* After a panel, it adds the rest to what that has left. */
static void put_sum(Builder *builder, const Step *step, bool is_higher_term, bool follows_panel) {
    int at = builder->code.count, out = builder->address[step->node];
    PUT(builder, DO_SUM, out, builder->numbers.count, 0, 0);
    if (follows_panel) {
        PUSH(&builder->arena, builder->numbers, 1);
        PUT(builder, out);
    }
    int plain = put_addends(builder, step, is_higher_term, follows_panel, false);
    int weighted = put_addends(builder, step, is_higher_term, follows_panel, true);
    builder->code.items[at + 3] = plain + follows_panel;
    builder->code.items[at + 4] = weighted;
    builder->program->work += is_higher_term ? builder->stride * (2.0 + plain + 2 * weighted) : 0;
    if (follows_panel && plain + weighted == 0)
        builder->code.count = at;
}

static void find_columns(Builder *builder, const Step *rows, int count, NodeList *columns) {
    for (int r = 0; r < count; r++)
        for (int i = 0; i < rows[r].addends.count; i++) {
            const Addend *addend = &rows[r].addends.items[i];
            if (!fits_panel(builder, addend) || builder->column_of[addend->node])
                continue;
            PUSH(&builder->arena, *columns, addend->node);
            builder->column_of[addend->node] = columns->count;
        }
}

static void put_panel(Builder *builder, const Step *rows, int count, const NodeList *columns) {
    int first = builder->numbers.count;
    PUT(builder, DO_PANEL, first, columns->count);
    for (int r = 0; r < PANEL_ROWS; r++)
        PUT(builder, r < count ? builder->address[rows[r].node] : AT_SPARE * builder->stride);
    for (int c = 0; c < columns->count; c++) {
        PUT(builder, builder->address[columns->items[c]]);
        for (int r = 0; r < PANEL_ROWS; r++)
            PUSH(&builder->arena, builder->numbers, 0);
    }
    for (int r = 0; r < count; r++)
        for (int i = 0; i < rows[r].addends.count; i++) {
            const Addend *addend = &rows[r].addends.items[i];
            if (fits_panel(builder, addend))
                builder->numbers
                    .items[first + PANEL_ROWS * (builder->column_of[addend->node] - 1) + r] +=
                    addend->number;
        }
    builder->program->work += 0.25 * builder->stride * PANEL_ROWS * columns->count;
}

int put_sums(Builder *builder, const Step *steps, int count, bool is_higher_term) {
    int rows = 0, terms = 0;
    while (rows < count && rows < PANEL_ROWS && steps[rows].is_wide &&
           steps[rows].depth == steps->depth)
        terms += panel_terms(builder, &steps[rows++]);
    NodeList columns = {0};
    find_columns(builder, steps, rows, &columns);
    bool is_dense = rows > 0 && 2 * terms > 3 * columns.count;
    if (is_dense)
        put_panel(builder, steps, rows, &columns);
    for (int c = 0; c < columns.count; c++)
        builder->column_of[columns.items[c]] = 0;
    rows = is_dense ? rows : 1;
    for (int r = 0; r < rows; r++)
        put_sum(builder, &steps[r], is_higher_term, is_dense);
    return rows;
}
