/* Recognising mean + cosine*cos(frequency*t) + sine*sin(frequency*t), however it is written. */
#pragma once

#include "expr/graph.h"

typedef struct {
    Node mean, cosine, sine;
    Node frequency; /* ZERO for a constant */
    Node amplitude; /* up to its sign, if that is evident; else NO_NODE */
} Wave;

bool is_linear_in_time(Graph *graph, Node node);

bool as_wave(Graph *graph, Node node, Wave *wave);
Node wave_amplitude(Graph *graph, const Wave *wave);
