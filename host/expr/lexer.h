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

bool is_identifier(const char *text);
