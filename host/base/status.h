/* Why a value is missing. The numbers are stored in result files, and kernels get them too. */
#pragma once

typedef enum {
    STATUS_OK,
    STATUS_UNDEFINED,
    STATUS_NOT_CONVERGED,
    STATUS_ILL_CONDITIONED,
    STATUS_STEP_LIMIT,
    STATUS_INVALID,
    STATUS_NOT_COMPUTED,
    STATUS_COUNT
} Status;

const char *status_name(Status status);
