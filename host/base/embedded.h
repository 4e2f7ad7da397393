/* Files compiled into the library by cmake/embed.cmake. Each table ends with a null name. */
#pragma once

typedef struct {
    const char *name, *text;
} EmbeddedFile;

extern const EmbeddedFile embedded_kernels[], embedded_models[], embedded_data[];

const char *embedded_text(const EmbeddedFile *files, const char *name); /* null if absent */
