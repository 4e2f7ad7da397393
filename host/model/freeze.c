#include "model/freeze.h"

#include "expr/transform.h"
#include "model/names.h"

#include <string.h>

static void hold(Model *model, Node *node) {
    if (*node != NO_NODE)
        *node = at_date(&model->graph, *node, model->start);
}

static void freeze_states(Model *model, const Model *original) {
    model->states.items = NEW(&model->graph.arena, State, model->states.count);
    for (int i = 0; i < model->states.count; i++) {
        State *state = &model->states.items[i];
        *state = original->states.items[i];
        model->holds_given_free |= node_uses(&model->graph, state->given_free, USES(OP_TIME));
        hold(model, &state->derivative);
        hold(model, &state->next);
        hold(model, &state->gain);
        hold(model, &state->rest);
        hold(model, &state->given_free);
    }
}

static void freeze_flows(Model *model, const Model *original) {
    model->flows.items = NEW(&model->graph.arena, Flow, model->flows.count);
    for (int i = 0; i < model->flows.count; i++) {
        model->flows.items[i] = original->flows.items[i];
        hold(model, &model->flows.items[i].rate);
    }
}

static Node *frozen_elements(Model *model, const Symbol *symbol) {
    int count = shape_elements(&symbol->shape);
    Node *elements = memcpy(NEW(&model->graph.arena, Node, count), symbol->elements,
                            (size_t)count * sizeof(Node));
    for (int e = 0; e < count; e++)
        hold(model, &elements[e]);
    return elements;
}

/* A formula is read when first used, and would then bring its t along; so all are read now. */
static void freeze_symbols(Model *model, const Model *original) {
    Symbol *frozen = NEW(&model->graph.arena, Symbol, model->symbols.count);
    model->bindings = NULL;
    for (int i = 0; i < model->symbols.count; i++) {
        Error ignored; /* the same text was read with the model */
        frozen[i] = original->symbols.items[i];
        if (frozen[i].kind == SYMBOL_FORMULA && frozen[i].node == NO_NODE)
            read_expression(model, &frozen[i].name, ~0U, &frozen[i].node, &ignored);
        hold(model, &frozen[i].node);
        if (frozen[i].kind == SYMBOL_FORMULA && frozen[i].shape.rank)
            frozen[i].elements = frozen_elements(model, &frozen[i]);
    }
    model->bindings = original->bindings;
    model->symbols.items = frozen;
}

Model model_freeze(Model *model) {
    Model original = *model;
    freeze_symbols(model, &original);
    freeze_states(model, &original);
    freeze_flows(model, &original);
    model->events.count = 0;
    model->is_frozen = true;
    return original;
}

void model_thaw(Model *model, const Model *original) {
    Graph graph = model->graph; /* it has grown meanwhile */
    *model = *original;
    model->graph = graph;
}
