/* The public calls that read a result file. */
#include "api/session.h"

#include "plot/plot.h"
#include "scan/tasks.h"
#include "store/report.h"

static floqscan_code finish(floqscan *session, Reader *reader, bool succeeded) {
    reader_close(reader);
    return session_code(session, succeeded);
}

floqscan_code floqscan_info(floqscan *session, const char *result, FILE *report) {
    Reader *reader = open_result(result, &session->notes, &session->error);
    return finish(session, reader, reader && report_info(reader, report, &session->error));
}

floqscan_code floqscan_export(floqscan *session, const char *result, FILE *csv) {
    Reader *reader = open_result(result, &session->notes, &session->error);
    return finish(session, reader, reader && report_csv(reader, csv, &session->error));
}

floqscan_code floqscan_plot(floqscan *session, const char *result, const char *output,
                            const char *picture, const char *const *options) {
    Reader *reader = open_result(result, &session->notes, &session->error);
    return finish(session, reader,
                  reader && plot_output(reader, output, picture, options, &session->error));
}

floqscan_code floqscan_plot_all(floqscan *session, const char *result, FILE *report) {
    Reader *reader = open_result(result, &session->notes, &session->error);
    return finish(session, reader, reader && plot_all(reader, result, report, &session->error));
}

floqscan_code floqscan_preview(floqscan *session, const char *result, int columns, FILE *terminal) {
    Reader *reader = open_result(result, &session->notes, &session->error);
    return finish(session, reader,
                  reader && plot_preview(reader, columns, terminal, &session->error));
}
