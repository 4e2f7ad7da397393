#include "flags.h"

#include <stdbool.h>
#include <string.h>

const Flag flags[FLAG_COUNT] = {
    [FLAG_SET] = {"--set", NULL, "NAME=VALUE", "give a parameter a value, such as b=1/7"},
    [FLAG_VARY] = {"--vary", NULL, "NAME=AXIS", "add an axis: FROM:TO:POINTS[:log] or V1,V2,..."},
    [FLAG_COMPUTE] = {"--compute", NULL, "[NAME=]EXPR", "an output, such as R0 or z=final_size"},
    [FLAG_SAMPLES] = {"--samples", NULL, "N", "the size of the scan file's study"},
    [FLAG_SEED] = {"--seed", NULL, "N", "the seed of that study"},
    [FLAG_ELASTICITIES] = {"--elasticities", NULL, NULL, "also rank the parameters by elasticity"},
    [FLAG_UNTIL] = {"--until", NULL, "T", "the last date"},
    [FLAG_EVERY] = {"--every", NULL, "DT", "the time between rows"},
    [FLAG_SHOW] = {"--show", NULL, "VIEW", "of a study: indices, factors, convergence, ..."},
    [FLAG_AT] = {"--at", NULL, "AXIS=VALUE", "hold an axis at its point nearest to VALUE"},
    [FLAG_CONTOUR] = {"--contour", NULL, "LEVEL", "draw this level, or OUTPUT=LEVEL, or none"},
    [FLAG_RANGE] = {"--range", NULL, "LOW:HIGH", "the ends of the scale of values"},
    [FLAG_TITLE] = {"--title", NULL, "TEXT", "replace the title and formula; may be empty"},
    [FLAG_LABEL] = {"--label", NULL, "NAME=TEXT", "replace the label of an axis or the output"},
    [FLAG_OUTPUT] = {"--output", "-o", "FILE", "the file to write"},
    [FLAG_FORCE] = {"--force", NULL, NULL, "replace that file if it exists"},
    [FLAG_PLOT] = {"--plot", NULL, "FILE", "also draw them in a .png, .svg or .pdf"},
    [FLAG_NO_PLOT] = {"--no-plot", NULL, NULL, "draw no pictures and no preview"},
    [FLAG_JSON] = {"--json", NULL, NULL, "print JSON, with every digit"},
    [FLAG_TOL] = {"--tol", NULL, "X", "relative accuracy of the results (default 1e-8)"},
    [FLAG_DEVICE] = {"--device", NULL, "DEVICE",
                     "cpu, gpu, all, or a number from 'floqscan devices'"},
    [FLAG_PRECISION] = {"--precision", NULL, "KIND",
                        "double (the default), or single for weak GPUs"},
    [FLAG_DRY_RUN] = {"--dry-run", NULL, NULL, "only print the points, bytes and estimated time"},
    [FLAG_QUIET] = {"--quiet", NULL, NULL, "print only warnings and errors"},
    [FLAG_RESUME] = {"--resume", NULL, NULL,
                     "finish a run that was stopped, if nothing has changed"},
    [FLAG_SHARD] = {"--shard", NULL, "I/N", "compute part I of N, from 0, for merge"},
    [FLAG_BENCH] = {"--bench", NULL, NULL, "test each device on known answers, and time it"},
    [FLAG_HELP] = {"--help", "-h", NULL, "show this help"},
    [FLAG_VERSION] = {"--version", NULL, NULL, "show the version"},
};

static bool is_named(const char *word, const char *name) {
    size_t length = strcspn(word, "=");
    return name && strlen(name) == length && strncmp(word, name, length) == 0;
}

FlagId flag_find(const char *word) {
    FlagId id = 0;
    while (id < FLAG_COUNT && !is_named(word, flags[id].name) &&
           !is_named(word, flags[id].short_name))
        id++;
    return id;
}

const char *flag_option(FlagId id) {
    return flags[id].name + strlen("--");
}
