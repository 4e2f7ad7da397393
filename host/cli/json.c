#include "values.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static void print_string(const char *text) {
    putchar('"');
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            printf("\\%c", *text);
        else if ((unsigned char)*text < ' ')
            printf("\\u%04x", (unsigned)*text);
        else
            putchar(*text);
    }
    putchar('"');
}

/* With just enough digits to read back as the same double. JSON has no infinity and no NaN. */
static void print_number(const char *before, double number) {
    char text[32] = "null";
    for (int digits = DBL_DIG; isfinite(number) && digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    printf("%s%s", before, text);
}

static void print_element(const floqscan_value *value, size_t element) {
    if (!value->im) {
        print_number("", value->re[element]);
        return;
    }
    print_number("{\"re\": ", value->re[element]);
    print_number(", \"im\": ", value->im[element]);
    print_number(", \"log_abs\": ", value->log_abs[element]);
    putchar('}');
}

static void print_value(const floqscan_value *value) {
    if (value->status != FLOQSCAN_OK) {
        fputs("null", stdout);
    } else if (!value->length) {
        print_element(value, 0);
    } else {
        for (size_t element = 0; element < value->length; element++) {
            fputs(element ? ", " : "[", stdout);
            print_element(value, element);
        }
        putchar(']');
    }
}

/* Leaves its braces open. */
static void print_member(const char *before, const char *name, const floqscan_value *value) {
    fputs(before, stdout);
    print_string(name);
    fputs(": {\"value\": ", stdout);
    print_value(value);
    printf(", \"status\": \"%s\"", floqscan_status_name(value->status));
}

void values_print_json(const floqscan *session) {
    putchar('{');
    for (size_t i = 0; floqscan_get(session, i);) {
        const floqscan_value *value = floqscan_get(session, i);
        print_member(i ? ", " : "", value->name, value);
        size_t first = ++i;
        for (; (value = floqscan_get(session, i)) && value->parameter; i++) {
            print_member(i == first ? ", \"elasticities\": {" : ", ", value->parameter, value);
            putchar('}');
        }
        fputs(i > first ? "}}" : "}", stdout);
    }
    puts("}");
}
