/* Reading the command line. */
#pragma once

#include "command.h"

/* `words` is ended by null. Explains a failure on stderr. Free `given` either way. */
bool arguments_read(Arguments *arguments, char *const *words);

/* What the flag was last given, or null. */
const char *flag_value(const Arguments *arguments, FlagId id);
