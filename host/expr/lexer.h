/* Cutting an expression into tokens. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum { TOKEN_END, TOKEN_NUMBER, TOKEN_NAME, TOKEN_SYMBOL, TOKEN_UNKNOWN } TokenKind;

typedef struct {
    TokenKind kind;
    size_t at, length;
    const char *symbol; /* in its plain spelling: "^" for "**", "-" for a typographic minus */
    double number;
} Token;

Token token_after(const char *text, size_t at);

/* Where the token ends, with the indices that follow it, as in C[1, 2]. */
size_t subscripted_end(const char *text, const Token *token);

bool is_identifier(const char *text);
