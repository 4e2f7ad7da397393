#include "help.h"

enum { ABOUT_COLUMN = 25 };

static void print_overview(void) {
    puts("floqscan maps R0, Floquet multipliers and final size over the parameters of\n"
         "seasonal epidemic models.\n\n"
         "usage: floqscan COMMAND [ARGUMENTS] [FLAGS]\n\n"
         "commands:");
    for (const Command *const *command = commands; *command; command++)
        printf("  %-10s%s\n", (*command)->name, (*command)->summary);
    puts("\nexamples:\n"
         "  floqscan run resonance\n"
         "  floqscan eval sir-seasonal --set e=0.3 --compute R0 --compute final_size\n"
         "  floqscan run seir-seasonal --vary e=0:1:256 --vary c=10:365:256:log --compute R0\n\n"
         "'floqscan COMMAND --help' describes a command; 'floqscan --version' gives the version.");
}

static void print_flag(const Flag *flag) {
    int width = printf("  ");
    if (flag->short_name)
        width += printf("%s, ", flag->short_name);
    width += printf("%s %s", flag->name, flag->value ? flag->value : "");
    printf("%*s%s\n", ABOUT_COLUMN - width, "", flag->about);
}

void help_print(const Command *command) {
    if (!command) {
        print_overview();
        return;
    }
    printf("usage: floqscan %s\n\n%s\nflags:\n", command->usage, command->details);
    for (FlagId id = 0; id < FLAG_COUNT; id++)
        if ((command->flags | FLAG(HELP)) >> id & 1)
            print_flag(&flags[id]);
}

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    (void)session;
    const char *name = arguments->operands[0];
    const Command *command = name ? command_find(name) : NULL;
    if (name && !command)
        return FLOQSCAN_BAD_INPUT;
    help_print(command);
    return FLOQSCAN_DONE;
}

const Command help_command = {
    .name = "help",
    .usage = "help [COMMAND]",
    .summary = "describe a command",
    .details = "Lists the commands, or describes the one named.\n",
    .most_operands = 1,
    .perform = perform,
};
