#include "command.h"
#include "console.h"

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    (void)arguments;
    return explained(session, floqscan_devices(session, stdout));
}

const Command devices_command = {
    .name = "devices",
    .usage = "devices",
    .summary = "list the OpenCL devices",
    .details = "Lists the OpenCL devices, with the numbers that --device takes.\n",
    .perform = perform,
};
