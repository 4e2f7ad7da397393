/* Printing the outputs of floqscan_evaluate() on stdout. */
#pragma once

#include "floqscan.h"

void values_print_table(const floqscan *session);
void values_print_json(const floqscan *session);
