#include "command.h"
#include "console.h"

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    return explained(session, floqscan_info(session, arguments->operands[0], stdout));
}

const Command info_command = {
    .name = "info",
    .usage = "info FILE.h5",
    .summary = "summarise a result",
    .details = "Prints the axes of a result, the range and status counts of each output, and\n"
               "how it was computed.\n",
    .required = "a result file",
    .most_operands = 1,
    .perform = perform,
};
