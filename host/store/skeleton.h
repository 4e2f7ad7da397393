/* Everything in a new result file but the values: datasets, dimension scales and attributes. */
#pragma once

#include "store/format.h"

/* Writes the axes and creates the datasets of each output, which the caller closes. */
bool skeleton_build(hid_t file, const Layout *layout, OutputDatasets *outputs);

bool skeleton_put_provenance(hid_t file, const Layout *layout, const Audit *audit);
