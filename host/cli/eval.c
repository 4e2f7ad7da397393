#include "arguments.h"
#include "console.h"
#include "request.h"
#include "values.h"

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    bool is_local_study = flag_value(arguments, FLAG_ELASTICITIES);
    const char *picture = flag_value(arguments, FLAG_PLOT);
    if (picture && !is_local_study) {
        say("eval draws only elasticities; add --elasticities");
        return FLOQSCAN_BAD_INPUT;
    }
    floqscan_code code = request_load(session, arguments);
    if (code == FLOQSCAN_DONE)
        code = explained(session, is_local_study ? floqscan_elasticities(session, picture)
                                                 : floqscan_evaluate(session));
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
               "  floqscan eval sir-seasonal --set e=0.3 --compute R0 --compute z=final_size\n"
               "  floqscan eval dengue-aquatic --compute R0 --elasticities --plot tornado.png\n",
    .required = "a model",
    .most_operands = 1,
    .flags = FLAG(SET) | FLAG(COMPUTE) | FLAG(ELASTICITIES) | FLAG(PLOT) | FLAG(JSON) | FLAG(TOL) |
             FLAG(DEVICE) | FLAG(PRECISION),
    .perform = perform,
};
