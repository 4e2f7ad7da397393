#include "base/csv.h"

#include "base/numeral.h"
#include "base/text.h"

#include <string.h>

enum { SAMPLED_ROWS = 1000, SAMPLED_BYTES = 1 << 20 };

static bool is_padding(const Csv *csv, char c) {
    return (c == ' ' || c == '\t') && c != csv->separator;
}

static size_t after_padding(const Csv *csv, size_t at) {
    while (is_padding(csv, csv->source->text[at]))
        at++;
    return at;
}

static bool ends_cell(const Csv *csv, char c) {
    return !c || c == '\n' || c == csv->separator;
}

/* Each of the two copies the cell at `from`, moves `next` to its end and returns its length. */
static size_t copy_plain(Csv *csv, size_t from) {
    const char *text = csv->source->text;
    for (csv->next = from; !ends_cell(csv, text[csv->next]);)
        csv->next++;
    memcpy(csv->texts + from, text + from, csv->next - from);
    return csv->next - from;
}

/* A quote that does not enclose the whole cell, as in a title, is part of its text. */
static size_t copy_quoted(Csv *csv, size_t from) {
    const char *text = csv->source->text;
    size_t at = from + 1, length = 0;
    for (; text[at] && (text[at] != '"' || text[at + 1] == '"'); at++) {
        at += text[at] == '"';
        length++;
    }
    if (!text[at] || !ends_cell(csv, text[after_padding(csv, at + 1)]) ||
        (csv->is_comment && memchr(text + from, '\n', at - from)))
        return copy_plain(csv, from);
    csv->next = after_padding(csv, at + 1);
    at = from + 1;
    for (size_t i = 0; i < length; i++, at++) {
        at += text[at] == '"';
        csv->texts[from + i] = text[at];
    }
    return length;
}

static Phrase read_cell(Csv *csv) {
    size_t from = after_padding(csv, csv->next);
    size_t length = csv->source->text[from] == '"' ? copy_quoted(csv, from) : copy_plain(csv, from);
    char *text = csv->texts + from;
    while (length > 0 && strchr(" \t\n", text[length - 1]))
        length--;
    text[length] = '\0';
    return (Phrase){csv->source, from, text + strspn(text, " \t\n")};
}

/* A spreadsheet's #N/A is a value. */
static bool starts_comment(Csv *csv) {
    size_t from = csv->next;
    if (csv->source->text[from] != '#')
        return false;
    bool is_value = is_missing_value(read_cell(csv).text);
    csv->next = from;
    return !is_value;
}

static void read_row(Csv *csv) {
    const char *text = csv->source->text;
    csv->next = after_padding(csv, csv->next);
    csv->is_comment = starts_comment(csv);
    csv->next += csv->is_comment;
    csv->row.count = 0;
    for (bool goes_on = true; goes_on;) {
        Phrase cell = read_cell(csv);
        if (csv->row.count < MOST_CSV_COLUMNS)
            csv->row.items[csv->row.count++] = cell;
        else
            csv->is_too_wide = true;
        goes_on = text[csv->next] == csv->separator;
        csv->next += text[csv->next] != '\0';
    }
}

bool csv_next(Csv *csv) {
    while (csv->source->text[csv->next]) {
        read_row(csv);
        if (csv_filled_count(&csv->row) > 0)
            return true;
    }
    return false;
}

/* The right separator leaves numbers whole, and no other separator beside them. */
static int row_score(const CsvRow *row) {
    int score = 0;
    for (int i = 0; row->count > 1 && i < row->count; i++) {
        const char *text = row->items[i].text;
        score += is_numeral(text) - (strpbrk(text, ";\t") || ends_with(text, ","));
    }
    return score;
}

static int separator_score(Csv *csv, char separator) {
    int score = 0;
    csv->separator = separator;
    csv->next = csv->start;
    for (int i = 0; i < SAMPLED_ROWS && csv->next < SAMPLED_BYTES && csv_next(csv); i++) {
        int points = csv->is_comment ? 0 : row_score(&csv->row);
        score += points > 0 ? points : 0;
    }
    return score;
}

/* A tie goes against the comma, which may be a decimal mark. Without any number to go by, the
 * first separator that occurs gives the clearest message. */
static char find_separator(Csv *csv) {
    static const char separators[] = "\t;,|";
    const char *first = strpbrk(csv->source->text, separators);
    char best = *(first ? first : ",");
    int best_score = 0;
    for (const char *separator = separators; *separator; separator++) {
        int score = separator_score(csv, *separator);
        if (score > best_score) {
            best = *separator;
            best_score = score;
        }
    }
    return best;
}

/* Excel's first line, which may itself be quoted. 0 without one. */
static char declared_separator(const char *text) {
    text += *text == '"';
    bool is_declared = starts_with(text, "sep=") || starts_with(text, "SEP=");
    if (!is_declared || text[4] == '\n' || text[4] == '"')
        return '\0';
    return text[4];
}

Csv csv_open(Arena *arena, const Source *source) {
    Csv csv = {.arena = arena, .source = source};
    csv.texts = NEW(arena, char, strlen(source->text) + 1);
    csv.row.items = NEW(arena, Phrase, MOST_CSV_COLUMNS);
    csv.separator = declared_separator(source->text);
    if (csv.separator)
        csv.start = strcspn(source->text, "\n");
    else
        csv.separator = find_separator(&csv);
    csv.next = csv.start;
    csv.is_too_wide = false;
    return csv;
}

Phrase csv_cell(const CsvRow *row, int column) {
    if (column < row->count)
        return row->items[column];
    Phrase last = row->items[row->count - 1];
    return (Phrase){last.source, last.offset + strcspn(last.source->text + last.offset, "\n"), ""};
}

int csv_filled_count(const CsvRow *row) {
    int count = 0;
    for (int i = 0; i < row->count; i++)
        count += *row->items[i].text != '\0';
    return count;
}

int csv_width(const CsvRow *row) {
    int width = row->count;
    while (width > 0 && !*row->items[width - 1].text)
        width--;
    return width;
}

CsvRow csv_copy_row(const Csv *csv) {
    CsvRow copy = {NEW(csv->arena, Phrase, csv->row.count), csv->row.count};
    memcpy(copy.items, csv->row.items, (size_t)copy.count * sizeof(Phrase));
    return copy;
}
