/* The outputs asked for, and their names. What they mean is settled when the scan is planned. */
#include "base/text.h"
#include "expr/lexer.h"
#include "model/key.h"
#include "model/names.h"
#include "scan/scan_edit.h"

#include <string.h>

enum { LONGEST_MADE_NAME = 60, LONGEST_GIVEN_NAME = 200 };

static Request *find_output(const Scan *scan, const char *name) {
    for (int i = 0; i < scan->outputs.count; i++)
        if (same(scan->outputs.items[i].name, name))
            return &scan->outputs.items[i];
    return NULL;
}

static void add_word(Text *name, const char *word, const Token *token) {
    if (name->length)
        text_add(name, "_");
    else if (token->kind == TOKEN_NUMBER)
        text_add(name, "value_");
    for (size_t i = 0; i < token->length; i++)
        text_add_bytes(name, strchr(".+-", word[i]) ? "_" : word + i, 1);
}

/* The names and numbers of the formula, joined by underscores. */
static const char *plain_name(Arena *arena, const char *formula) {
    Text words = {0};
    for (Token token = token_after(formula, 0); token.kind != TOKEN_END;
         token = token_after(formula, token.at + token.length))
        if (token.kind == TOKEN_NAME || token.kind == TOKEN_NUMBER)
            add_word(&words, formula + token.at, &token);
    size_t length = words.length;
    char *name = text_finish(&words, arena);
    if (length > LONGEST_MADE_NAME) {
        length = LONGEST_MADE_NAME;
        while (continues_character(name[length]))
            length--;
        name[length] = '\0';
    }
    return is_reserved_name(name) ? arena_format(arena, "value_%s", name) : name;
}

static const char *unused_name(Scan *scan, const char *formula) {
    const char *plain = plain_name(&scan->arena, formula), *name = plain;
    for (int number = 2; find_output(scan, name); number++)
        name = arena_format(&scan->arena, "%s_%d", plain, number);
    return name;
}

static bool check_given_name(const Scan *scan, const Phrase *name, Error *error) {
    if (strlen(name->text) > LONGEST_GIVEN_NAME)
        return FAIL_AT(error, name, "a name has at most %d bytes", LONGEST_GIVEN_NAME);
    if (name_index(&scan->given_names, name->text) >= 0)
        return FAIL_AT(error, name, "two outputs are named '%s'", name->text);
    return check_new_name(name, error);
}

static bool check_syntax(const Phrase *formula, Error *error) {
    Arena scratch = {0};
    bool valid = parse(&scratch, formula, error) != NULL;
    arena_free(&scratch);
    return valid;
}

bool scan_add_output(Scan *scan, const Phrase *name, const Phrase *formula, Error *error) {
    if (scan->outputs.count == MOST_OUTPUTS)
        return FAIL_AT(error, formula, "a scan has at most %d outputs", MOST_OUTPUTS);
    Phrase bare = name ? without_indices(&scan->arena, name) : *formula;
    name = name ? &bare : NULL;
    if ((name && !check_given_name(scan, name, error)) || !check_syntax(formula, error))
        return false;
    if (name) {
        Request *holder = find_output(scan, name->text); /* a made name gives way */
        if (holder)
            holder->name = unused_name(scan, holder->formula.text);
        PUSH(&scan->arena, scan->given_names, name->text);
    }
    PUSH(&scan->arena, scan->outputs,
         (Request){name ? name->text : unused_name(scan, formula->text), *formula});
    return true;
}

/* An = inside brackets belongs to a named argument, and the lexer keeps == and <= whole. */
bool scan_add_written_output(Scan *scan, const Phrase *text, Error *error) {
    Token token = token_after(text->text, 0);
    while (token.kind != TOKEN_END && !same(token.symbol, "=") && !same(token.symbol, "("))
        token = token_after(text->text, token.at + token.length);
    bool is_named = same(token.symbol, "=");
    Phrase name = phrase_part(&scan->arena, text, 0, token.at);
    Phrase formula =
        phrase_part(&scan->arena, text, is_named ? token.at + 1 : 0, strlen(text->text));
    return scan_add_output(scan, is_named ? &name : NULL, &formula, error);
}

bool scan_compute(Scan *scan, const char *output, Error *error) {
    RequestList outputs = scan->outputs;
    NameList given_names = scan->given_names;
    if (!scan->outputs_from_flags) {
        scan->outputs = (RequestList){0};
        scan->given_names = (NameList){0};
    }
    Phrase text = phrase_from_flag(&scan->arena, "--compute", output);
    if (scan_add_written_output(scan, &text, error)) {
        scan->outputs_from_flags = true;
        return true;
    }
    scan->outputs = outputs;
    scan->given_names = given_names;
    return false;
}
