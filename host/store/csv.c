#include "store/report.h"

#include "base/number.h"
#include "store/format.h"
#include "store/stream.h"

#include <math.h>
#include <string.h>

enum { LONGEST_CACHED_AXIS = 1 << 16 };

typedef struct {
    Arena arena;
    const Layout *layout;
    NumberText *axis_texts[MAX_AXES]; /* formatting is most of the work; null for a long axis */
    size_t place[MAX_AXES];           /* of the next row */
    double **factors;
    OutputBlock *blocks;
    Text text;
} Table;

/* Every cell ends with a comma, and end_row() replaces the last. */
static void add_cell(Text *text, const char *cell) {
    text_add_bytes(text, cell, strlen(cell));
    text_add_bytes(text, ",", 1);
}

static void end_row(Text *text) {
    if (text->length)
        text->data[text->length - 1] = '\n';
}

/* A result that was edited elsewhere may have any names. An apostrophe keeps a spreadsheet from
 * taking one for a formula. */
static void add_heading(Text *text, const char *name) {
    const char *quote = strpbrk(name, ",;\"\t\r\n") ? "\"" : "";
    text_add(text, "%s%s", quote, strspn(name, "=+-@\t\r\n") ? "'" : "");
    for (; *name; name++)
        text_add(text, *name == '"' ? "\"%c" : "%c", *name);
    add_cell(text, quote);
}

static void add_output_headings(Table *table, const Output *output) {
    Arena *arena = &table->arena;
    for (int part = 0; part < output_parts(output); part++) {
        const char *name = part_dataset_name(arena, output, part);
        if (!output->length)
            add_heading(&table->text, name);
        for (int element = 1; element <= output->length; element++)
            add_heading(&table->text, arena_format(arena, "%s_%d", name, element));
    }
    add_heading(&table->text, status_dataset_name(arena, output->name));
}

static NumberText *axis_texts(Arena *arena, const Axis *axis) {
    if (axis->count > LONGEST_CACHED_AXIS)
        return NULL;
    NumberText *texts = NEW(arena, NumberText, axis->count);
    for (size_t i = 0; i < axis->count; i++)
        texts[i] = number_text(axis_value(axis, i));
    return texts;
}

static void begin_table(Table *table, size_t rows_per_block) {
    const Layout *layout = table->layout;
    for (int i = 0; i < layout->axis_count; i++) {
        add_heading(&table->text, layout->axes[i].name);
        table->axis_texts[i] = axis_texts(&table->arena, &layout->axes[i]);
    }
    table->factors = NEW(&table->arena, double *, layout->design.factor_count);
    for (int i = 0; i < layout->design.factor_count; i++) {
        add_heading(&table->text, layout->design.factors[i].name);
        table->factors[i] = NEW(&table->arena, double, rows_per_block);
    }
    table->blocks = NEW(&table->arena, OutputBlock, layout->output_count);
    for (int i = 0; i < layout->output_count; i++) {
        add_output_headings(table, &layout->outputs[i]);
        table->blocks[i] = block_new(&table->arena, &layout->outputs[i], rows_per_block);
    }
    end_row(&table->text);
}

static void add_place(Table *table) {
    const Layout *layout = table->layout;
    for (int i = 0; i < layout->axis_count; i++) {
        size_t index = table->place[i];
        NumberText number = table->axis_texts[i] ? table->axis_texts[i][index]
                                                 : number_text(axis_value(&layout->axes[i], index));
        add_cell(&table->text, number.text);
    }
    for (int i = layout->axis_count - 1; i >= 0 && ++table->place[i] == layout->axes[i].count; i--)
        table->place[i] = 0;
}

static void add_values(Text *text, const Output *output, const OutputBlock *block, size_t row) {
    size_t elements = (size_t)output_elements(output);
    Status status = (Status)block->status[row];
    for (int part = 0; part < output_parts(output); part++)
        for (size_t k = row * elements; k < (row + 1) * elements; k++) {
            double value = block->parts[part][k];
            NumberText number = {""};
            if (status == STATUS_OK && !isnan(value))
                number = number_text(value);
            add_cell(text, number.text);
        }
    add_cell(text, status_name(status));
}

static bool add_rows(Table *table, Reader *reader, size_t first, size_t count, Error *error) {
    const Layout *layout = table->layout;
    for (int i = 0; i < layout->output_count; i++)
        if (!reader_get(reader, i, first, count, &table->blocks[i], error))
            return false;
    for (int i = 0; i < layout->design.factor_count; i++)
        if (!reader_get_factor(reader, i, first, count, table->factors[i], error))
            return false;
    for (size_t row = 0; row < count; row++) {
        add_place(table);
        for (int i = 0; i < layout->design.factor_count; i++)
            add_cell(&table->text, number_text(table->factors[i][row]).text);
        for (int i = 0; i < layout->output_count; i++)
            add_values(&table->text, &layout->outputs[i], &table->blocks[i], row);
        end_row(&table->text);
    }
    return true;
}

bool report_csv(Reader *reader, FILE *stream, Error *error) {
    const Layout *layout = reader_layout(reader);
    Table table = {.layout = layout};
    size_t points = layout_points(layout);
    size_t step = block_points(layout->outputs, layout->output_count) /
                      (size_t)(layout->design.factor_count + 1) +
                  1;
    begin_table(&table, step);
    bool written = true;
    for (size_t first = 0; written && first < points; first += step)
        written = add_rows(&table, reader, first, block_length(first, points, step), error) &&
                  stream_send(stream, &table.text, "the CSV", error);
    text_free(&table.text);
    arena_free(&table.arena);
    return written;
}
