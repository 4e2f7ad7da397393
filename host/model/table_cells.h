/* Finding a table's two columns among the titles, headers and notes of a CSV file. */
#pragma once

#include "base/csv.h"

enum { COLUMN_TIME, COLUMN_VALUE, TABLE_COLUMNS };

typedef struct {
    Phrase cells[TABLE_COLUMNS];
} CellPair;

typedef struct {
    const char *headings[TABLE_COLUMNS]; /* a column without one goes by its number */
    LIST(CellPair) rows;                 /* at least one */
} TableCells;

/* `names` are the headings that the model asks for. Either may be null. */
bool find_table_cells(Csv *csv, const Phrase *const names[TABLE_COLUMNS], TableCells *cells,
                      Error *error);
