#include "expr/parser.h"

#include "base/text.h"
#include "expr/lexer.h"

#include <string.h>

enum { DEEPEST = 200 };
enum { LEVEL_OR = 1, LEVEL_AND, LEVEL_NOT, LEVEL_COMPARE, LEVEL_SUM, LEVEL_PRODUCT, LEVEL_SIGN };

typedef struct {
    Arena *arena;
    const Phrase *phrase;
    Error *error;
    Token token;
    int depth;
} Parser;

static Syntax *parse_level(Parser *parser, int level);

static void next_token(Parser *parser) {
    parser->token = token_after(parser->phrase->text, parser->token.at + parser->token.length);
}

static bool accept(Parser *parser, const char *symbol) {
    bool found = same(parser->token.symbol, symbol);
    if (found)
        next_token(parser);
    return found;
}

static const char *token_text(const Parser *parser) {
    return arena_copy(parser->arena, parser->phrase->text + parser->token.at, parser->token.length);
}

static Syntax *refuse(Parser *parser, size_t at, const char *message) {
    error_at(parser->error, parser->phrase, at, "%s", message);
    return NULL;
}

static Syntax *refuse_token(Parser *parser, const char *format_with_token) {
    return refuse(parser, parser->token.at,
                  arena_format(parser->arena, format_with_token, token_text(parser)));
}

/* For a token that follows a complete value. */
static Syntax *refuse_leftover(Parser *parser) {
    const Token *token = &parser->token;
    if (same(token->symbol, ")") || same(token->symbol, "]"))
        return refuse_token(parser, "unbalanced bracket: this '%s' closes nothing");
    if (token->kind == TOKEN_NAME || token->kind == TOKEN_NUMBER || same(token->symbol, "("))
        return refuse_token(parser, "an operator is missing before '%s'; write products with *");
    if (same(token->symbol, ","))
        return refuse_token(parser, "unexpected '%s'; decimals are written with a point");
    if (same(token->symbol, "="))
        return refuse_token(parser, "unexpected '%s'; to compare, write ==");
    return refuse_token(parser, "unexpected '%s'");
}

static Syntax *new_syntax(Parser *parser, SyntaxKind kind) {
    Syntax *syntax = NEW(parser->arena, Syntax, 1);
    *syntax = (Syntax){.kind = kind, .phrase = parser->phrase, .at = parser->token.at};
    return syntax;
}

static Syntax *add_part(Parser *parser, Syntax *whole, Syntax *part) {
    if (!part)
        return NULL;
    PUSH(parser->arena, whole->parts, part);
    return whole;
}

static Syntax *parse_list(Parser *parser, Syntax *whole, bool named);

/* Elsewhere than after near=, an equals sign in brackets is a mistake for ==. */
static Syntax *parse_guess(Parser *parser) {
    parser->depth++;
    Syntax *guess = parse_list(parser, new_syntax(parser, SYNTAX_TUPLE), true);
    parser->depth--;
    return guess;
}

/* NAME= or NAME[indices]= before an argument. Null if there is none. */
static const char *parse_label(Parser *parser) {
    const char *text = parser->phrase->text;
    size_t at = parser->token.at, end = subscripted_end(text, &parser->token);
    Token equals = token_after(text, end);
    if (parser->token.kind != TOKEN_NAME || !same(equals.symbol, "="))
        return NULL;
    parser->token = equals;
    next_token(parser);
    return arena_copy(parser->arena, text + at, end - at);
}

static Syntax *parse_argument(Parser *parser) {
    const char *label = parse_label(parser);
    Syntax *argument =
        label && same(label, "near") && same(parser->token.symbol, "(") && parser->depth < DEEPEST
            ? parse_guess(parser)
            : parse_level(parser, LEVEL_OR);
    if (argument)
        argument->label = label;
    return argument;
}

/* Starts at the opening bracket. */
static Syntax *parse_list(Parser *parser, Syntax *whole, bool named) {
    Token opening = parser->token;
    const char *closing = same(opening.symbol, "(") ? ")" : "]";
    next_token(parser);
    if (whole->kind == SYNTAX_CALL && accept(parser, closing))
        return whole;
    do {
        if (!add_part(parser, whole,
                      named ? parse_argument(parser) : parse_level(parser, LEVEL_OR)))
            return NULL;
    } while (accept(parser, ","));
    if (accept(parser, closing))
        return whole;
    if (parser->token.kind != TOKEN_END)
        return refuse_leftover(parser);
    return refuse(parser, opening.at,
                  arena_format(parser->arena, "unbalanced bracket: this '%s' has no closing '%s'",
                               opening.symbol, closing));
}

