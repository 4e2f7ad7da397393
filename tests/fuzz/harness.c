#include "harness.h"

#include "base/text.h"
#include "scan/stored.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char folder[] = "/tmp/floqscan-fuzz-XXXXXX";

void require(bool holds, const char *promise) {
    if (holds)
        return;
    fprintf(stderr, "broken promise: %s\n", promise);
    abort();
}

void require_message(const Error *error) {
    require(error->kind == ERROR_INPUT && *error->message,
            "a refusal is bad input, with a message");
}

const char *input_text(Arena *arena, const uint8_t *data, size_t size) {
    Error error = {0};
    const char *text =
        source_decode(arena, "input", arena_copy(arena, (const char *)data, size), size, &error);
    if (!text)
        require_message(&error);
    return text;
}

static void remove_folder(void) {
    DIR *files = opendir(folder);
    if (!files)
        return;
    for (const struct dirent *file = NULL; (file = readdir(files));)
        unlinkat(dirfd(files), file->d_name, 0);
    closedir(files);
    rmdir(folder);
}

const char *scratch_path(Arena *arena, const char *name) {
    static bool is_made;
    if (!is_made)
        require(mkdtemp(folder) && atexit(remove_folder) == 0, "there is a temporary folder");
    is_made = true;
    return arena_format(arena, "%s/%s", folder, name);
}

const char *scratch_write(Arena *arena, const char *name, const void *bytes, size_t length) {
    const char *path = scratch_path(arena, name);
    FILE *file = fopen(path, "wb");
    require(file && fwrite(bytes, 1, length, file) == length && fclose(file) == 0,
            "the temporary folder takes files");
    return path;
}

void plan_scan(const Scan *scan) {
    Error error = {0};
    Job job;
    if (job_prepare(&job, scan, NULL, &error)) {
        Arena *arena = &job.model->graph.arena;
        const Source *stored = source_from_text(arena, "stored", job_layout(&job).scan_text);
        require(document_read(arena, stored, &error),
                "the scan that a result stores is valid YAML");
    } else {
        require_message(&error);
    }
    job_free(&job);
}
