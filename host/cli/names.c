#include "names.h"

#include "console.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void *zeroed(size_t count, size_t size) {
    void *block = calloc(count, size);
    if (!block) {
        say("out of memory");
        exit(FLOQSCAN_FAILED);
    }
    return block;
}

char *formatted(const char *format, ...) {
    va_list values;
    va_start(values, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, values) + 1;
    va_end(values);
    char *text = zeroed(size, 1);
    va_start(values, format);
    vsnprintf(text, size, format, values);
    va_end(values);
    return text;
}

const char *without_folder(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

int length_without_extension(const char *path) {
    const char *name = without_folder(path), *dot = strrchr(name, '.');
    return dot && dot != name ? (int)(dot - path) : (int)strlen(path);
}
