/* `points` in a scan file: one point for each row of a CSV file, under a header of parameters. */
#include "base/attachment.h"
#include "base/csv.h"
#include "base/file.h"
#include "base/numeral.h"
#include "model/names.h"
#include "scan/factors.h"

#include <math.h>
#include <string.h>

enum { LARGEST_FILE = 1 << 30 };

typedef struct {
    Arena scratch;
    Scan *scan;
    Error *error;
    const Entry *file, *columns; /* the second may be null */
    Csv csv;
    CsvRow header;
    size_t body; /* where the rows begin */
    int *places; /* in a row, by factor */
    DecimalMarks marks;
} PointsFile;

static bool find_entries(Arena *arena, const Entry *points, const Entry **file,
                         const Entry **columns, Error *error) {
    bool is_map = points->kind == ENTRY_MAP;
    if (is_map && !entry_check_keys(arena, points, "file columns", error))
        return false;
    *file = is_map ? entry_find(points, "file") : points;
    *columns = is_map ? entry_find(points, "columns") : NULL;
    if (!*file || !*(*file)->phrase.text)
        return FAIL_AT(error, &points->key, "'points' takes the path of a CSV file");
    return !*columns || entry_count(*columns) > 0 ||
           FAIL_AT(error, &(*columns)->key,
                   "'columns' is a list of parameters, as in [a, b], or gives each its heading, as "
                   "in {a: alpha}");
}

static bool open_csv(PointsFile *points) {
    const Phrase *name = &points->file->phrase;
    Source *source = NEW(&points->scratch, Source, 1);
    char *bytes = NULL;
    size_t length = 0;
    source->name = named_path(&points->scratch, name->source, name->text);
    if (!file_read(&points->scratch, source->name, LARGEST_FILE, &bytes, &length, points->error))
        return FAIL_AT(points->error, name, "%s", points->error->message);
    source->text = source_decode(&points->scratch, source->name, bytes, length, points->error);
    if (source->text)
        points->csv = csv_open(&points->scratch, source);
    return source->text != NULL;
}

static bool is_infinity(const char *text) {
    text += *text == '-' || *text == '+';
    return (*text == 'i' || *text == 'I') &&
           (same(fold_text(text).text, "inf") || same(fold_text(text).text, "infinity"));
}

static bool has_number(const CsvRow *row) {
    for (int c = 0; c < row->count; c++)
        if (is_numeral(row->items[c].text) || is_infinity(row->items[c].text))
            return true;
    return false;
}

/* The last line before the numbers. NumPy writes it as a comment, while Stan has comments after it.
 * A line of missing values is no header, and gets its message as a row. */
static bool find_header(PointsFile *points) {
    Csv *csv = &points->csv;
    bool is_plain = false;
    for (points->body = csv->next; csv_next(csv); points->body = csv->next) {
        bool is_blank = true;
        for (int c = 0; c < csv->row.count; c++)
            is_blank &= is_missing_value(csv->row.items[c].text);
        if (!csv->is_comment && (is_blank || has_number(&csv->row)))
            return points->header.count > 0 ||
                   FAIL_AT(points->error, csv->row.items,
                           "the numbers need a header that names their parameters");
        if (!is_plain ||
            (!csv->is_comment && csv_filled_count(&csv->row) >= csv_filled_count(&points->header)))
            points->header = csv_copy_row(csv);
        is_plain |= !csv->is_comment;
    }
    return FAIL_AT(points->error, &points->file->phrase,
                   "%s holds no points: it needs a header, and rows of numbers set apart by "
                   "commas, semicolons or tabs",
                   points->file->phrase.text);
}

/* What samplers and spreadsheets add beside the parameters. */
static bool is_bookkeeping(Arena *arena, const char *heading) {
    NameList words = split_words(arena, "chain draw iteration iter index sample point lp loglik "
                                        "loglikelihood logposterior deviance unnamed:0");
    return !*heading || ends_with(heading, "__") ||
           name_index(&words, fold_text(heading + (*heading == '.')).text) >= 0;
}

static bool refuse_heading(PointsFile *points, const Model *model, const Phrase *heading) {
    NameList names = {0};
    for (int i = 0; i < model->parameters.count; i++)
        PUSH(&points->scratch, names, model->parameters.items[i].name);
    return FAIL_AT(points->error, heading,
                   "the model has no parameter '%.80s'%s\nTo leave a column out, list the others: "
                   "points: {file: %s, columns: [...]}",
                   heading->text, name_hint(&points->scratch, heading->text, &names),
                   points->file->phrase.text);
}

static bool add_column(PointsFile *points, Model *model, const Phrase *name, int place) {
    int count = points->scan->sampling.design.factor_count;
    if (count == MOST_FACTORS)
        return FAIL_AT(points->error, name, "points have at most %d parameters", MOST_FACTORS);
    points->places[count] = place;
    return add_factor(points->scan, model, name, points->error);
}

static bool take_all_columns(PointsFile *points, Model *model) {
    for (int c = 0; c < points->header.count; c++) {
        const Phrase *heading = &points->header.items[c];
        int index = 0;
        bool is_parameter = *heading->text && !same(heading->text, "point") &&
                            find_named(model, SYMBOL_PARAMETER, heading, &index, points->error);
        if (is_parameter ? !add_column(points, model, heading, c)
                         : !is_bookkeeping(&points->scratch, heading->text) &&
                               !refuse_heading(points, model, heading))
            return false;
    }
    return points->scan->sampling.design.factor_count > 0 ||
           FAIL_AT(points->error, points->header.items,
                   "no column is named after a parameter of the model");
}

