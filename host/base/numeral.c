#include "base/numeral.h"

#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

enum { LONGEST_NUMERAL = 400 };

/* Copies a numeral into the form that C reads, which is never longer. */
typedef struct {
    const char *at;
    char plain[LONGEST_NUMERAL + 1];
    size_t length;
} Speller;

static bool skip(Speller *speller, const char *text) {
    bool found = starts_with(speller->at, text);
    speller->at += found ? strlen(text) : 0;
    return found;
}

static void take_sign(Speller *speller) {
    if (skip(speller, "-") || skip(speller, "−") || skip(speller, "–"))
        speller->plain[speller->length++] = '-';
    else
        skip(speller, "+");
}

static int take_digits(Speller *speller) {
    int count = 0;
    for (; *speller->at >= '0' && *speller->at <= '9'; count++)
        speller->plain[speller->length++] = *speller->at++;
    return count;
}

/* The groups of three digits that follow the first. */
static bool take_thousands(Speller *speller, char decimal_mark) {
    const char *const marks[] = {
        decimal_mark == '.' ? "," : ".", " ", "'", "’", "\u202F", "\u2009"};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (!starts_with(speller->at, marks[i]))
            continue;
        while (skip(speller, marks[i]))
            if (take_digits(speller) != 3)
                return false;
        break;
    }
    return true;
}

static bool take_exponent(Speller *speller) {
    if (!skip(speller, "e") && !skip(speller, "E"))
        return true;
    speller->plain[speller->length++] = 'e';
    take_sign(speller);
    return take_digits(speller) > 0;
}

/* Whether the text is a numeral with that decimal mark. */
static bool spell(Speller *speller, const char *text, char decimal_mark) {
    speller->at = text;
    speller->length = 0;
    if (strlen(text) > LONGEST_NUMERAL)
        return false;
    take_sign(speller);
    bool may_group = *speller->at != '0' && !strpbrk(text, "eE");
    int digits = take_digits(speller);
    if (*speller->at && may_group && digits >= 1 && digits <= 3 &&
        !take_thousands(speller, decimal_mark))
        return false;
    if (*speller->at == decimal_mark) {
        speller->at++;
        speller->plain[speller->length++] = '.';
        int decimals = take_digits(speller);
        if (decimals == 0 && decimal_mark == ',') /* "1," is a cell with its separator */
            return false;
        digits += decimals;
    }
    bool is_whole = digits > 0 && take_exponent(speller) && !*speller->at;
    speller->plain[speller->length] = '\0';
    return is_whole;
}

bool is_numeral(const char *text) {
    Speller speller;
    return spell(&speller, text, '.') || spell(&speller, text, ',');
}

bool is_missing_value(const char *text) {
    static const char *const words[] = {"",  "na", "n/a", "n.a.", "nan", "null", "none", "missing",
                                        "-", "--", "–",   "—",    ".",   "..",   "?"};
    Folded folded = fold_text(text);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (same(folded.text, words[i]))
            return true;
    /* A spreadsheet's errors, in any language: #N/A, #DIV/0!, #WERT! */
    return text[0] == '#' && text[1] >= 'A' && text[1] <= 'Z' &&
           !text[1 + strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?")];
}

void decimal_marks_learn(DecimalMarks *marks, const char *text) {
    Speller speller;
    bool by_point = spell(&speller, text, '.'), by_comma = spell(&speller, text, ',');
    marks->has_point |= by_point && !by_comma;
    marks->has_comma |= by_comma && !by_point;
}

static bool refuse_text(const Phrase *cell, Error *error) {
    if (!*cell->text)
        return FAIL_AT(error, cell, "a value is missing; fill it in, or delete the row");
    if (is_missing_value(cell->text))
        return FAIL_AT(error, cell, "'%s' is a missing value; fill it in, or delete the row",
                       cell->text);
    return FAIL_AT(error, cell, "'%.80s' is not a number%s", cell->text,
                   ends_with(cell->text, "%")
                       ? "; write a percentage without its sign, or as a fraction"
                       : "");
}

/* For a numeral that reads both ways. 0 if nothing settles it. */
static char likely_mark(const char *text, const DecimalMarks *marks) {
    if (!strpbrk(text, ".,"))
        return '.';
    if (marks->has_point != marks->has_comma)
        return marks->has_point ? '.' : ',';
    return strchr(text, '.') && !marks->has_comma && !marks->doubts_point ? '.' : 0;
}

bool numeral_read(const Phrase *cell, const DecimalMarks *marks, double *value, Error *error) {
    Speller point, comma;
    bool by_point = spell(&point, cell->text, '.'), by_comma = spell(&comma, cell->text, ',');
    if (!by_point && !by_comma)
        return refuse_text(cell, error);
    if (by_point && by_comma) {
        char mark = likely_mark(cell->text, marks);
        if (!mark)
            return FAIL_AT(error, cell,
                           "'%s' is ambiguous: its mark may set off thousands or decimals; write "
                           "thousands without a mark, or decimals with a fourth digit",
                           cell->text);
        by_point = mark == '.';
    }
    *value = number_read(by_point ? point.plain : comma.plain, NULL);
    return isfinite(*value) || FAIL_AT(error, cell, "'%s' is too large a number", cell->text);
}
