/* Messages on stderr, which share it with a status line that is redrawn in place. */
#pragma once

#include "floqscan.h"

#include <stdbool.h>

void say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Says why a call failed, if it did, and passes its code on. */
floqscan_code explained(const floqscan *session, floqscan_code code);

void status_show(const char *text);
void status_erase(void); /* harmless if none is shown */

bool is_terminal(FILE *stream); /* one that understands escape sequences */
bool shows_colour(FILE *stream);
int terminal_columns(FILE *stream);
