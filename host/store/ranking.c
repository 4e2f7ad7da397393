/* A study's indices as tables. */
#include "store/report.h"

#include <math.h>
#include <string.h>

enum { MOST_PAIRS = 10, COLUMNS = 1 + 2 * MOST_INDEX_KINDS };

typedef struct {
    const char *cells[COLUMNS];
} Row;

typedef struct {
    Arena arena;
    const Design *design;
    Indices indices;
    LIST(Row) rows;
} Ranking;

static int width_of(const char *cell) {
    return cell ? character_count(cell, strlen(cell)) : 0;
}

/* Names to the left and numbers to the right. Empties the rows. */
static void add_table(Text *text, Ranking *ranking) {
    int widths[COLUMNS] = {0};
    for (int r = 0; r < ranking->rows.count; r++)
        for (int c = 0; c < COLUMNS; c++)
            if (width_of(ranking->rows.items[r].cells[c]) > widths[c])
                widths[c] = width_of(ranking->rows.items[r].cells[c]);
    for (int r = 0; r < ranking->rows.count; r++) {
        const char *const *cells = ranking->rows.items[r].cells;
        text_add(text, "  %s%*s", cells[0], widths[0] - width_of(cells[0]), "");
        for (int c = 1; c < COLUMNS && cells[c]; c++)
            text_add(text, "%*s", widths[c] + (c % 2 ? 3 : 1), cells[c]);
        text_add(text, "\n");
    }
    ranking->rows.count = 0;
}

static void add_heading(Ranking *ranking, const char *label, int first_kind, int end_kind) {
    Row row = {{label}};
    for (int kind = first_kind, c = 1; kind < end_kind; kind++) {
        row.cells[c++] = index_kind(ranking->design, kind)->name;
        row.cells[c++] = "95% interval";
    }
    PUSH(&ranking->arena, ranking->rows, row);
}

static void add_row(Ranking *ranking, const char *label, int place, int first_kind, int end_kind) {
    Arena *arena = &ranking->arena;
    Row row = {{label}};
    for (int kind = first_kind, c = 1; kind < end_kind; kind++) {
        const char *texts[BOUNDS];
        bool has_unit = index_kind(ranking->design, kind)->has_unit, is_missing = false;
        for (int bound = 0; bound < BOUNDS; bound++) {
            double value = final_indices(ranking->design, &ranking->indices, kind, bound)[place];
            texts[bound] = arena_format(arena, has_unit ? "%.4g" : "%.4f", value);
            texts[bound] += same(texts[bound], "-0.0000");
            is_missing |= isnan(value);
        }
        row.cells[c++] = is_missing ? status_name(STATUS_UNDEFINED) : texts[ESTIMATE];
        row.cells[c++] = is_missing ? "" : arena_format(arena, "[%s, %s]", texts[LOW], texts[HIGH]);
    }
    PUSH(arena, ranking->rows, row);
}

static void add_tables(Text *text, Ranking *ranking, const double *sizes, const int *order) {
    const Design *design = ranking->design;
    int kinds = index_kind_count(design) - design->has_pairs;
    if (isnan(sizes[*order])) {
        text_add(text, "  %s\n", status_name(STATUS_UNDEFINED));
        return;
    }
    add_heading(ranking, "factor", 0, kinds);
    for (int i = 0; i < design->factor_count; i++)
        add_row(ranking, design->factors[order[i]].name, order[i], 0, kinds);
    add_table(text, ranking);
    if (!design->has_pairs)
        return;
    IntList pairs = rank_pairs(&ranking->arena, design, &ranking->indices);
    add_heading(ranking, pairs.count > MOST_PAIRS ? "largest pairs" : "pair", kinds, kinds + 1);
    for (int i = 0; i < pairs.count && i < MOST_PAIRS; i++)
        add_row(ranking, pair_name(&ranking->arena, design, pairs.items[i]), pairs.items[i], kinds,
                kinds + 1);
    add_table(text, ranking);
}

static bool add_ranking(Reader *reader, int output, int element, bool with_note, Text *text,
                        Error *error) {
    const Layout *layout = reader_layout(reader);
    const Design *design = &layout->design;
    Ranking ranking = {.design = design};
    bool read =
        reader_get_indices(reader, output, element, &ranking.arena, &ranking.indices, error);
    if (read) {
        const double *sizes =
            final_indices(design, &ranking.indices, ranking_kind(design), ESTIMATE);
        text_add(text, "sensitivity of %s, from %zu of %zu samples:\n",
                 studied_name(&ranking.arena, &layout->outputs[output], element),
                 ranking.indices.used, design->samples);
        add_tables(text, &ranking, sizes,
                   rank_by_size(&ranking.arena, sizes, design->factor_count));
        if (with_note && *ranking.indices.note)
            text_add(text, "  note: %s\n", ranking.indices.note);
    }
    arena_free(&ranking.arena);
    return read;
}

bool report_ranking(Reader *reader, bool with_notes, Text *text, Error *error) {
    const Layout *layout = reader_layout(reader);
    for (int o = 0; o < layout->output_count; o++) {
        const Output *output = &layout->outputs[o];
        for (int e = 0; has_indices(&layout->design, output) && e < output_elements(output); e++)
            if (!add_ranking(reader, o, e, with_notes, text, error))
                return false;
    }
    return true;
}
