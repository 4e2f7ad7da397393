/* Whether a result will fit on its disk. */
#pragma once

#include "store/layout.h"

double layout_bytes(const Layout *layout); /* of the file, roughly */
/* For a file of so many bytes, and others `besides` it. */
bool check_room(const char *path, double bytes, double besides, Error *error);
