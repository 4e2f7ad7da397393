#include "watch.h"

#include "arguments.h"
#include "console.h"
#include "interrupt.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

static int on_progress(size_t done, size_t total, void *progress) {
    if (progress)
        progress_update(progress, done, total);
    return interrupt_status();
}

/* The summary is held back until the bar is gone, since both may go to one terminal. */
FILE *watch_begin(Watch *watch, floqscan *session, const Arguments *arguments) {
    *watch = (Watch){.session = session,
                     .is_quiet = flag_value(arguments, FLAG_QUIET),
                     .draws = !flag_value(arguments, FLAG_NO_PLOT)};
    interrupt_defer();
    signal(SIGPIPE, SIG_IGN); /* losing the reader of the progress must not lose the run */
    floqscan_on_progress(session, on_progress, watch->is_quiet ? NULL : &watch->progress);
    watch->report = watch->is_quiet ? NULL : open_memstream(&watch->summary, &watch->length);
    return watch->report;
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

floqscan_code watch_end(Watch *watch, const char *path, floqscan_code code) {
    floqscan *session = watch->session;
    floqscan_on_progress(session, NULL, NULL);
    status_erase();
    if (watch->report && fclose(watch->report) == 0)
        fputs(watch->summary, stdout);
    free(watch->summary);
    if (floqscan_rank(session) > 0) /* the leading rank says it all */
        return code;
    if (code == FLOQSCAN_STOPPED) {
        const char *advice = strchr(floqscan_message(session), '\n');
        say("interrupted; %s was not written%s", path, advice ? advice : "");
        return code;
    }
    if (code == FLOQSCAN_DONE && watch->draws && !interrupt_status())
        return draw(session, path, watch->is_quiet);
    return explained(session, code);
}
