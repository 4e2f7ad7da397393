/* Where a command's CSV goes: stdout, or the file of -o, which appears only when it is whole. */
#pragma once

#include "command.h"

typedef struct {
    FILE *stream;
    const char *name;         /* as the user gave it */
    char *target, *temporary; /* null when the stream is the destination itself */
    bool replace;
} Destination;

/* Both explain their own failure. Close only what was opened; the file is kept if `code`, the
 * outcome of writing it, is FLOQSCAN_DONE. */
floqscan_code destination_open(Destination *destination, const Arguments *arguments);
floqscan_code destination_close(Destination *destination, floqscan_code code);
