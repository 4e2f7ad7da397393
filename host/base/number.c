#include "base/number.h"

#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static locale_t plain_locale;

static void make_plain_locale(void) {
    plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

static locale_t enter_plain_locale(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_plain_locale);
    return uselocale(plain_locale);
}

int format_list(char *out, size_t size, const char *format, va_list arguments) {
    locale_t previous = enter_plain_locale();
    int length = vsnprintf(out, size, format, arguments); // NOLINT(clang-analyzer-valist.*)
    uselocale(previous);
    return length;
}

int format_into(char *out, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = format_list(out, size, format, arguments);
    va_end(arguments);
    return length;
}

double number_read(const char *text, const char **end) {
    locale_t previous = enter_plain_locale();
    char *stop = NULL;
    double value = strtod(text, &stop);
    uselocale(previous);
    if (end)
        *end = stop;
    return value;
}

NumberText number_text(double value) {
    NumberText number;
    for (int digits = 15; digits <= 17; digits++) {
        format_into(number.text, sizeof number.text, "%.*g", digits, value);
        if (number_read(number.text, NULL) == value)
            break;
    }
    return number;
}

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int compare_numbers(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}
