#pragma once

#include "command.h"

/* The help of one command, or for null the list of them all. */
void help_print(const Command *command);
