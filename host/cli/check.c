#include "console.h"
#include "request.h"

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    floqscan_code code = request_load(session, arguments);
    return code == FLOQSCAN_DONE ? explained(session, floqscan_check(session, stdout)) : code;
}

const Command check_command = {
    .name = "check",
    .usage = "check SCAN|MODEL [FLAGS]",
    .summary = "validate a model or a scan, and show how it was understood",
    .details = "Validates a model or a scan, then shows its equations, infected states, new\n"
               "infections, disease-free state, F and V. The flags are those of run.\n",
    .required = "a scan or a model",
    .most_operands = 1,
    .flags = FLAG(SET) | FLAG(VARY) | FLAG(COMPUTE),
    .perform = perform,
};
