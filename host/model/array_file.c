#include "model/array_file.h"

#include "base/attachment.h"
#include "base/csv.h"
#include "base/numeral.h"
#include "base/text.h"

#include <string.h>

enum { MOST_LINES = 2048 };

typedef enum { UNSAID, NO, YES } Answer;

typedef struct {
    Arena scratch;
    Error *error;
    LIST(CsvRow) rows; /* of the table, with its header */
    DecimalMarks marks;
    int margin; /* empty columns on the left */
    int width;  /* up to the last column with anything in it */
    bool has_header, has_labels;
    bool lacks_corner; /* the header is one cell short, as R writes it */
} Grid;

static bool read_answer(const Entry *map, const char *key, Answer *answer, Error *error) {
    const Entry *entry = entry_find(map, key);
    bool is_true = false;
    if (entry && !read_truth(&entry->phrase, key, &is_true, error))
        return false;
    *answer = !entry ? UNSAID : is_true ? YES : NO;
    return true;
}

static bool is_word(const char *text) {
    return !is_numeral(text) && !is_missing_value(text);
}

static bool has_numeral(const CsvRow *row) {
    for (int c = 0; c < row->count; c++)
        if (is_numeral(row->items[c].text))
            return true;
    return false;
}

/* Of the lines without a number, only the last before the numbers can be a header. The others are
 * titles, and those after the last number are notes. */
static void drop_titles_and_notes(Grid *grid) {
    while (grid->rows.count > 0 && !has_numeral(&grid->rows.items[grid->rows.count - 1]) &&
           csv_filled_count(&grid->rows.items[grid->rows.count - 1]) == 1 &&
           is_word(csv_cell(&grid->rows.items[grid->rows.count - 1], 0).text))
        grid->rows.count--;
    while (grid->rows.count > 1 && !has_numeral(&grid->rows.items[0])) {
        const CsvRow *first = &grid->rows.items[0], *next = first + 1;
        bool is_alone = csv_filled_count(first) == 1 && csv_filled_count(next) > 2;
        if (!is_alone && (has_numeral(next) || csv_filled_count(first) > 1))
            break;
        grid->rows.items++;
        grid->rows.count--;
    }
}

static void measure(Grid *grid, char separator) {
    grid->marks.doubts_point = separator == ';';
    grid->margin = MOST_CSV_COLUMNS;
    for (int r = 0; r < grid->rows.count; r++) {
        const CsvRow *row = &grid->rows.items[r];
        grid->width = csv_width(row) > grid->width ? csv_width(row) : grid->width;
        for (int c = 0; c < row->count; c++) {
            decimal_marks_learn(&grid->marks, row->items[c].text);
            grid->margin = *row->items[c].text && c < grid->margin ? c : grid->margin;
        }
    }
}

static CsvRow split_at_spaces(Arena *arena, const Phrase *line) {
    CsvRow words = {0};
    for (size_t at = 0, length = 0; (length = strcspn(line->text + at, " ")) > 0;) {
        PUSH(arena, words,
             (Phrase){line->source, line->offset + at, arena_copy(arena, line->text + at, length)});
        at += length + strspn(line->text + at + length, " ");
    }
    return words;
}

/* As numpy.savetxt writes it. A space within a number, as in 1 200, separates nothing. */
static void split_if_spaced(Grid *grid) {
    bool is_spaced = false;
    for (int r = 0; r < grid->rows.count; r++) {
        const CsvRow *row = &grid->rows.items[r];
        if (row->count != 1)
            return;
        if (is_spaced || is_numeral(row->items->text))
            continue;
        CsvRow words = split_at_spaces(&grid->scratch, row->items);
        is_spaced = words.count > 1 && is_numeral(words.items[words.count - 1].text) &&
                    is_numeral(words.items[words.count - 2].text);
    }
    for (int r = 0; is_spaced && r < grid->rows.count; r++)
        grid->rows.items[r] = split_at_spaces(&grid->scratch, grid->rows.items[r].items);
}

static bool load_rows(Grid *grid, const Source *source, const Phrase *name) {
    Csv csv = csv_open(&grid->scratch, source);
    while (csv_next(&csv) && grid->rows.count <= MOST_LINES)
        if (!csv.is_comment)
            PUSH(&grid->scratch, grid->rows, csv_copy_row(&csv));
    bool is_too_long = grid->rows.count > MOST_LINES;
    split_if_spaced(grid);
    drop_titles_and_notes(grid);
    measure(grid, csv.separator);
    if (is_too_long || grid->width > MOST_LINES)
        return FAIL_AT(grid->error, name, "%s has more than %d rows or columns", name->text,
                       MOST_LINES);
    return grid->rows.count > 0 || FAIL_AT(grid->error, name, "%s holds no numbers", name->text);
}

/* Counting from the margin, and as if the header had its corner. */
static Phrase cell_at(const Grid *grid, int row, int column) {
    return csv_cell(&grid->rows.items[row],
                    grid->margin + column - (row == 0 && grid->lacks_corner));
}

static int column_count(const Grid *grid) {
    return grid->width - grid->margin;
}

/* Most of them, since one word among numbers is a slip, which deserves its message. */
static bool are_words(const Grid *grid, bool is_row, int first) {
    int words = 0, end = is_row ? column_count(grid) : grid->rows.count;
    for (int k = first; k < end; k++)
        words += is_word(cell_at(grid, is_row ? 0 : k, is_row ? k : 0).text);
    return 2 * words > end - first;
}

