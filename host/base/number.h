/* Numbers to and from text, whatever locale the embedding program has set. */
#pragma once

#include "base/error.h"

#include <stdarg.h>
#include <stddef.h>

int format_list(char *out, size_t size, const char *format, va_list arguments);  /* vsnprintf */
int format_into(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3); /* snprintf */
double number_read(const char *text, const char **end);                          /* strtod */

typedef struct {
    char text[32];
} NumberText;

/* The fewest digits, up to 17, that read back as the same double. */
NumberText number_text(double value);

/* Seconds on a clock that only goes forward. */
double clock_seconds(void);

int compare_numbers(const void *a, const void *b); /* for qsort() */
