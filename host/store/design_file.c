#include "store/design_file.h"

#include "store/dataset.h"
#include "store/indices.h"

#include <hdf5_hl.h>
#include <math.h>

static const double largest_count = 0x1p53;

void design_claim_names(Arena *arena, const Design *design, NameList *names) {
    for (int i = 0; i < design->factor_count; i++)
        PUSH(arena, *names, design->factors[i].name);
    if (is_study(design)) {
        PUSH(arena, *names, FACTOR_SCALE);
        PUSH(arena, *names, RECORD_SCALE);
    }
    if (design->has_pairs)
        PUSH(arena, *names, OTHER_FACTOR_SCALE);
}

static bool create_factor(hid_t file, const Factor *factor, const Dimensions *over) {
    hid_t dataset = 0;
    bool created =
        create_numbers(file, factor->name, over, factor->about, factor->unit, &dataset) &&
        hdf_put_text(dataset, "scale", factor->logarithmic ? "log" : "linear") &&
        hdf_put_text(dataset, "distribution", factor->law_text);
    hdf_close(dataset);
    return created;
}

/* netCDF wants strings of variable length. They have no checksum, so the reader never opens them.
 */
static bool create_names(hid_t file, const char *name, const char *const *names, int count) {
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    hid_t scale = create_dataset(file, name, type, &(Extent){1, {(hsize_t)count}}, NULL);
    bool created = scale >= 0 && H5Dwrite(scale, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, names) >= 0 &&
                   H5DSset_scale(scale, name) >= 0;
    hdf_close(scale);
    hdf_close(type);
    return created;
}

static bool create_record_scale(Arena *arena, hid_t file, const Design *design) {
    double *sizes = NEW(arena, double, record_length(design));
    for (int entry = 0; entry < record_length(design); entry++)
        sizes[entry] = (double)record_samples(design, entry);
    const Axis axis = {.name = RECORD_SCALE,
                       .about = "samples so far",
                       .count = (size_t)record_length(design),
                       .values = sizes};
    hid_t scale = 0;
    bool created = create_scale(file, &axis, H5T_STD_I64LE, &scale);
    hdf_close(scale);
    return created;
}

static bool create_study(Arena *arena, hid_t file, const Design *design) {
    const char **names = NEW(arena, const char *, design->factor_count);
    for (int i = 0; i < design->factor_count; i++)
        names[i] = design->factors[i].name;
    return hdf_put_number(file, "seed", H5T_STD_I64LE, (double)design->seed) &&
           hdf_put_number(file, "max_failed", H5T_IEEE_F64LE, design->most_failed) &&
           (!design->levels || hdf_put_number(file, "levels", H5T_STD_I32LE, design->levels)) &&
           create_names(file, FACTOR_SCALE, names, design->factor_count) &&
           create_record_scale(arena, file, design) &&
           (!design->has_pairs ||
            (hdf_put_number(file, "second_order", H5T_STD_I32LE, 1) &&
             create_names(file, OTHER_FACTOR_SCALE, names, design->factor_count)));
}

bool design_create(hid_t file, const Layout *layout, hid_t point_scale) {
    const Design *design = &layout->design;
    const Dimensions over = {grid_shape(layout), &point_scale};
    Arena arena = {0};
    Text names = {0};
    bool created = true;
    for (int i = 0; created && i < design->factor_count; i++) {
        text_add(&names, "%s%s", i ? " " : "", design->factors[i].name);
        created = create_factor(file, &design->factors[i], &over);
    }
    const char *factors = text_finish(&names, &arena);
    created = created && hdf_put_text(file, "design", design_name(design->kind)) &&
              hdf_put_text(file, "factors", factors) &&
              hdf_put_number(file, "samples", H5T_STD_I64LE, (double)design->samples) &&
              (!is_study(design) || create_study(&arena, file, design));
    arena_free(&arena);
    return created;
}

static bool read_factor(hid_t file, Arena *arena, size_t points, Factor *factor) {
    hid_t dataset = hdf_open_dataset(file, factor->name);
    const char *scale = "";
    bool read = dataset >= 0 && hdf_has_shape(dataset, (Extent){1, {points}}) &&
                hdf_get_text(arena, dataset, "long_name", &factor->about) &&
                hdf_get_text(arena, dataset, "units", &factor->unit) &&
                hdf_get_text(arena, dataset, "distribution", &factor->law_text) &&
                hdf_get_text(arena, dataset, "scale", &scale);
    factor->logarithmic = same(scale, "log");
    hdf_close(dataset);
    return read;
}

static bool read_count(hid_t file, const char *name, double most, double *count) {
    return hdf_get_number(file, name, count) && *count >= 0 && *count <= most;
}

static bool read_settings(hid_t file, Design *design) {
    double samples = 0, seed = 0, levels = 0, has_pairs = 0;
    if (!read_count(file, "samples", largest_count, &samples) ||
        !read_count(file, "seed", largest_count, &seed) ||
        !read_count(file, "levels", INT32_MAX, &levels) ||
        !read_count(file, "second_order", design->kind == DESIGN_SOBOL, &has_pairs))
        return false;
    design->samples = (size_t)samples;
    design->seed = (uint64_t)seed;
    design->levels = (int)levels;
    design->has_pairs = has_pairs != 0;
    return read_count(file, "max_failed", 1, &design->most_failed);
}

bool design_read(hid_t file, const NameList *factors, Arena *arena, Layout *layout) {
    Design *design = &layout->design;
    const char *name = NULL;
    if (!hdf_get_text(arena, file, "design", &name))
        return false;
    if (!*name)
        return true;
    *design = (Design){.kind = design_named(name),
                       .factors = NEW(arena, Factor, factors->count),
                       .factor_count = factors->count};
    bool read = design->kind > DESIGN_GRID && design->kind < DESIGN_KINDS && factors->count > 0 &&
                factors->count <= (is_study(design) ? MOST_STUDIED : MOST_FACTORS) &&
                read_settings(file, design) && layout->axis_count == 1 &&
                design_points(design) == layout_points(layout);
    for (int i = 0; read && i < factors->count; i++) {
        design->factors[i].name = factors->items[i];
        read = read_factor(file, arena, layout_points(layout), &design->factors[i]);
    }
    return read;
}

bool factor_read(hid_t file, const char *name, size_t first, size_t count, double *values) {
    hid_t dataset = hdf_open_dataset(file, name);
    bool read = dataset >= 0 && hdf_read(dataset, H5T_NATIVE_DOUBLE, first, count, values);
    hdf_close(dataset);
    return read;
}
