/* The few things that the writer and the reader ask of HDF5, without its ceremony. */
#pragma once

#include "base/memory.h"

#include <hdf5.h>
#include <stdbool.h>

/* HDF5 prints its errors unless told not to, and the setting belongs to the embedding program. */
typedef struct {
    bool saved;
    H5E_auto2_t handler;
    void *data;
} Hush;

Hush hdf_hush(void);
void hdf_unhush(Hush hush);

/* HDF5 1.10 leaks a damaged header, and complains of an "infinite loop" as the process ends. */
void hdf_hush_at_exit(void);

hid_t hdf_file_access(void);
void hdf_close(hid_t id); /* anything open; accepts an id that is zero or failed */

/* Empty text and empty lists are stored as no attribute, and read back as empty. */
bool hdf_put_text(hid_t object, const char *name, const char *text);
bool hdf_put_numbers(hid_t object, const char *name, hid_t stored_type, const double *values,
                     size_t count);
bool hdf_put_number(hid_t object, const char *name, hid_t stored_type, double value);

bool hdf_get_text(Arena *arena, hid_t object, const char *name, const char **text);
bool hdf_get_numbers(Arena *arena, hid_t object, const char *name, const double **values,
                     int *count);
bool hdf_get_number(hid_t object, const char *name, double *value); /* unchanged if absent */

typedef struct {
    int rank;
    hsize_t size[H5S_MAX_RANK];
} Extent;

/* Fails for a dataset whose values are in another file, were never stored, or are too wide. */
hid_t hdf_open_dataset(hid_t file, const char *name);

bool hdf_get_shape(hid_t dataset, Extent *shape);
bool hdf_has_shape(hid_t dataset, Extent expected);

/* Elements [first, first + count) of a dataset of any rank, in row-major order. Both fail if it
 * does not have them all. */
bool hdf_write(hid_t dataset, hid_t type, size_t first, size_t count, const void *elements);
bool hdf_read(hid_t dataset, hid_t type, size_t first, size_t count, void *elements);
bool hdf_write_named(hid_t file, const char *name, hid_t type, size_t first, size_t count,
                     const void *elements); /* of a dataset that is not open */
