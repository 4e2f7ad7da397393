/* Making file names. What these return is the caller's to free; lack of memory ends the program. */
#pragma once

#include <stddef.h>

void *zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
char *formatted(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

const char *without_folder(const char *path); /* points into `path` */
int length_without_extension(const char *path);
