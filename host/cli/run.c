#include "arguments.h"
#include "console.h"
#include "names.h"
#include "request.h"
#include "watch.h"

#include <stdlib.h>
#include <string.h>

static bool is_journal(const char *path) {
    return strcmp(path + length_without_extension(path), ".journal") == 0;
}

/* A journal stands for its own result, and each shard gets a name of its own. */
static char *result_path(const Arguments *arguments) {
    const char *given = flag_value(arguments, FLAG_OUTPUT),
               *shard = flag_value(arguments, FLAG_SHARD);
    const char *whole = arguments->operands[0], *source = without_folder(whole);
    int stem = length_without_extension(source);
    if (given)
        return formatted("%s", given);
    if (is_journal(source))
        return formatted("%.*s", length_without_extension(whole), whole);
    if (shard)
        return formatted("%.*s.shard-%lu-of-%s.h5", stem, source, strtoul(shard, NULL, 10),
                         strchr(shard, '/') + 1);
    return formatted("%.*s.h5", stem, source);
}

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    floqscan_code code = request_load(session, arguments);
    if (code != FLOQSCAN_DONE)
        return code;
    if (flag_value(arguments, FLAG_DRY_RUN))
        return explained(session, floqscan_estimate(session, stdout));
    bool goes_on = is_journal(arguments->operands[0]);
    if (goes_on && flag_value(arguments, FLAG_OUTPUT)) {
        say("a journal finishes its own result, so it takes no -o; rename it to FILE.h5.journal");
        return FLOQSCAN_BAD_INPUT;
    }
    unsigned how = FLOQSCAN_MPI | (flag_value(arguments, FLAG_FORCE) ? FLOQSCAN_REPLACE : 0U) |
                   (goes_on || flag_value(arguments, FLAG_RESUME) ? FLOQSCAN_RESUME : 0U);
    char *path = result_path(arguments);
    Watch watch;
    code = watch_end(&watch, path,
                     floqscan_run(session, path, how, watch_begin(&watch, session, arguments)));
    free(path);
    return code;
}

const Command run_command = {
    .name = "run",
    .usage = "run SCAN|MODEL [FLAGS]",
    .summary = "compute outputs over a grid, a list or a study, into an HDF5 file",
    .details = "Computes the outputs at every point, writes them to an HDF5 file and draws a\n"
               "PNG of each beside it. Takes a scan file, a model file, the name of a shipped\n"
               "one, or an earlier result. Without -o, NAME or NAME.yaml gives NAME.h5 here.\n"
               "--set, --vary and --compute may be repeated, and override the scan file.\n"
               "Finished points are kept in FILE.journal until the run is over. Under mpirun,\n"
               "the ranks share the work.\n\n"
               "  floqscan run seir-seasonal --vary e=0:1:256 --vary c=10:365:256:log \\\n"
               "      --compute R0 -o map.h5\n",
    .required = "a scan or a model",
    .most_operands = 1,
    .flags = FLAG(SET) | FLAG(VARY) | FLAG(COMPUTE) | FLAG(OUTPUT) | FLAG(FORCE) | FLAG(NO_PLOT) |
             FLAG(TOL) | FLAG(DEVICE) | FLAG(PRECISION) | FLAG(DRY_RUN) | FLAG(QUIET) |
             FLAG(SAMPLES) | FLAG(SEED) | FLAG(RESUME) | FLAG(SHARD),
    .perform = perform,
};
