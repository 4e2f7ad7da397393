#include "arguments.h"
#include "console.h"

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    if (flag_value(arguments, FLAG_BENCH))
        return explained(session, floqscan_bench(session, stdout));
    return explained(session, floqscan_devices(session, stdout));
}

const Command devices_command = {
    .name = "devices",
    .usage = "devices [--bench]",
    .summary = "list the OpenCL devices",
    .details = "Lists the OpenCL devices, with the numbers that --device takes, and says\n"
               "which is the default and why. --bench takes about a minute.\n",
    .flags = FLAG(BENCH),
    .perform = perform,
};
