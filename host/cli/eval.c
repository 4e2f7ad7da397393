#include "arguments.h"
#include "console.h"
#include "request.h"
#include "values.h"

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    floqscan_code code = request_load(session, arguments);
    if (code == FLOQSCAN_DONE)
        code = explained(session, floqscan_evaluate(session));
    if (code != FLOQSCAN_DONE)
        return code;
    if (flag_value(arguments, FLAG_JSON))
        values_print_json(session);
    else
        values_print_table(session);
    return code;
}

const Command eval_command = {
    .name = "eval",
    .usage = "eval MODEL [FLAGS]",
    .summary = "compute outputs at one point and print them",
    .details = "Prints the outputs of a model file or a shipped model at one point. An output\n"
               "with no value shows its status. --set and --compute may be repeated.\n\n"
               "  floqscan eval sir-seasonal --set e=0.3 --compute R0 --compute z=final_size\n",
    .required = "a model",
    .most_operands = 1,
    .flags = FLAG(SET) | FLAG(COMPUTE) | FLAG(JSON) | FLAG(TOL) | FLAG(DEVICE) | FLAG(PRECISION),
    .perform = perform,
};
