/* Indices with their intervals, at each size of the record. */
#pragma once

#include "study/estimator.h"

bool jackknife_indices(Estimation *estimation, const Estimator *estimator, Indices *indices,
                       Error *error);
