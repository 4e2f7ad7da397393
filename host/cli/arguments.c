#include "arguments.h"

#include "console.h"
#include "names.h"
#include "nearest.h"

#include <string.h>

static const FlagSet always_accepted = FLAG(HELP) | FLAG(VERSION);

const char *flag_value(const Arguments *arguments, FlagId id) {
    for (int i = arguments->given_count - 1; i >= 0; i--)
        if (arguments->given[i].id == id)
            return arguments->given[i].value;
    return NULL;
}

static bool is_flag(const char *word) {
    return word[0] == '-' && word[1];
}

/* A value may start with a dash, as in `--contour -1`, but not be the next flag. */
static bool has_value_after(char *const *word) {
    FlagId id = flag_find(*word);
    return id != FLAG_COUNT && flags[id].value && !strchr(*word, '=') && word[1] &&
           strncmp(word[1], "--", 2) != 0 && flag_find(word[1]) == FLAG_COUNT;
}

/* Flags may come before it, and which of them are valid depends on it. */
static char *const *find_command_word(char *const *word) {
    while (*word && is_flag(*word))
        word += has_value_after(word) ? 2 : 1;
    return word;
}

static void refuse_flag(const Command *command, FlagSet accepted, const char *word) {
    Nearest nearest = {.word = word, .length = strcspn(word, "=")};
    for (FlagId id = 0; id < FLAG_COUNT; id++)
        if (accepted >> id & 1)
            nearest_offer(&nearest, flags[id].name);
    int length = (int)nearest.length;
    if (!command && flag_find(word) != FLAG_COUNT)
        say("%.*s needs a command; 'floqscan --help' lists them", length, word);
    else if (nearest.name && flag_find(word) == FLAG_COUNT)
        say("unknown flag '%.*s'; did you mean '%s'?", length, word, nearest.name);
    else if (command)
        say("%s has no flag '%.*s'; 'floqscan %s --help' lists its flags", command->name, length,
            word, command->name);
    else
        say("unknown flag '%.*s'; see 'floqscan --help'", length, word);
}

static bool check_flag(const Flag *flag, const char *value) {
    bool may_be_empty = flag == &flags[FLAG_TITLE];
    if (flag->value && (!value || (!*value && !may_be_empty)))
        say("%s needs a value: %s %s", flag->name, flag->name, flag->value);
    else if (!flag->value && value)
        say("%s takes no value", flag->name);
    else
        return true;
    return false;
}

static bool take_flag(Arguments *arguments, char *const *word) {
    FlagSet accepted = always_accepted | (arguments->command ? arguments->command->flags : 0);
    FlagId id = flag_find(*word);
    if (!(accepted >> id & 1)) {
        refuse_flag(arguments->command, accepted, *word);
        return false;
    }
    const char *equals = strchr(*word, '=');
    const char *value = equals ? equals + 1 : has_value_after(word) ? word[1] : NULL;
    arguments->given[arguments->given_count++] = (GivenFlag){id, value ? value : ""};
    return check_flag(&flags[id], value);
}

static bool take_operand(Arguments *arguments, const Command *command, const char *word) {
    if (arguments->operand_count < command->most_operands) {
        arguments->operands[arguments->operand_count++] = word;
        return true;
    }
    say("unexpected argument '%s'\nusage: floqscan %s", word, command->usage);
    return false;
}

static bool is_complete(const Arguments *arguments) {
    const Command *command = arguments->command;
    if (!command || !command->required || arguments->operands[0] ||
        flag_value(arguments, FLAG_HELP) || flag_value(arguments, FLAG_VERSION))
        return true;
    say("%s needs %s\nusage: floqscan %s", command->name, command->required, command->usage);
    return false;
}

static bool take_words(Arguments *arguments, char *const *word, char *const *command_word) {
    const Command *command = arguments->command;
    for (bool flags_ended = false; *word; word++) {
        if (!flags_ended && strcmp(*word, "--") == 0) {
            flags_ended = true;
        } else if (!flags_ended && is_flag(*word)) {
            if (!take_flag(arguments, word))
                return false;
            word += has_value_after(word);
        } else if (command && word != command_word && !take_operand(arguments, command, *word)) {
            return false;
        }
    }
    return true;
}

bool arguments_read(Arguments *arguments, char *const *words) {
    size_t count = 0;
    while (words[count])
        count++;
    *arguments = (Arguments){.operands = zeroed(count + 2, sizeof(char *)),
                             .given = zeroed(count + 1, sizeof(GivenFlag))};
    char *const *command_word = find_command_word(words);
    if (*command_word) {
        arguments->command = command_find(*command_word);
        if (!arguments->command)
            return false;
    }
    return take_words(arguments, words, command_word) && is_complete(arguments);
}
