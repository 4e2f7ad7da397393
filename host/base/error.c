#include "base/error.h"

#include "base/number.h"

#include <stdarg.h>

void error_set(Error *error, ErrorKind kind, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_list(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->kind = kind;
}

void note(const Notes *notes, const char *format, ...) {
    if (!notes || !notes->say)
        return;
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    notes->say(text, notes->user);
}