static Syntax *parse_atom(Parser *parser) {
    Syntax *atom = new_syntax(parser, SYNTAX_NUMBER);
    if (parser->token.kind == TOKEN_NUMBER) {
        atom->number = parser->token.number;
        next_token(parser);
        return atom;
    }
    if (parser->token.kind == TOKEN_NAME) {
        atom->name = token_text(parser);
        next_token(parser);
        atom->kind = same(parser->token.symbol, "(") ? SYNTAX_CALL : SYNTAX_NAME;
        return atom->kind == SYNTAX_CALL ? parse_list(parser, atom, true) : atom;
    }
    if (same(parser->token.symbol, "(") || same(parser->token.symbol, "[")) {
        atom->kind = SYNTAX_TUPLE;
        if (!parse_list(parser, atom, false))
            return NULL;
        return atom->parts.count == 1 ? atom->parts.items[0] : atom;
    }
    if (parser->token.kind == TOKEN_END)
        return refuse(parser, parser->token.at, "a value is missing here");
    return refuse_token(parser, "expected a number, a name or '(', not '%s'");
}

/* Starts at the operator; `left` is null for a prefix. */
static Syntax *parse_operator(Parser *parser, Op op, Syntax *left, int right_level) {
    Syntax *whole = new_syntax(parser, SYNTAX_OPERATOR);
    whole->op = op;
    add_part(parser, whole, left);
    next_token(parser);
    return add_part(parser, whole, parse_level(parser, right_level));
}

static Syntax *parse_operand(Parser *parser) {
    if (same(parser->token.symbol, "not"))
        return parse_operator(parser, OP_NOT, NULL, LEVEL_NOT);
    if (same(parser->token.symbol, "-"))
        return parse_operator(parser, OP_NEGATE, NULL, LEVEL_SIGN);
    if (accept(parser, "+"))
        return parse_level(parser, LEVEL_SIGN);
    Syntax *value = parse_atom(parser);
    if (value && same(parser->token.symbol, "["))
        value =
            parse_list(parser, add_part(parser, new_syntax(parser, SYNTAX_INDEX), value), false);
    if (value && same(parser->token.symbol, "^"))
        return parse_operator(parser, OP_POWER, value, LEVEL_SIGN);
    return value;
}

/* How tightly the token binds as an operator between two values; 0 if it is none. */
static int infix_level(const Token *token, Op *op) {
    for (*op = OP_ADD; *op <= OP_OR; (*op)++)
        if (same(token->symbol, op_name(*op))) {
            if (*op >= OP_LESS)
                return *op == OP_OR ? LEVEL_OR : *op == OP_AND ? LEVEL_AND : LEVEL_COMPARE;
            return *op <= OP_SUBTRACT ? LEVEL_SUM : LEVEL_PRODUCT;
        }
    return 0;
}

static Syntax *parse_level(Parser *parser, int level) {
    if (++parser->depth > DEEPEST)
        return refuse(parser, parser->token.at, "the expression is nested too deeply");
    Syntax *left = parse_operand(parser);
    Op op = OP_ADD;
    for (int found = 0, last = 0; left && (found = infix_level(&parser->token, &op)) >= level;
         last = found) {
        if (found == LEVEL_COMPARE && last == LEVEL_COMPARE)
            return refuse(parser, parser->token.at, "write a < b < c as a < b and b < c");
        left = parse_operator(parser, op, left, found + 1);
    }
    parser->depth--;
    return left;
}

const Syntax *parse(Arena *arena, const Phrase *phrase, Error *error) {
    Phrase *kept = NEW(arena, Phrase, 1);
    *kept = *phrase;
    Parser parser = {arena, kept, error, token_after(phrase->text, 0), 0};
    Syntax *syntax = parse_level(&parser, LEVEL_OR);
    return syntax && parser.token.kind != TOKEN_END ? refuse_leftover(&parser) : syntax;
}
