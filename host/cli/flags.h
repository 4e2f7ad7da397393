/* Every flag of every command. A flag means the same wherever it is accepted. */
#pragma once

#include <stddef.h>

typedef enum {
    FLAG_SET,
    FLAG_VARY,
    FLAG_COMPUTE,
    FLAG_SAMPLES,
    FLAG_SEED,
    FLAG_ELASTICITIES,
    FLAG_UNTIL,
    FLAG_EVERY,
    FLAG_SHOW,
    FLAG_AT,
    FLAG_CONTOUR,
    FLAG_RANGE,
    FLAG_TITLE,
    FLAG_LABEL,
    FLAG_OUTPUT,
    FLAG_FORCE,
    FLAG_PLOT,
    FLAG_NO_PLOT,
    FLAG_JSON,
    FLAG_TOL,
    FLAG_DEVICE,
    FLAG_PRECISION,
    FLAG_DRY_RUN,
    FLAG_QUIET,
    FLAG_RESUME,
    FLAG_SHARD,
    FLAG_BENCH,
    FLAG_HELP,
    FLAG_VERSION,
    FLAG_COUNT
} FlagId;

typedef unsigned FlagSet;
#define FLAG(name) (1U << FLAG_##name)

typedef struct {
    const char *name;       /* with its dashes */
    const char *short_name; /* may be null */
    const char *value;      /* its name in the help; null for a switch */
    const char *about;
} Flag;

extern const Flag flags[FLAG_COUNT];

/* The flag that a word such as "-o" or "--tol=1e-6" names, or FLAG_COUNT. */
FlagId flag_find(const char *word);

/* The library calls an option by its flag's name, without the dashes. */
const char *flag_option(FlagId id);
