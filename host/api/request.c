/* The public calls that say what to compute. */
#include "api/session.h"

#include "scan/scan.h"

/* A null scan is one that failed to load, and the session keeps what it had. */
static floqscan_code take_scan(floqscan *session, Scan *scan) {
    if (scan) {
        scan_free(session->scan);
        session->scan = scan;
    }
    return session_code(session, scan != NULL);
}

floqscan_code floqscan_load(floqscan *session, const char *source) {
    return take_scan(session, scan_load(source, &session->error));
}

floqscan_code floqscan_load_text(floqscan *session, const char *text, const char *path) {
    return take_scan(session, scan_from_text(text, path, &session->error));
}

floqscan_code floqscan_set(floqscan *session, const char *assignment) {
    return session_code(session, session_is_loaded(session) &&
                                     scan_set(session->scan, assignment, &session->error));
}

floqscan_code floqscan_vary(floqscan *session, const char *axis) {
    return session_code(session, session_is_loaded(session) &&
                                     scan_vary(session->scan, axis, &session->error));
}

floqscan_code floqscan_compute(floqscan *session, const char *output) {
    return session_code(session, session_is_loaded(session) &&
                                     scan_compute(session->scan, output, &session->error));
}

floqscan_code floqscan_option(floqscan *session, const char *name, const char *value) {
    return session_code(session, session_is_loaded(session) &&
                                     scan_option(session->scan, name, value, &session->error));
}

floqscan_code floqscan_points(floqscan *session, const char *const *names, size_t count,
                              const double *columns, size_t rows) {
    PointTable table = {names, count, columns, rows};
    return session_code(session, session_is_loaded(session) &&
                                     scan_points(session->scan, &table, &session->error));
}

floqscan_code floqscan_study(floqscan *session, const char *text) {
    return session_code(session, session_is_loaded(session) &&
                                     scan_study(session->scan, text, &session->error));
}
