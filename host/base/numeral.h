/* Numbers as spreadsheets write them: with a decimal point or comma, and thousands set apart. */
#pragma once

#include "base/source.h"

bool is_numeral(const char *text);
bool is_missing_value(const char *text); /* empty, NA, NaN, #N/A and the like */

/* What a file shows of its decimal mark, which settles numerals such as 1,234. Start from {0}. */
typedef struct {
    bool has_point, has_comma;
    bool doubts_point; /* without evidence, even 1.234 may be a thousand */
} DecimalMarks;

void decimal_marks_learn(DecimalMarks *marks, const char *text);

/* A finite number, or a message that says what is wrong with the cell. */
bool numeral_read(const Phrase *cell, const DecimalMarks *marks, double *value, Error *error);
