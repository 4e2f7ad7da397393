#include "command.h"

#include "console.h"
#include "nearest.h"

#include <string.h>

const Command *const commands[] = {&run_command,
                                   &eval_command,
                                   &simulate_command,
                                   &check_command,
                                   &plot_command,
                                   &info_command,
                                   &export_command,
                                   &merge_command,
                                   &models_command,
                                   &scans_command,
                                   &devices_command,
                                   &help_command,
                                   NULL};

const Command *command_find(const char *name) {
    Nearest nearest = {.word = name, .length = strlen(name)};
    for (const Command *const *command = commands; *command; command++) {
        if (strcmp(name, (*command)->name) == 0)
            return *command;
        nearest_offer(&nearest, (*command)->name);
    }
    if (nearest.name)
        say("unknown command '%s'; did you mean '%s'?", name, nearest.name);
    else
        say("unknown command '%s'; 'floqscan --help' lists the commands", name);
    return NULL;
}
