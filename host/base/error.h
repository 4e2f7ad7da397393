/* Errors that stop a call. A point that cannot be computed is not one: see status.h. */
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef enum { ERROR_NONE, ERROR_SYSTEM, ERROR_INPUT, ERROR_STOPPED } ErrorKind;

typedef struct {
    ErrorKind kind;
    char message[4096];
} Error;

void error_set(Error *error, ErrorKind kind, const char *format, ...) PRINTF_LIKE(3);

/* Both are false, so that `return FAIL_INPUT(...)` reports and leaves at once. */
#define FAIL_INPUT(error, ...) (error_set(error, ERROR_INPUT, __VA_ARGS__), false)
#define FAIL_SYSTEM(error, ...) (error_set(error, ERROR_SYSTEM, __VA_ARGS__), false)

/* Where warnings and explanations go. Null notes, or a null `say`, drop them. */
typedef struct {
    void (*say)(const char *text, void *user);
    void *user;
} Notes;

void note(const Notes *notes, const char *format, ...) PRINTF_LIKE(2);