static bool find_column(PointsFile *points, const Phrase *heading, int *place) {
    NameList headings = {0};
    for (int c = 0; c < points->header.count; c++) {
        const char *text = points->header.items[c].text;
        if (same(text, heading->text) && name_index(&headings, text) >= 0)
            return FAIL_AT(points->error, &points->header.items[c], "two columns are named '%s'",
                           text);
        PUSH(&points->scratch, headings, text);
    }
    *place = name_index(&headings, heading->text);
    return *place >= 0 ||
           FAIL_AT(points->error, heading, "the file has no column '%s'%s", heading->text,
                   name_hint(&points->scratch, heading->text, &headings));
}

static const Phrase *listed_name(const Entry *columns, int i) {
    const Entry *entry = columns->parts.items[i];
    return columns->kind == ENTRY_MAP ? &entry->key : &entry->phrase;
}

static bool take_listed_columns(PointsFile *points, Model *model) {
    for (int i = 0, place = 0; i < points->columns->parts.count; i++) {
        const Entry *entry = points->columns->parts.items[i];
        if (!entry_expect(entry, ENTRY_TEXT, points->error) ||
            !find_column(points, &entry->phrase, &place) ||
            !add_column(points, model, listed_name(points->columns, i), place))
            return false;
    }
    return true;
}

/* With a parameter for each entry of an array among the names. */
static Model *read_model_with(const Scan *scan, const Entry *columns, const CsvRow *header,
                              Error *error) {
    Text names = {0};
    for (int i = 0; i < (columns ? columns->parts.count : header->count); i++)
        text_add(&names, "%s ", columns ? listed_name(columns, i)->text : header->items[i].text);
    Model *model = scan_read_model(scan, text_string(&names), error);
    text_free(&names);
    return model;
}

static bool choose_columns(PointsFile *points) {
    Model *model = read_model_with(points->scan, points->columns, &points->header, points->error);
    if (!model)
        return false;
    begin_factors(points->scan, DESIGN_POINTS, MOST_FACTORS);
    points->places = NEW(&points->scratch, int, MOST_FACTORS);
    bool done =
        points->columns ? take_listed_columns(points, model) : take_all_columns(points, model);
    model_free(model);
    return done;
}

static bool next_row(Csv *csv) {
    while (csv_next(csv))
        if (!csv->is_comment)
            return true;
    return false;
}

/* A row of another length may have its cells under the wrong headings. */
static bool check_row_length(const PointsFile *points) {
    const CsvRow *row = &points->csv.row;
    int expected = csv_width(&points->header), found = csv_width(row);
    return (found <= expected && row->count >= expected) ||
           FAIL_AT(points->error, &row->items[found > expected ? expected : 0],
                   "this row has %d cell%s, and the header %d", found, found == 1 ? "" : "s",
                   expected);
}

static bool count_rows(PointsFile *points) {
    Design *design = &points->scan->sampling.design;
    points->marks.doubts_point = points->csv.separator == ';';
    for (points->csv.next = points->body; next_row(&points->csv); design->samples++) {
        if (!check_row_length(points))
            return false;
        for (int f = 0; f < design->factor_count; f++)
            decimal_marks_learn(&points->marks, csv_cell(&points->csv.row, points->places[f]).text);
    }
    return true;
}

static void allocate_columns(Scan *scan, const Phrase *file) {
    Sampling *sampling = &scan->sampling;
    sampling->file = file->text;
    for (int f = 0; f < sampling->design.factor_count; f++)
        sampling->columns[f] = NEW(&scan->arena, double, sampling->design.samples);
}

static bool read_rows(PointsFile *points) {
    const Sampling *sampling = &points->scan->sampling;
    allocate_columns(points->scan, &points->file->phrase);
    points->csv.next = points->body;
    for (size_t row = 0; next_row(&points->csv); row++)
        for (int f = 0; f < sampling->design.factor_count; f++) {
            Phrase cell = csv_cell(&points->csv.row, points->places[f]);
            if (is_infinity(cell.text))
                sampling->columns[f][row] = *cell.text == '-' ? -INFINITY : INFINITY;
            else if (!numeral_read(&cell, &points->marks, &sampling->columns[f][row],
                                   points->error))
                return false;
        }
    return true;
}

bool read_points_file(Scan *scan, const Entry *entry, Error *error) {
    PointsFile points = {.scan = scan, .error = error};
    bool done = find_entries(&points.scratch, entry, &points.file, &points.columns, error) &&
                open_csv(&points) && find_header(&points) && choose_columns(&points) &&
                count_rows(&points) && read_rows(&points);
    arena_free(&points.scratch);
    return done;
}

/* The stored scan lists the columns, in the order of the result's factors. */
bool copy_stored_points(Scan *scan, const Entry *points, const Origin *stored, Error *error) {
    const Entry *file = NULL, *columns = NULL;
    if (!find_entries(&scan->arena, points, &file, &columns, error))
        return false;
    if (!columns || stored->column_count != columns->parts.count || stored->rows == 0)
        return FAIL_AT(error, &file->phrase, "this file does not hold all these points%s",
                       stored->shards ? "; merge the shards first" : "");
    Model *model = read_model_with(scan, columns, NULL, error);
    bool done = model != NULL;
    begin_factors(scan, DESIGN_POINTS, stored->column_count);
    for (int f = 0; done && f < stored->column_count; f++)
        done = add_factor(scan, model, listed_name(columns, f), error);
    model_free(model);
    scan->sampling.design.samples = stored->rows;
    allocate_columns(scan, &file->phrase);
    for (int f = 0; done && f < stored->column_count; f++)
        memcpy(scan->sampling.columns[f], stored->columns[f], stored->rows * sizeof(double));
    return done;
}
