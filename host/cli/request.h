/* Saying what to compute, for the commands that take a model or a scan. */
#pragma once

#include "command.h"

/* Loads the first operand, then applies the flags in their order. Explains a failure. */
floqscan_code request_load(floqscan *session, const Arguments *arguments);
