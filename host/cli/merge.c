#include "arguments.h"
#include "console.h"
#include "watch.h"

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    const char *path = flag_value(arguments, FLAG_OUTPUT);
    if (!path) {
        say("merge needs -o with the name of the result\nusage: floqscan %s", merge_command.usage);
        return FLOQSCAN_BAD_INPUT;
    }
    Watch watch;
    FILE *report = watch_begin(&watch, session, arguments);
    floqscan_code code =
        floqscan_merge(session, arguments->operands, (size_t)arguments->operand_count, path,
                       flag_value(arguments, FLAG_FORCE) ? FLOQSCAN_REPLACE : 0, report);
    return watch_end(&watch, path, code);
}

const Command merge_command = {
    .name = "merge",
    .usage = "merge SHARD.h5... -o FILE.h5 [FLAGS]",
    .summary = "join the shards of a scan into one result",
    .details = "Joins the files that 'run --shard I/N' wrote, given in any order, into the\n"
               "result of the whole scan, and draws it. Missing, repeated and foreign shards\n"
               "are refused.\n\n"
               "  floqscan merge map.shard-*.h5 -o map.h5\n",
    .required = "the shards",
    .most_operands = ANY_NUMBER,
    .flags = FLAG(OUTPUT) | FLAG(FORCE) | FLAG(NO_PLOT) | FLAG(QUIET),
    .perform = perform,
};
