/* From text to a syntax tree that still knows where everything was written. */
#pragma once

#include "base/source.h"
#include "expr/operation.h"

typedef enum {
    SYNTAX_NUMBER,
    SYNTAX_NAME,
    SYNTAX_OPERATOR,
    SYNTAX_CALL,  /* name(parts) */
    SYNTAX_INDEX, /* parts[0][parts[1]] */
    SYNTAX_TUPLE  /* (a, b) or [a, b] */
} SyntaxKind;

typedef struct Syntax {
    SyntaxKind kind;
    Op op;
    double number;
    const char *name;
    const char *label; /* of a named argument */
    LIST(struct Syntax *) parts;
    const Phrase *phrase;
    size_t at;
} Syntax;

const Syntax *parse(Arena *arena, const Phrase *phrase, Error *error); /* null on failure */

#define FAIL_SYNTAX(error, syntax, ...)                                                            \
    (error_at(error, (syntax)->phrase, (syntax)->at, __VA_ARGS__), false)
