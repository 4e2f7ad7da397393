/* The inside of the public handle. */
#pragma once

#include "floqscan.h"

#include "base/error.h"
#include "base/text.h"
#include "scan/engine.h"

struct floqscan {
    Error error;
    Notes notes;
    int (*on_progress)(size_t done, size_t total, void *user);
    void *progress_user;
    struct Scan *scan;
    struct Device *device;
    int rank;
    Arena value_arena;
    LIST(floqscan_value) values;
};

/* The public code for a call that succeeded, or that left its reason in the session. */
static inline floqscan_code session_code(const floqscan *session, bool succeeded) {
    if (succeeded)
        return FLOQSCAN_DONE;
    if (session->error.kind == ERROR_STOPPED)
        return FLOQSCAN_STOPPED;
    return session->error.kind == ERROR_INPUT ? FLOQSCAN_BAD_INPUT : FLOQSCAN_FAILED;
}

bool session_is_loaded(floqscan *session);
Bench session_bench(floqscan *session);

/* Frees the text, after writing it if the call `succeeded` and there is a stream. */
bool session_write(floqscan *session, Text *text, FILE *stream, bool succeeded);
