#include "console.h"
#include "destination.h"

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    Destination csv;
    floqscan_code code = destination_open(&csv, arguments);
    if (code != FLOQSCAN_DONE)
        return code;
    code = floqscan_export(session, arguments->operands[0], csv.stream);
    return destination_close(&csv, explained(session, code));
}

const Command export_command = {
    .name = "export",
    .usage = "export FILE.h5 [FLAGS]",
    .summary = "write a result as CSV",
    .details = "Writes one row per point, with the axes, the outputs and their statuses, to\n"
               "standard output unless -o is given.\n",
    .required = "a result file",
    .most_operands = 1,
    .flags = FLAG(OUTPUT) | FLAG(FORCE),
    .perform = perform,
};
