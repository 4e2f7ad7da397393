/* The commands, and a command line once it is understood. */
#pragma once

#include "flags.h"
#include "floqscan.h"

#include <stdbool.h>

enum { ANY_NUMBER = 1 << 30 };

typedef struct {
    FlagId id;
    const char *value; /* empty for a switch */
} GivenFlag;

typedef struct {
    const struct Command *command; /* null if none was named */
    const char **operands;         /* null beyond the last */
    int operand_count;
    GivenFlag *given; /* in order */
    int given_count;
} Arguments;

typedef struct Command {
    const char *name, *usage, *summary;
    const char *details;  /* for its help: whole lines */
    const char *required; /* what the first operand is; null if it may be left out */
    int most_operands;
    FlagSet flags;
    /* Explains its own failure on stderr. */
    floqscan_code (*perform)(floqscan *session, const Arguments *arguments);
} Command;

extern const Command run_command, eval_command, simulate_command, check_command, plot_command,
    info_command, export_command, merge_command, models_command, scans_command, devices_command,
    help_command;

extern const Command *const commands[]; /* ended by null */

/* Explains on stderr, and returns null, if there is no such command. */
const Command *command_find(const char *name);
