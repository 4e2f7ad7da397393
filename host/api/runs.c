/* The public calls that work on a whole scan. */
#include "api/session.h"

#include "scan/tasks.h"

floqscan_code floqscan_run(floqscan *session, const char *path, unsigned flags, FILE *report) {
    Bench bench = session_bench(session);
    Text summary = {0};
    Order order = {
        {path, flags & FLOQSCAN_REPLACE, flags & FLOQSCAN_RESUME}, flags & FLOQSCAN_MPI, 0};
    bool done = session_is_loaded(session) && run_scan(session->scan, &bench, &order, &summary);
    session->rank = order.rank;
    return session_code(session, session_write(session, &summary, report, done));
}

int floqscan_rank(const floqscan *session) {
    return session->rank;
}

floqscan_code floqscan_merge(floqscan *session, const char *const *shards, size_t count,
                             const char *path, unsigned flags, FILE *report) {
    Bench bench = session_bench(session);
    Text summary = {0};
    bool done = merge_shards(shards, count, &bench,
                             &(Target){path, flags & FLOQSCAN_REPLACE, false}, &summary);
    return session_code(session, session_write(session, &summary, report, done));
}

static floqscan_code write_report(floqscan *session,
                                  bool (*task)(const Scan *, const Bench *, Text *), FILE *report) {
    Bench bench = session_bench(session);
    Text text = {0};
    bool done = session_is_loaded(session) && task(session->scan, &bench, &text);
    return session_code(session, session_write(session, &text, report, done));
}

floqscan_code floqscan_estimate(floqscan *session, FILE *report) {
    return write_report(session, estimate_scan, report);
}

floqscan_code floqscan_check(floqscan *session, FILE *report) {
    return write_report(session, check_scan, report);
}
