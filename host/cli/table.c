#include "values.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef struct {
    const char *name, *unit;
    char index[24], value[64];
} Row;

typedef struct {
    int name, value;
} Widths;

static size_t row_count(const floqscan_value *value) {
    return value->status == FLOQSCAN_OK && value->length ? value->length : 1;
}

/* A modulus beyond the range of doubles is known only by its logarithm. */
static void format_complex(Row *row, double re, double im, double log_abs) {
    if (isfinite(log_abs) && (log_abs > log(DBL_MAX) || log_abs < log(DBL_MIN)))
        snprintf(row->value, sizeof row->value, "modulus exp(%.10g)", log_abs);
    else if (im == 0)
        snprintf(row->value, sizeof row->value, "%.10g", re);
    else
        snprintf(row->value, sizeof row->value, "%.10g %c %.10gi", re, im < 0 ? '-' : '+',
                 fabs(im));
}

static Row make_row(const floqscan_value *value, size_t element) {
    Row row = {.name = value->name, .unit = ""};
    if (value->status != FLOQSCAN_OK) {
        snprintf(row.value, sizeof row.value, "%s", floqscan_status_name(value->status));
        return row;
    }
    if (strcmp(value->unit, "1") != 0)
        row.unit = value->unit;
    if (value->length)
        snprintf(row.index, sizeof row.index, "[%zu]", element + 1);
    if (value->im)
        format_complex(&row, value->re[element], value->im[element], value->log_abs[element]);
    else
        snprintf(row.value, sizeof row.value, "%.10g", value->re[element]);
    return row;
}

/* In characters: names may be Greek. */
static int width_of(const char *text) {
    int width = 0;
    for (; *text; text++)
        width += ((unsigned char)*text & 0xC0) != 0x80;
    return width;
}

static void widen(const Row *row, Widths *widths) {
    int name = width_of(row->name) + width_of(row->index), value = width_of(row->value);
    widths->name = name > widths->name ? name : widths->name;
    widths->value = value > widths->value ? value : widths->value;
}

static void print_row(const Row *row, Widths *widths) {
    printf("%s%-*s  ", row->name, widths->name - width_of(row->name), row->index);
    if (*row->unit)
        printf("%-*s  %s\n", widths->value, row->value, row->unit);
    else
        puts(row->value);
}

static void each_row(const floqscan *session, void (*visit)(const Row *, Widths *),
                     Widths *widths) {
    for (size_t i = 0; floqscan_get(session, i); i++) {
        const floqscan_value *value = floqscan_get(session, i);
        for (size_t element = 0; !value->parameter && element < row_count(value); element++) {
            Row row = make_row(value, element);
            visit(&row, widths);
        }
    }
}

static void print_elasticity(const floqscan_value *value, int name_width, double largest) {
    enum { REACH = 20 };
    printf("  %s%*s  ", value->parameter, name_width - width_of(value->parameter), "");
    if (value->status != FLOQSCAN_OK) {
        puts(floqscan_status_name(value->status));
        return;
    }
    char bar[REACH + 1] = "";
    memset(bar, '#', largest > 0 ? (size_t)lround(REACH * fabs(*value->re) / largest) : 0);
    printf("%11.5g  %*s|%s\n", *value->re, REACH, *value->re < 0 ? bar : "",
           *value->re < 0 ? "" : bar);
}

/* The elasticities of one output, which begin at `first`. */
static void print_tornado(const floqscan *session, size_t first) {
    const floqscan_value *value = floqscan_get(session, first);
    double largest = fabs(*value->re);
    int name_width = 0;
    printf("\nelasticities of %s:\n", value->name);
    size_t end = first;
    for (; (value = floqscan_get(session, end)) && value->parameter; end++)
        name_width =
            width_of(value->parameter) > name_width ? width_of(value->parameter) : name_width;
    for (size_t i = first; i < end; i++)
        print_elasticity(floqscan_get(session, i), name_width, largest);
}

void values_print_table(const floqscan *session) {
    Widths widths = {0};
    each_row(session, widen, &widths);
    each_row(session, print_row, &widths);
    for (size_t i = 1; floqscan_get(session, i); i++)
        if (floqscan_get(session, i)->parameter && !floqscan_get(session, i - 1)->parameter)
            print_tornado(session, i);
}
