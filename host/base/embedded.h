/* Files compiled into the library by cmake/embed.cmake. Each table ends with a null name. */
#pragma once

#include "base/memory.h"

typedef struct {
    const char *name, *text;
} EmbeddedFile;

extern const EmbeddedFile embedded_kernels[], embedded_models[], embedded_scans[], embedded_data[];

const char *embedded_text(const EmbeddedFile *files, const char *name); /* null if absent */
void embedded_add_names(Arena *arena, const EmbeddedFile *files, NameList *names);
