#include "expr/lexer.h"

#include "base/error.h"
#include "base/number.h"
#include "base/text.h"

#include <string.h>

/* Longer spellings first. Those outside ASCII come with formulas pasted from papers. */
static const struct {
    const char *spelling, *symbol;
} symbols[] = {
    {"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"+", "+"},  {"-", "-"},
    {"*", "*"},  {"/", "/"},   {"^", "^"},   {"<", "<"},   {">", ">"},   {"=", "="},  {"(", "("},
    {")", ")"},  {"[", "["},   {"]", "]"},   {",", ","},   {"−", "-"},   {"–", "-"},  {"×", "*"},
    {"·", "*"},  {"⋅", "*"},   {"∗", "*"},   {"÷", "/"},   {"≤", "<="},  {"≥", ">="}, {"≠", "!="},
};

static const char *const keywords[] = {"and", "or", "not"};
static const char *const spaces[] = {" ", "\t", "\n", "\r", "\u00A0", "\u2009", "\u202F"};

static size_t space_length(const char *text) {
    for (size_t i = 0; i < COUNT_OF(spaces); i++)
        if (starts_with(text, spaces[i]))
            return strlen(spaces[i]);
    return 0;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static size_t character_length(const char *text) {
    size_t length = 1;
    while (((unsigned char)text[length] & 0xC0) == 0x80)
        length++;
    return length;
}

/* Letters of any script count, and subscripts; punctuation, arrows and operators do not. */
static bool is_letter(const char *text) {
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] < 0x80)
        return byte[0] == '_' || ((byte[0] | 0x20) >= 'a' && (byte[0] | 0x20) <= 'z');
    if (byte[0] == 0xC2)
        return starts_with(text, "µ");
    if (byte[0] == 0xE2)
        return byte[1] == 0x82 || byte[1] == 0x84;
    return byte[0] > 0xC2 && !starts_with(text, "×") && !starts_with(text, "÷");
}

static size_t name_length(const char *text) {
    size_t length = 0;
    while (is_letter(text + length) || (length > 0 && is_digit(text[length])))
        length += character_length(text + length);
    return length;
}

static Token word_token(const char *text, Token token) {
    token.kind = TOKEN_NAME;
    token.length = name_length(text);
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (token.length == strlen(keywords[i]) && starts_with(text, keywords[i])) {
            token.kind = TOKEN_SYMBOL;
            token.symbol = keywords[i];
        }
    return token;
}

/* Reads the number again if it ended at an exponent with a pasted minus, as in 5e−1. */
static void read_pasted_exponent(const char *text, const char **end, double *number) {
    if ((**end | 0x20) != 'e' || !starts_with(*end + 1, "−"))
        return;
    const char *digits = *end + 1 + strlen("−");
    size_t count = strspn(digits, "0123456789");
    Text plain = {0};
    text_add(&plain, "%.*se-%.*s", (int)(*end - text), text, (int)count, digits);
    const char *stop = NULL;
    double value = number_read(plain.data, &stop);
    if (!*stop) {
        *number = value;
        *end = digits + count;
    }
    text_free(&plain);
}

static Token number_token(const char *text, Token token) {
    const char *end = text + 1;
    if (text[0] != '0' || (text[1] | 0x20) != 'x') /* strtod would read hexadecimal */
        token.number = number_read(text, &end);
    read_pasted_exponent(text, &end, &token.number);
    token.kind = TOKEN_NUMBER;
    token.length = (size_t)(end - text);
    return token;
}

Token token_after(const char *text, size_t at) {
    for (size_t skipped = 0; (skipped = space_length(text + at));)
        at += skipped;
    text += at;
    Token token = {.kind = TOKEN_END, .at = at, .symbol = ""};
    if (!*text)
        return token;
    if (is_digit(text[0]) || (text[0] == '.' && is_digit(text[1])))
        return number_token(text, token);
    if (starts_with(text, ".inf")) /* YAML's own spelling */
        return word_token(text + 1, (Token){.at = at + 1, .symbol = ""});
    if (is_letter(text))
        return word_token(text, token);
    for (size_t i = 0; i < COUNT_OF(symbols); i++)
        if (starts_with(text, symbols[i].spelling))
            return (Token){TOKEN_SYMBOL, at, strlen(symbols[i].spelling), symbols[i].symbol, 0};
    return (Token){TOKEN_UNKNOWN, at, character_length(text), "", 0};
}

size_t subscripted_end(const char *text, const Token *token) {
    size_t end = token->at + token->length;
    Token next = token_after(text, end);
    if (!same(next.symbol, "["))
        return end;
    size_t closing = next.at + 1 + strcspn(text + next.at + 1, "[]");
    return text[closing] == ']' ? closing + 1 : end;
}

bool is_identifier(const char *text) {
    Token token = token_after(text, 0);
    return token.kind == TOKEN_NAME && token.at == 0 && token.length == strlen(text);
}
