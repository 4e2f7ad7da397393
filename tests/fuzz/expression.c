/* An expression as a flag gives it, in any bytes: read, evaluated, derived and printed. */
#include "harness.h"

#include "expr/derive.h"
#include "expr/evaluate.h"
#include "expr/lower.h"
#include "expr/print.h"

static bool resolve(Scope *scope, const Syntax *syntax, Node *node) {
    if (syntax->kind == SYNTAX_NAME && same(syntax->name, "a"))
        *node = leaf(scope->graph, OP_PARAMETER, 0);
    if (syntax->kind == SYNTAX_NAME && same(syntax->name, "S"))
        *node = leaf(scope->graph, OP_STATE, 0);
    return true;
}

static void list_names(const Scope *scope, NameList *names) {
    PUSH(&scope->graph->arena, *names, "a");
    PUSH(&scope->graph->arena, *names, "S");
}

static const char *name_of(Node node, const void *graph) {
    Op op = term_of(graph, node).op;
    return op == OP_PARAMETER ? "a" : op == OP_STATE ? "S" : NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Graph graph;
    graph_init(&graph);
    Error error = {0};
    Scope scope = {&graph, &error, resolve, list_names, NULL, 0};
    Phrase phrase =
        phrase_from_flag(&graph.arena, "--set", arena_copy(&graph.arena, (const char *)data, size));
    Node node = NO_NODE;
    if (lower_phrase(&scope, &phrase, &node)) {
        Node slope = derive(&graph, node, leaf(&graph, OP_STATE, 0));
        fingerprint(&graph, plus(&graph, node, slope));
        Text printed = {0};
        print_expression(&printed, &graph, node, name_of, &graph);
        require(printed.length > 0, "an expression can be printed");
        text_free(&printed);
    } else {
        require_message(&error);
    }
    graph_free(&graph);
    return 0;
}
