/* The generated part of kernels/events.cl. */
#pragma once

#include "analysis/plan.h"

typedef struct {
    IntList events, variables;
    NodeList values; /* in the variables; more may follow those of the settings */
} Settings;

void add_setting(Graph *graph, Settings *settings, int event, int variable, Node value);

/* Defines the dates from `origin` on, and jumps(). With no values, the run has no events. */
void add_events(Program *program, Model *model, Node origin, const Settings *settings);
