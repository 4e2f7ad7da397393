#include "command.h"
#include "console.h"

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    return explained(session, floqscan_scans(session, arguments->operands[0], stdout));
}

const Command scans_command = {
    .name = "scans",
    .usage = "scans [NAME]",
    .summary = "list the shipped scans, or print one",
    .details = "Lists the shipped scans. With a name, prints that scan's file, to edit:\n\n"
               "  floqscan scans resonance > my-scan.yaml\n",
    .most_operands = 1,
    .perform = perform,
};
