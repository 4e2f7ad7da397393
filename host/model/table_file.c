#include "model/table_file.h"

#include "base/attachment.h"
#include "base/calendar.h"
#include "base/numeral.h"
#include "base/text.h"
#include "model/table_cells.h"

#include <stdlib.h>

typedef struct {
    double time, value;
    Date date;
    const Phrase *written; /* the time's cell */
} Row;

typedef struct {
    Arena scratch;
    Error *error;
    const char *time_unit;
    TableCells cells;
    DecimalMarks marks;
    DateOrder order;
    Row *rows;
    int count;
    const char *origin; /* where t = 0 is, to follow the columns in the reading */
} Reading;

static const Phrase *cell_at(const Reading *reading, int row, int column) {
    return &reading->cells.rows.items[row].cells[column];
}

static void learn_conventions(Reading *reading, char separator) {
    reading->marks.doubts_point = separator == ';';
    for (int i = 0; i < reading->count; i++) {
        const char *time = cell_at(reading, i, COLUMN_TIME)->text;
        date_order_learn(&reading->order, time);
        decimal_marks_learn(&reading->marks, time);
        decimal_marks_learn(&reading->marks, cell_at(reading, i, COLUMN_VALUE)->text);
    }
}

static bool refuse_mixture(const Reading *reading, const Phrase *time) {
    return FAIL_AT(reading->error, time,
                   "'%s' is not of the same kind as '%s' on line %d: the times are all numbers, "
                   "all month names or all dates",
                   time->text, reading->rows[0].written->text,
                   phrase_line(reading->rows[0].written));
}

/* A number leaves the date zeroed, and a month name its year. */
static bool read_time(const Reading *reading, Row *row) {
    const Phrase *time = row->written;
    const Date *first = &reading->rows[0].date;
    if (!(is_numeral(time->text) || is_missing_value(time->text)
              ? numeral_read(time, &reading->marks, &row->time, reading->error)
              : date_read(time, &reading->order, &row->date, reading->error)))
        return false;
    return (!row->date.month == !first->month && !row->date.year == !first->year) ||
           refuse_mixture(reading, time);
}

static bool read_rows(Reading *reading) {
    reading->rows = NEW(&reading->scratch, Row, reading->count);
    for (int i = 0; i < reading->count; i++) {
        Row *row = &reading->rows[i];
        row->written = cell_at(reading, i, COLUMN_TIME);
        if (!read_time(reading, row) || !numeral_read(cell_at(reading, i, COLUMN_VALUE),
                                                      &reading->marks, &row->value, reading->error))
            return false;
    }
    return true;
}

static bool turn_dates_into_times(Reading *reading) {
    Row *rows = reading->rows;
    if (!rows[0].date.month)
        return true;
    CalendarUnit unit = calendar_unit(reading->time_unit);
    if (unit == UNIT_OTHER)
        return FAIL_AT(
            reading->error, rows[0].written,
            "to turn '%s' into a time, the model needs a 'time_unit' of day, week, month or year",
            rows[0].written->text);
    int first_year = rows[0].date.year;
    for (int i = 0; i < reading->count; i++)
        first_year = rows[i].date.year < first_year ? rows[i].date.year : first_year;
    for (int i = 0; i < reading->count; i++)
        rows[i].time = date_time(rows[i].date, first_year, unit);
    reading->origin = first_year
                          ? arena_format(&reading->scratch, "; %04d-01-01 is t = 0", first_year)
                          : "; January is t = 0";
    return true;
}

static int by_time_then_place(const void *first, const void *second) {
    const Row *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->written->offset > b->written->offset) - (a->written->offset < b->written->offset);
}

static bool sort_rows(Reading *reading) {
    Row *rows = reading->rows;
    qsort(rows, (size_t)reading->count, sizeof *rows, by_time_then_place);
    for (int i = 1; i < reading->count; i++)
        if (rows[i].time == rows[i - 1].time)
            return FAIL_AT(reading->error, rows[i].written, "the time '%s' is also on line %d",
                           rows[i].written->text, phrase_line(rows[i - 1].written));
    return true;
}

/* Null if the key is absent or has no value. */
static bool find_phrase(const Entry *table, const char *key, const Phrase **phrase, Error *error) {
    const Entry *entry = entry_find(table, key);
    *phrase = entry && *entry->phrase.text ? &entry->phrase : NULL;
    return entry_expect(entry, ENTRY_TEXT, error);
}

static bool read_file(Reading *reading, const Source *model_source, const Entry *table,
                      const Phrase *file) {
    const Phrase *names[TABLE_COLUMNS] = {0};
    if (!find_phrase(table, "time", &names[COLUMN_TIME], reading->error) ||
        !find_phrase(table, "value", &names[COLUMN_VALUE], reading->error))
        return false;
    const Source *source = attachment_open(&reading->scratch, model_source, file, reading->error);
    if (!source)
        return false;
    Csv csv = csv_open(&reading->scratch, source);
    if (!find_table_cells(&csv, names, &reading->cells, reading->error))
        return false;
    reading->count = reading->cells.rows.count;
    learn_conventions(reading, csv.separator);
    return read_rows(reading) && turn_dates_into_times(reading) && sort_rows(reading);
}

static TableRows keep_rows(Arena *arena, const Reading *reading, const char *file) {
    const char *const *headings = reading->cells.headings;
    TableRows rows = {NEW(arena, double, reading->count), NEW(arena, double, reading->count),
                      reading->count,
                      arena_format(arena, "%s, columns %s and %s%s", file, headings[COLUMN_TIME],
                                   headings[COLUMN_VALUE], reading->origin)};
    for (int i = 0; i < rows.count; i++) {
        rows.times[i] = reading->rows[i].time;
        rows.values[i] = reading->rows[i].value;
    }
    return rows;
}

bool read_table_file(Arena *arena, const Source *model_source, const Entry *table,
                     const char *time_unit, TableRows *rows, Error *error) {
    const Phrase *file = NULL;
    if (!find_phrase(table, "file", &file, error))
        return false;
    if (!file)
        return FAIL_AT(error, &table->phrase, "'file' takes the path of a CSV file");
    Reading reading = {.error = error, .time_unit = time_unit ? time_unit : "", .origin = ""};
    bool done = read_file(&reading, model_source, table, file);
    if (done)
        *rows = keep_rows(arena, &reading, file->text);
    arena_free(&reading.scratch);
    return done;
}
