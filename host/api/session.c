/* The public calls that make a session. */
#include "api/session.h"

#include "base/status.h"
#include "device/device.h"
#include "scan/scan.h"

#include <stdlib.h>

const char *floqscan_version(void) {
    return FLOQSCAN_VERSION;
}

const char *floqscan_status_name(floqscan_status status) {
    return status_name((Status)status);
}

floqscan *floqscan_new(void) {
    return allocate(1, sizeof(floqscan));
}

void floqscan_free(floqscan *session) {
    if (!session)
        return;
    device_close(session->device);
    scan_free(session->scan);
    arena_free(&session->value_arena);
    free(session);
}

const char *floqscan_message(const floqscan *session) {
    return session->error.message;
}

void floqscan_on_note(floqscan *session, void (*callback)(const char *text, void *user),
                      void *user) {
    session->notes = (Notes){callback, user};
}

void floqscan_on_progress(floqscan *session, int (*callback)(size_t done, size_t total, void *user),
                          void *user) {
    session->on_progress = callback;
    session->progress_user = user;
}

Bench session_bench(floqscan *session) {
    return (Bench){&session->device, session->on_progress, session->progress_user,
                   &session->notes,  &session->error,      NULL};
}

bool session_is_loaded(floqscan *session) {
    return session->scan || FAIL_INPUT(&session->error, "no model is loaded");
}

bool session_write(floqscan *session, Text *text, FILE *stream, bool succeeded) {
    bool written = !succeeded || !stream || fputs(text_string(text), stream) >= 0;
    text_free(text);
    return succeeded && (written || FAIL_SYSTEM(&session->error, "cannot write the report"));
}
