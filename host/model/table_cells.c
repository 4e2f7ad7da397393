#include "model/table_cells.h"

#include "base/calendar.h"
#include "base/numeral.h"
#include "base/text.h"

enum { MOST_ROWS = 100000, NO_COLUMN = -1 };

typedef struct {
    Csv *csv;
    const Phrase *const *names;
    Error *error;
    CsvRow header; /* empty without one */
    int columns[TABLE_COLUMNS];
    int width; /* of the header and the first row, without empty cells at the end */
} Finder;

static bool is_filled(const CsvRow *row, int column) {
    return column < row->count && *row->items[column].text;
}

static bool is_datum(const char *text) {
    return is_numeral(text) || looks_like_date(text);
}

static int datum_count(const CsvRow *row) {
    int count = 0;
    for (int i = 0; i < row->count; i++)
        count += is_filled(row, i) && is_datum(row->items[i].text);
    return count;
}

static bool next_uncommented(Csv *csv) {
    while (csv_next(csv))
        if (!csv->is_comment)
            return true;
    return false;
}

/* The first column from `first` on whose heading is the name, exactly or once both are folded. */
static int column_named(const CsvRow *row, const char *name, int first, bool exactly) {
    Folded folded = fold_text(name);
    for (int i = first; i < row->count; i++) {
        const char *heading = row->items[i].text;
        if (*heading &&
            (exactly ? same(heading, name) : same(fold_text(heading).text, folded.text)))
            return i;
    }
    return NO_COLUMN;
}

static bool has_names(const Finder *finder, const CsvRow *row) {
    for (int c = 0; c < TABLE_COLUMNS; c++)
        if (finder->names[c] && column_named(row, finder->names[c]->text, 0, false) == NO_COLUMN)
            return false;
    return csv_width(row) > 1 && datum_count(row) < csv_filled_count(row);
}

/* The offset of the row with the names. NumPy writes a header as a comment, which serves unless a
 * plain one follows before the data. */
static bool find_named_header(const Finder *finder, size_t *offset) {
    Csv *csv = finder->csv;
    bool found = false;
    for (size_t at = csv->next = csv->start; csv_next(csv); at = csv->next) {
        if (has_names(finder, &csv->row)) {
            *offset = at;
            found = true;
        }
        if (found && !csv->is_comment && (*offset == at || datum_count(&csv->row) > 0))
            break;
    }
    return found;
}

/* The offset of the last row of several words before the data. */
static bool guess_header(Csv *csv, size_t *offset) {
    bool found = false;
    for (size_t at = csv->next = csv->start; next_uncommented(csv); at = csv->next) {
        int data = datum_count(&csv->row);
        if (data >= TABLE_COLUMNS)
            break;
        if (data == 0 && csv_filled_count(&csv->row) > 1) {
            *offset = at;
            found = true;
        }
    }
    return found;
}

/* Leaves the file at the row after the header. */
static void read_header(Finder *finder) {
    Csv *csv = finder->csv;
    size_t offset = csv->start;
    bool is_named = (finder->names[COLUMN_TIME] || finder->names[COLUMN_VALUE]) &&
                    find_named_header(finder, &offset);
    bool found = is_named || guess_header(csv, &offset);
    csv->next = offset;
    if (found && (is_named ? csv_next(csv) : next_uncommented(csv)))
        finder->header = csv_copy_row(csv);
}

static bool refuse_name(const Finder *finder, const Phrase *name) {
    const Csv *csv = finder->csv;
    NameList headings = {0};
    for (int i = 0; i < finder->header.count; i++)
        if (is_filled(&finder->header, i))
            PUSH(csv->arena, headings, finder->header.items[i].text);
    return FAIL_AT(finder->error, name, "%s has no column '%s'%s", csv->source->name, name->text,
                   headings.count
                       ? name_hint(csv->arena, name->text, &headings)
                       : ": it has no header with commas, semicolons or tabs between the names");
}

static bool find_named_column(const Finder *finder, const Phrase *name, int *column) {
    const CsvRow *header = &finder->header;
    bool exactly = column_named(header, name->text, 0, true) != NO_COLUMN;
    *column = column_named(header, name->text, 0, exactly);
    if (*column == NO_COLUMN)
        return refuse_name(finder, name);
    int second = column_named(header, name->text, *column + 1, exactly);
    return second == NO_COLUMN ||
           FAIL_AT(finder->error, &header->items[second], "two columns are named '%s'", name->text);
}

static bool find_named_columns(Finder *finder) {
    for (int c = 0; c < TABLE_COLUMNS; c++)
        if (finder->names[c] && !find_named_column(finder, finder->names[c], &finder->columns[c]))
            return false;
    return finder->columns[COLUMN_TIME] == NO_COLUMN ||
           finder->columns[COLUMN_TIME] != finder->columns[COLUMN_VALUE] ||
           FAIL_AT(finder->error, finder->names[COLUMN_VALUE],
                   "'time' and 'value' name the same column");
}

/* Passes over titles, and units under the header. */
static bool reach_first_row(Finder *finder) {
    Csv *csv = finder->csv;
    while (next_uncommented(csv))
        if (datum_count(&csv->row) > 0 && (finder->header.count || csv->row.count > 1))
            return true;
    if (!finder->header.count)
        return FAIL_INPUT(finder->error,
                          "%s has no rows of numbers with commas, semicolons or tabs between them",
                          csv->source->name);
    return FAIL_AT(finder->error, &finder->header.items[0],
                   "no row of numbers follows this header");
}

