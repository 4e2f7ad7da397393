/* Packed, an origin is texts that each end with a zero, and then the columns as doubles. */
#include "store/origin.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

Origin origin_of(const Layout *layout) {
    return (Origin){layout->model_name,
                    layout->model_text,
                    layout->scan_text,
                    layout->precision,
                    layout->tables,
                    layout->table_count,
                    .shard = layout->share.index,
                    .shards = layout->share.count};
}

static bool same_tables(const Origin *a, const Origin *b) {
    bool is_same = a->table_count == b->table_count;
    for (int i = 0; is_same && i < a->table_count; i++)
        is_same = same(a->tables[i].name, b->tables[i].name) &&
                  same(a->tables[i].text, b->tables[i].text);
    return is_same;
}

static bool same_columns(const Origin *a, const Origin *b) {
    bool is_same = a->column_count == b->column_count && a->rows == b->rows;
    for (int i = 0; is_same && i < a->column_count; i++)
        is_same = memcmp(a->columns[i], b->columns[i], a->rows * sizeof(double)) == 0;
    return is_same;
}

const char *origin_difference(const Origin *a, const Origin *b) {
    if (!same(a->model_text, b->model_text))
        return "the model";
    if (!same_tables(a, b))
        return "a table of the model";
    if (!same(a->precision, b->precision))
        return "the precision";
    if (!same(a->scan_text, b->scan_text))
        return "the scan";
    if (a->shard != b->shard || a->shards != b->shards)
        return "the shard";
    return same_columns(a, b) ? NULL : "the list of points";
}

static void pack_text(Text *bytes, const char *text) {
    text_add_bytes(bytes, text, strlen(text) + 1);
}

void origin_pack(const Origin *origin, Text *bytes) {
    text_add(bytes, "%zu %zu %d %d %zu", origin->shard, origin->shards, origin->table_count,
             origin->column_count, origin->rows);
    pack_text(bytes, "");
    pack_text(bytes, origin->model_name);
    pack_text(bytes, origin->model_text);
    pack_text(bytes, origin->scan_text);
    pack_text(bytes, origin->precision);
    for (int i = 0; i < origin->table_count; i++) {
        pack_text(bytes, origin->tables[i].name);
        pack_text(bytes, origin->tables[i].text);
    }
    for (int i = 0; i < origin->column_count; i++)
        text_add_bytes(bytes, (const char *)origin->columns[i], origin->rows * sizeof(double));
}

uint32_t origin_fingerprint(const Origin *origin) {
    Origin whole = *origin;
    Text bytes = {0};
    whole.shard = whole.shards = 0;
    origin_pack(&whole, &bytes);
    uint32_t checksum = (uint32_t)crc32_z(0, (const Bytef *)bytes.data, bytes.length);
    text_free(&bytes);
    return checksum;
}

typedef struct {
    const char *next, *end;
} Cursor;

static const char *take_text(Cursor *cursor) {
    const char *text = cursor->next;
    cursor->next += strlen(text);
    cursor->next += cursor->next < cursor->end;
    return text;
}

static bool unpack_columns(Arena *arena, Cursor *cursor, Origin *origin) {
    size_t size = origin->rows * sizeof(double);
    if ((size_t)(cursor->end - cursor->next) != size * (size_t)origin->column_count)
        return false;
    double **columns = NEW(arena, double *, origin->column_count);
    for (int i = 0; i < origin->column_count; i++, cursor->next += size)
        columns[i] = memcpy(NEW(arena, double, origin->rows), cursor->next, size);
    origin->columns = columns;
    return true;
}

bool origin_unpack(Arena *arena, const char *bytes, size_t size, Origin *origin) {
    enum { SHARD, SHARDS, TABLES, COLUMNS, ROWS, COUNTS };
    Cursor cursor = {bytes, bytes + size};
    size_t counts[COUNTS];
    char *digits = (char *)take_text(&cursor);
    for (int i = 0; i < COUNTS; i++)
        counts[i] = strtoull(digits, &digits, 10);
    if (counts[TABLES] > size || counts[TABLES] > UINT16_MAX || counts[COLUMNS] > MOST_FACTORS ||
        counts[ROWS] > size || counts[SHARDS] > MOST_SHARDS ||
        (counts[SHARD] && counts[SHARD] >= counts[SHARDS]))
        return false;
    Attachment *tables = NEW(arena, Attachment, counts[TABLES]);
    *origin = (Origin){.tables = tables,
                       .table_count = (int)counts[TABLES],
                       .shard = counts[SHARD],
                       .shards = counts[SHARDS],
                       .column_count = (int)counts[COLUMNS],
                       .rows = counts[ROWS]};
    origin->model_name = take_text(&cursor);
    origin->model_text = take_text(&cursor);
    origin->scan_text = take_text(&cursor);
    origin->precision = take_text(&cursor);
    for (int i = 0; i < origin->table_count; i++) {
        tables[i].name = take_text(&cursor);
        tables[i].text = take_text(&cursor);
    }
    return unpack_columns(arena, &cursor, origin);
}
