/* A bifurcation diagram, or panels of them: a dot for each element of a vector, over one axis. */
#pragma once

#include "plot/view.h"
#include "store/reader.h"

bool diagram_render(Arena *arena, Reader *reader, const View *view, const char *path, Error *error);