/* T is more likely a temperature. */
static bool is_time_heading(const CsvRow *header, int column) {
    const char *text = is_filled(header, column) ? header->items[column].text : "";
    Folded folded = fold_text(text);
    return same(text, "t") || same(folded.text, "time") || same(folded.text, "date") ||
           calendar_unit(text) != UNIT_OTHER;
}

static bool check_order(const Finder *finder) {
    const CsvRow *header = &finder->header;
    if (finder->names[COLUMN_TIME] || finder->names[COLUMN_VALUE] ||
        is_time_heading(header, finder->columns[COLUMN_TIME]) ||
        !is_time_heading(header, finder->columns[COLUMN_VALUE]))
        return true;
    return FAIL_AT(
        finder->error, &header->items[finder->columns[COLUMN_VALUE]],
        "the times seem to be in the second column; name their column with the table's 'time'");
}

/* Of just two columns, those without a name go in order. */
static bool find_other_columns(Finder *finder) {
    const CsvRow *row = &finder->csv->row, *header = &finder->header;
    int *columns = finder->columns, used = 0;
    bool is_settled = columns[COLUMN_TIME] != NO_COLUMN && columns[COLUMN_VALUE] != NO_COLUMN;
    for (int i = 0; i < row->count || i < header->count; i++) {
        /* A cell past the header's end is no column, but a fault of its row. */
        if (!is_filled(header, i) && (!is_filled(row, i) || (header->count && i >= header->count)))
            continue;
        used++;
        finder->width = i + 1;
        int open = columns[COLUMN_TIME] == NO_COLUMN ? COLUMN_TIME : COLUMN_VALUE;
        if (columns[open] == NO_COLUMN && i != columns[COLUMN_TIME] && i != columns[COLUMN_VALUE])
            columns[open] = i;
    }
    if (is_settled || used == TABLE_COLUMNS)
        return check_order(finder);
    const Phrase *place = header->count ? &header->items[0] : &row->items[0];
    if (used < TABLE_COLUMNS)
        return FAIL_AT(finder->error, place, "a table needs two columns, for times and values");
    return FAIL_AT(finder->error, place,
                   "there are %d columns: choose two by their headings, with the table's 'time' "
                   "and 'value'",
                   used);
}

/* A cell too many is most often half of a number with a decimal comma. Notes at the side of a
 * spreadsheet are not: its header is padded to their column. */
static bool check_width(const Finder *finder, const CsvRow *row) {
    int allowed = finder->header.count ? finder->header.count : finder->width;
    bool is_split = is_filled(row, finder->width) && row->count > allowed;
    if (!is_split && csv_width(row) <= allowed)
        return true;
    return FAIL_AT(
        finder->error, &row->items[csv_width(row) - 1], "this row has more cells than the %s%s",
        finder->header.count ? "header" : "first",
        finder->csv->separator == ',' ? "; with decimal commas, separate the cells with semicolons"
                                      : "");
}

/* Lines of words are notes at the end of the file, but faults between its rows. */
static bool collect_rows(const Finder *finder, TableCells *cells) {
    Csv *csv = finder->csv;
    Phrase note = {0};
    do {
        const CsvRow *row = &csv->row;
        if (!is_filled(row, finder->columns[COLUMN_TIME]) &&
            !is_filled(row, finder->columns[COLUMN_VALUE]))
            continue;
        CellPair pair = {{csv_cell(row, finder->columns[COLUMN_TIME]),
                          csv_cell(row, finder->columns[COLUMN_VALUE])}};
        const Phrase *time = &pair.cells[COLUMN_TIME], *value = &pair.cells[COLUMN_VALUE];
        if (!is_datum(time->text) && !is_datum(value->text)) {
            note = note.text ? note : *time->text ? *time : *value;
            continue;
        }
        if (note.text)
            return FAIL_AT(finder->error, &note,
                           "this line has no time and no number; delete it, or begin it with #");
        if (cells->rows.count == MOST_ROWS)
            return FAIL_AT(finder->error, time, "a table has at most %d rows", MOST_ROWS);
        if (!check_width(finder, row))
            return false;
        PUSH(csv->arena, cells->rows, pair);
    } while (next_uncommented(csv));
    return cells->rows.count > 0 ||
           FAIL_INPUT(finder->error, "%s has no numbers in the table's columns", csv->source->name);
}

bool find_table_cells(Csv *csv, const Phrase *const names[TABLE_COLUMNS], TableCells *cells,
                      Error *error) {
    Finder finder = {csv, names, error, .columns = {NO_COLUMN, NO_COLUMN}};
    *cells = (TableCells){0};
    read_header(&finder);
    if (!find_named_columns(&finder) || !reach_first_row(&finder) || !find_other_columns(&finder) ||
        !collect_rows(&finder, cells))
        return false;
    for (int c = 0; c < TABLE_COLUMNS; c++)
        cells->headings[c] = is_filled(&finder.header, finder.columns[c])
                                 ? finder.header.items[finder.columns[c]].text
                                 : arena_format(csv->arena, "%d", finder.columns[c] + 1);
    return !csv->is_too_wide ||
           FAIL_INPUT(error, "%s has more than %d columns", csv->source->name, MOST_CSV_COLUMNS);
}
