/* A scan file of a shipped model: loaded and planned. */
#include "harness.h"

#include <string.h>

/* Only a path in 'model', or a model's tables, could lead out of the temporary folder. */
static bool names_other_files(Arena *arena, const char *text) {
    Error ignored;
    const Entry *top = document_read(arena, source_from_text(arena, "input", text), &ignored);
    const Entry *model = entry_find(top, "model");
    return entry_find(top, "states") || entry_find(top, "tables") ||
           (model && strchr(model->phrase.text, '/'));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    const char *text = input_text(&arena, data, size);
    if (text && !names_other_files(&arena, text)) {
        Error error = {0};
        Scan *scan = scan_load(scratch_write(&arena, "scan.yaml", data, size), &error);
        if (scan)
            plan_scan(scan);
        else
            require_message(&error);
        scan_free(scan);
    }
    arena_free(&arena);
    return 0;
}
