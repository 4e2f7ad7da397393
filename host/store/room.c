#include "store/room.h"

#include "base/file.h"
#include "store/indices.h"

#include <string.h>
#include <sys/resource.h>
#include <sys/statvfs.h>

/* Generous sizes of the headers, in bytes. */
enum { FILE_OVERHEAD = 16384, DATASET_OVERHEAD = 2048 };

static double text_bytes(const char *text) {
    return text ? (double)strlen(text) : 0;
}

static double output_bytes(const Output *output, double points) {
    double numbers = (double)output_parts(output) * output_elements(output);
    double header = DATASET_OVERHEAD + 2 * text_bytes(output->expression);
    return points * (numbers * sizeof(double) + 1) + (output_parts(output) + 2) * header +
           (double)output->length * sizeof(int32_t);
}

static double index_bytes(const Design *design, const Output *output) {
    double bytes = 0;
    for (int kind = 0; has_indices(design, output) && kind < index_kind_count(design); kind++) {
        double numbers = (double)index_width(design, kind) * (record_length(design) + 1);
        bytes +=
            BOUNDS * (3 * DATASET_OVERHEAD + numbers * output_elements(output) * sizeof(double));
    }
    return bytes;
}

double layout_bytes(const Layout *layout) {
    double points = 1, bytes = FILE_OVERHEAD + text_bytes(layout->title) +
                               text_bytes(layout->model_text) + text_bytes(layout->scan_text);
    for (int i = 0; i < layout->table_count; i++)
        bytes += DATASET_OVERHEAD + text_bytes(layout->tables[i].name) +
                 text_bytes(layout->tables[i].text);
    for (int i = 0; i < layout->axis_count; i++) {
        points *= (double)layout->axes[i].count;
        bytes += DATASET_OVERHEAD + (double)layout->axes[i].count * sizeof(double);
    }
    for (int i = 0; i < layout->output_count; i++)
        bytes += output_bytes(&layout->outputs[i], points) +
                 index_bytes(&layout->design, &layout->outputs[i]);
    return bytes + layout->design.factor_count * (DATASET_OVERHEAD + points * sizeof(double));
}

/* Some network file systems report no blocks at all. */
static double free_bytes(const char *path) {
    Arena arena = {0};
    struct statvfs disk;
    bool is_known = statvfs(path_beside(&arena, path, "."), &disk) == 0 && disk.f_blocks > 0;
    arena_free(&arena);
    return is_known ? (double)disk.f_bavail * (double)disk.f_frsize : (double)INT64_MAX;
}

bool check_room(const char *path, double bytes, double besides, Error *error) {
    double needed = bytes + besides, room = free_bytes(path);
    struct rlimit limit;
    if (needed <= room && getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        needed = bytes;
        room = (double)limit.rlim_cur;
    }
    return needed <= room ||
           FAIL_INPUT(error, "cannot write %s: it needs %.6g MB%s, and there is room for %.6g MB",
                      path, needed / 1e6, needed > bytes ? " with its journal" : "", room / 1e6);
}