static bool repeats_header(const Grid *grid) {
    for (int k = 1; k < grid->rows.count; k++)
        if (!same(cell_at(grid, 0, k).text, cell_at(grid, k, 0).text))
            return false;
    return grid->rows.count == column_count(grid);
}

/* Labels that are numbers show only by the corner: it is empty, or a word. */
static void find_labels(Grid *grid, Answer header, Answer labels) {
    int rows = grid->rows.count, columns = column_count(grid);
    const char *corner = cell_at(grid, 0, 0).text;
    bool is_table = rows > 1 && columns > 1;
    bool is_short =
        is_table && csv_width(&grid->rows.items[0]) == grid->width - 1 && are_words(grid, true, 0);
    bool has_corner =
        is_table && (!*corner || is_short || (is_word(corner) && repeats_header(grid)));
    grid->has_header =
        header ? header == YES : has_corner || (rows > 1 && are_words(grid, true, columns > 1));
    grid->has_labels =
        labels ? labels == YES
               : has_corner || (columns > 1 && are_words(grid, false, grid->has_header));
    grid->lacks_corner = is_short && grid->has_header && grid->has_labels;
}

static bool read_labels(Grid *grid, Arena *arena, bool is_row, int first, int end,
                        NameList *labels) {
    for (int k = first; k < end; k++) {
        Phrase cell = cell_at(grid, is_row ? 0 : k, is_row ? k : 0);
        if (name_index(labels, cell.text) >= 0)
            return FAIL_AT(grid->error, &cell, "the label '%s' appears twice", cell.text);
        PUSH(arena, *labels, arena_format(arena, "%s", cell.text));
    }
    return true;
}

static bool find_column(Grid *grid, const Phrase *name, int *column) {
    NameList headings = {0};
    *column = -1;
    for (int c = grid->has_labels; c < column_count(grid); c++) {
        const char *heading =
            grid->has_header ? cell_at(grid, 0, c).text : arena_format(&grid->scratch, "%d", c + 1);
        bool matches = same(fold_text(heading).text, fold_text(name->text).text);
        if (matches && *column >= 0)
            return FAIL_AT(grid->error, name, "two columns are named '%s'", name->text);
        *column = matches ? c : *column;
        PUSH(&grid->scratch, headings, heading);
    }
    return *column >= 0 || FAIL_AT(grid->error, name, "the file has no column '%s'%s", name->text,
                                   name_hint(&grid->scratch, name->text, &headings));
}

static bool read_numbers(Grid *grid, int first, int end, double *numbers) {
    for (int r = grid->has_header; r < grid->rows.count; r++)
        for (int c = first; c < end; c++) {
            Phrase cell = cell_at(grid, r, c);
            if (!numeral_read(&cell, &grid->marks, numbers++, grid->error))
                return false;
        }
    return true;
}

static bool read_grid(Grid *grid, Arena *arena, const Entry *entry, const Shape *declared,
                      ArrayFile *file) {
    const Entry *column = entry_find(entry, "column");
    int first = grid->has_labels, end = column_count(grid);
    if (column && !find_column(grid, &column->phrase, &first))
        return false;
    end = column ? first + 1 : end;
    Dimension rows = {.size = grid->rows.count - grid->has_header}, columns = {.size = end - first};
    if (rows.size < 1 || columns.size < 1)
        return FAIL_AT(grid->error, &entry_find(entry, "file")->phrase,
                       "this file holds no numbers");
    if ((grid->has_labels &&
         !read_labels(grid, arena, false, grid->has_header, grid->rows.count, &rows.labels)) ||
        (grid->has_header && !read_labels(grid, arena, true, first, end, &columns.labels)))
        return false;
    bool is_vector = declared->rank != 2 && (rows.size == 1 || columns.size == 1);
    file->shape =
        is_vector ? (Shape){1, {columns.size == 1 ? rows : columns}} : (Shape){2, {rows, columns}};
    file->numbers = NEW(arena, double, rows.size *columns.size);
    return read_numbers(grid, first, end, file->numbers);
}

bool read_array_file(Arena *arena, const Source *model_source, const Entry *entry,
                     const Shape *declared, ArrayFile *file, Error *error) {
    const Entry *name = entry_find(entry, "file");
    Answer header = UNSAID, labels = UNSAID;
    if (!entry_check_keys(arena, entry, "file column header row_labels", error) ||
        !entry_expect(entry_find(entry, "column"), ENTRY_TEXT, error) ||
        !read_answer(entry, "header", &header, error) ||
        !read_answer(entry, "row_labels", &labels, error))
        return false;
    if (!name || !*name->phrase.text)
        return FAIL_AT(error, &entry->phrase, "'file' takes the path of a CSV file");
    Grid grid = {.error = error};
    const Source *source = attachment_open(&grid.scratch, model_source, &name->phrase, error);
    bool done = source && load_rows(&grid, source, &name->phrase);
    if (done) {
        find_labels(&grid, header, labels);
        file->reading =
            arena_format(arena, "%s, %s header and %s row labels", name->phrase.text,
                         grid.has_header ? "with a" : "with no", grid.has_labels ? "with" : "no");
        done = read_grid(&grid, arena, entry, declared, file);
    }
    arena_free(&grid.scratch);
    return done;
}
