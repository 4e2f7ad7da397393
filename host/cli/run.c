#include "arguments.h"
#include "console.h"
#include "interrupt.h"
#include "names.h"
#include "progress.h"
#include "request.h"

#include <signal.h>
#include <stdlib.h>

static int on_progress(size_t done, size_t total, void *progress) {
    if (progress)
        progress_update(progress, done, total);
    return interrupt_status();
}

static char *result_path(const Arguments *arguments) {
    const char *given = flag_value(arguments, FLAG_OUTPUT);
    const char *source = without_folder(arguments->operands[0]);
    return given ? formatted("%s", given)
                 : formatted("%.*s.h5", length_without_extension(source), source);
}

/* The summary is held back until the bar is gone, since both may go to one terminal. */
static floqscan_code compute(floqscan *session, const char *path, bool replace, bool quiet) {
    char *summary = NULL;
    size_t length = 0;
    FILE *report = quiet ? NULL : open_memstream(&summary, &length);
    Progress progress = {0};
    floqscan_on_progress(session, on_progress, quiet ? NULL : &progress);
    floqscan_code code = floqscan_run(session, path, replace ? FLOQSCAN_REPLACE : 0, report);
    floqscan_on_progress(session, NULL, NULL);
    status_erase();
    if (report && fclose(report) == 0)
        fputs(summary, stdout);
    free(summary);
    if (code != FLOQSCAN_STOPPED)
        return explained(session, code);
    say("interrupted; %s was not written", path);
    return code;
}

static floqscan_code draw(floqscan *session, const char *path, bool quiet) {
    floqscan_code code = floqscan_plot_all(session, path, quiet ? NULL : stdout);
    if (code == FLOQSCAN_DONE && !quiet && shows_colour(stdout))
        code = floqscan_preview(session, path, terminal_columns(stdout), stdout);
    if (code == FLOQSCAN_DONE)
        return code;
    say("%s is complete, but drawing it failed: %s", path, floqscan_message(session));
    return FLOQSCAN_FAILED; /* bad input would promise that nothing was written */
}

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    floqscan_code code = request_load(session, arguments);
    if (code != FLOQSCAN_DONE)
        return code;
    if (flag_value(arguments, FLAG_DRY_RUN))
        return explained(session, floqscan_estimate(session, stdout));
    interrupt_defer();
    signal(SIGPIPE, SIG_IGN); /* losing the reader of the progress must not lose the run */
    bool quiet = flag_value(arguments, FLAG_QUIET);
    char *path = result_path(arguments);
    code = compute(session, path, flag_value(arguments, FLAG_FORCE), quiet);
    if (code == FLOQSCAN_DONE && !flag_value(arguments, FLAG_NO_PLOT) && !interrupt_status())
        code = draw(session, path, quiet);
    free(path);
    return code;
}

const Command run_command = {
    .name = "run",
    .usage = "run SCAN|MODEL [FLAGS]",
    .summary = "compute outputs over a grid, a list or a study, into an HDF5 file",
    .details = "Computes the outputs at every point, writes them to an HDF5 file and draws a\n"
               "PNG of each beside it. Takes a scan file, a model file, a shipped model or an\n"
               "earlier result. Without -o, NAME or NAME.yaml gives NAME.h5 in this folder.\n"
               "--set, --vary and --compute may be repeated, and override the scan file.\n\n"
               "  floqscan run seir-seasonal --vary e=0:1:256 --vary c=10:365:256:log \\\n"
               "      --compute R0 -o map.h5\n",
    .required = "a scan or a model",
    .most_operands = 1,
    .flags = FLAG(SET) | FLAG(VARY) | FLAG(COMPUTE) | FLAG(OUTPUT) | FLAG(FORCE) | FLAG(NO_PLOT) |
             FLAG(TOL) | FLAG(DEVICE) | FLAG(PRECISION) | FLAG(DRY_RUN) | FLAG(QUIET) |
             FLAG(SAMPLES) | FLAG(SEED) | FLAG(RESUME) | FLAG(SHARD),
    .perform = perform,
};
