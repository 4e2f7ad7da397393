/* The indices of a study whose points are all stored. */
#pragma once

#include "scan/job.h"
#include "store/writer.h"

/* Reading the values back makes the indices the same however the points were shared out. */
bool store_indices(const Job *job, Writer *writer, Error *error);
