/* The rows and cells of a CSV file, whatever separates them. Cells know their place in the file. */
#pragma once

#include "base/source.h"

enum { MOST_CSV_COLUMNS = 16384 };

/* Trimmed, and without quotes. */
typedef LIST(Phrase) CsvRow;

typedef struct {
    Arena *arena;
    const Source *source;
    char separator;
    size_t start, next; /* of the first row and the next; set `next` to read rows again */
    char *texts;        /* each cell's text, at the cell's offset in the source */
    CsvRow row;         /* the next row replaces the list, but the cells' texts last */
    bool is_comment;    /* the row began with a #, which its first cell leaves out */
    bool is_too_wide;   /* some row had cells past MOST_CSV_COLUMNS, which were dropped */
} Csv;

/* Takes the separator from a `sep=` line, or else finds it: a tab, semicolon, comma or bar. */
Csv csv_open(Arena *arena, const Source *source);

/* Moves to the next row that is not empty. False at the end. */
bool csv_next(Csv *csv);

Phrase csv_cell(const CsvRow *row, int column); /* past the row's end, an empty cell there */
int csv_filled_count(const CsvRow *row);
int csv_width(const CsvRow *row); /* up to its last cell with anything in it */
CsvRow csv_copy_row(const Csv *csv);
