#include "store/indices_file.h"

#include "store/dataset.h"

#include <math.h>

enum { MOST_DIMENSIONS = 4 };

/* One dataset of one element of an output. */
typedef struct {
    Arena *arena;
    hid_t file;
    const Design *design;
    const Output *output;
    int element, kind, bound;
    bool is_record; /* rather than the indices of the whole sample alone */
} Slot;

static const char *slot_name(const Slot *slot) {
    static const char *const endings[BOUNDS] = {"", "_low", "_high"};
    return arena_format(slot->arena, "%s_%s%s%s", slot->output->name,
                        index_kind(slot->design, slot->kind)->name,
                        slot->is_record ? "_record" : "", endings[slot->bound]);
}

static bool has_statuses(const Slot *slot) {
    return !slot->is_record && slot->bound == ESTIMATE;
}

/* False after the last. Start from a zeroed kind, bound and is_record. */
static bool next_slot(Slot *slot) {
    slot->bound = (slot->bound + 1) % BOUNDS;
    slot->is_record ^= slot->bound == 0;
    slot->kind += slot->bound == 0 && !slot->is_record;
    return slot->kind < index_kind_count(slot->design);
}

static size_t slot_length(const Slot *slot) {
    return index_width(slot->design, slot->kind) *
           (size_t)(slot->is_record ? record_length(slot->design) : 1);
}

void indices_claim_names(Arena *arena, const Design *design, const Output *output,
                         NameList *names) {
    Slot slot = {.arena = arena, .design = design, .output = output};
    for (bool goes_on = has_indices(design, output); goes_on; goes_on = next_slot(&slot)) {
        PUSH(arena, *names, slot_name(&slot));
        if (has_statuses(&slot))
            PUSH(arena, *names, status_dataset_name(arena, slot_name(&slot)));
    }
}

/* Sets the names of its dimensions too. */
static Extent slot_shape(const Slot *slot, const char **scale_names) {
    const char *names[MOST_DIMENSIONS] = {
        slot->output->length ? index_dataset_name(slot->arena, slot->output) : NULL,
        slot->is_record ? RECORD_SCALE : NULL, FACTOR_SCALE,
        index_kind(slot->design, slot->kind)->is_of_pairs ? OTHER_FACTOR_SCALE : NULL};
    const int sizes[MOST_DIMENSIONS] = {slot->output->length, record_length(slot->design),
                                        slot->design->factor_count, slot->design->factor_count};
    Extent shape = {0};
    for (int i = 0; i < MOST_DIMENSIONS; i++)
        if (names[i]) {
            scale_names[shape.rank] = names[i];
            shape.size[shape.rank++] = (hsize_t)sizes[i];
        }
    return shape;
}

static Dimensions open_dimensions(const Slot *slot, hid_t *scales) {
    const char *names[MOST_DIMENSIONS];
    const Dimensions over = {slot_shape(slot, names), scales};
    for (int i = 0; i < over.shape.rank; i++)
        scales[i] = H5Dopen2(slot->file, names[i], H5P_DEFAULT);
    return over;
}

static bool create_slot(const Slot *slot) {
    static const char *const roles[BOUNDS] = {"", "lower 95% bound of the ",
                                              "upper 95% bound of the "};
    const IndexKind *kind = index_kind(slot->design, slot->kind);
    const char *name = slot_name(slot);
    const char *about = arena_format(slot->arena, "%s%s of %s", roles[slot->bound], kind->about,
                                     slot->output->name);
    hid_t scales[MOST_DIMENSIONS] = {0}, numbers = 0, statuses = 0;
    const Dimensions over = open_dimensions(slot, scales);
    bool created =
        create_numbers(slot->file, name, &over, about, kind->has_unit ? slot->output->unit : "",
                       &numbers) &&
        (!has_statuses(slot) || create_statuses(slot->arena, slot->file, name, &over, &statuses));
    hdf_close(numbers);
    hdf_close(statuses);
    for (int i = 0; i < MOST_DIMENSIONS; i++)
        hdf_close(scales[i]);
    return created;
}

static bool write_part(const Slot *slot, const char *name, hid_t type, const void *elements) {
    size_t length = slot_length(slot);
    return hdf_write_named(slot->file, name, type, (size_t)slot->element * length, length,
                           elements);
}

static bool write_slot(const Slot *slot, const Indices *indices) {
    const double *numbers = slot->is_record
                                ? indices->numbers[slot->kind][slot->bound]
                                : final_indices(slot->design, indices, slot->kind, slot->bound);
    if (!write_part(slot, slot_name(slot), H5T_NATIVE_DOUBLE, numbers))
        return false;
    if (!has_statuses(slot))
        return true;
    uint8_t *statuses = NEW(slot->arena, uint8_t, slot_length(slot));
    for (size_t i = 0; i < slot_length(slot); i++)
        statuses[i] = (uint8_t)(isnan(numbers[i]) ? STATUS_UNDEFINED : STATUS_OK);
    return write_part(slot, status_dataset_name(slot->arena, slot_name(slot)), H5T_NATIVE_UINT8,
                      statuses);
}

static const char *note_name(const Slot *slot) {
    return slot->output->length ? arena_format(slot->arena, "note_%d", slot->element + 1) : "note";
}

static bool write_remarks(const Slot *slot, const Indices *indices) {
    hid_t dataset = H5Dopen2(slot->file, slot->output->name, H5P_DEFAULT);
    bool written = dataset >= 0 && hdf_put_text(dataset, note_name(slot), indices->note) &&
                   (slot->element > 0 ||
                    hdf_put_number(dataset, "samples_used", H5T_STD_I64LE, (double)indices->used));
    hdf_close(dataset);
    return written;
}

bool indices_write(hid_t file, const Design *design, const Output *output, int element,
                   const Indices *indices) {
    Arena arena = {0};
    Slot slot = {
        .arena = &arena, .file = file, .design = design, .output = output, .element = element};
    bool written = write_remarks(&slot, indices);
    for (bool goes_on = true; written && goes_on; goes_on = next_slot(&slot))
        written = (element > 0 || create_slot(&slot)) && write_slot(&slot, indices);
    arena_free(&arena);
    return written;
}

static bool read_slot(const Slot *slot, Indices *indices) {
    size_t length = slot_length(slot);
    const char *scale_names[MOST_DIMENSIONS];
    hid_t dataset = hdf_open_dataset(slot->file, slot_name(slot));
    bool read = dataset >= 0 && hdf_has_shape(dataset, slot_shape(slot, scale_names)) &&
                hdf_read(dataset, H5T_NATIVE_DOUBLE, (size_t)slot->element * length, length,
                         indices->numbers[slot->kind][slot->bound]);
    hdf_close(dataset);
    return read;
}

static bool read_remarks(const Slot *slot, Indices *indices) {
    double used = 0;
    hid_t dataset = hdf_open_dataset(slot->file, slot->output->name);
    bool read = dataset >= 0 && hdf_get_number(dataset, "samples_used", &used) &&
                hdf_get_text(slot->arena, dataset, note_name(slot), &indices->note);
    indices->used = (size_t)fmin(fmax(used, 0), (double)slot->design->samples);
    hdf_close(dataset);
    return read;
}

bool indices_read(hid_t file, const Design *design, const Output *output, int element, Arena *arena,
                  Indices *indices) {
    Slot slot = {
        .arena = arena, .file = file, .design = design, .output = output, .element = element};
    *indices = indices_new(arena, design);
    bool read = read_remarks(&slot, indices);
    for (bool goes_on = true; read && goes_on; goes_on = next_slot(&slot))
        read = !slot.is_record || read_slot(&slot, indices);
    return read;
}
