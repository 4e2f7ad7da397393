/* Sending text to a caller's stream. */
#pragma once

#include "base/text.h"

#include <stdio.h>

/* Writes and flushes the text, and empties it either way. `what` names it in an error. */
bool stream_send(FILE *stream, Text *text, const char *what, Error *error);
