/* A CSV file, read as a table with and without the names of its columns. */
#include "harness.h"

#include "base/attachment.h"
#include "model/table_file.h"

#include <math.h>

static const char tables[] = "month: {file: t.csv, time: month, value: mean}\n"
                             "year: {file: t.csv, value: mean}\n"
                             "week: {file: t.csv}\n";

static void check_rows(const TableRows *rows) {
    require(rows->count > 0 && *rows->reading, "a table has rows and a reading");
    for (int i = 0; i < rows->count; i++) {
        require(isfinite(rows->times[i]) && isfinite(rows->values[i]), "the numbers are finite");
        require(i == 0 || rows->times[i - 1] < rows->times[i], "the times rise");
    }
}

static void try_tables(Arena *arena, const char *text) {
    Error error = {0};
    const Source *model = source_from_text(arena, "model.yaml", tables);
    attachments_seal(model, &(Attachment){"t.csv", text}, 1);
    const Entry *top = document_read(arena, model, &error);
    for (int i = 0; i < entry_count(top); i++) {
        const Entry *table = top->parts.items[i];
        TableRows rows;
        error = (Error){0};
        if (read_table_file(arena, model, table, table->key.text, &rows, &error))
            check_rows(&rows);
        else
            require_message(&error);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    const char *text = input_text(&arena, data, size);
    if (text)
        try_tables(&arena, text);
    arena_free(&arena);
    return 0;
}
