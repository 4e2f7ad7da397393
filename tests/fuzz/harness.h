/* What the fuzz targets share. None of them needs a device, or reads a file that it did not write.
 */
#pragma once

#include "scan/scan.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts, which the fuzzer reports, unless the promise holds. */
void require(bool holds, const char *promise);
void require_message(const Error *error); /* after a refusal */

/* The input as a file's text would be read. Null if it is not text. */
const char *input_text(Arena *arena, const uint8_t *data, size_t size);

/* A path in a temporary folder, which is removed at exit. */
const char *scratch_path(Arena *arena, const char *name);
const char *scratch_write(Arena *arena, const char *name, const void *bytes, size_t length);

/* Plans the scan's outputs, kernels' source included. */
void plan_scan(const Scan *scan);
