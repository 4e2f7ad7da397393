#include "arguments.h"
#include "console.h"
#include "destination.h"
#include "request.h"

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    const char *until = flag_value(arguments, FLAG_UNTIL);
    if (!until) {
        say("simulate needs the last date: --until T");
        return FLOQSCAN_BAD_INPUT;
    }
    Destination csv;
    floqscan_code code = request_load(session, arguments);
    if (code == FLOQSCAN_DONE)
        code = destination_open(&csv, arguments);
    if (code != FLOQSCAN_DONE)
        return code;
    code = floqscan_simulate(session, until, flag_value(arguments, FLAG_EVERY), csv.stream,
                             flag_value(arguments, FLAG_PLOT));
    return destination_close(&csv, explained(session, code));
}

const Command simulate_command = {
    .name = "simulate",
    .usage = "simulate MODEL --until T [FLAGS]",
    .summary = "write one trajectory as CSV",
    .details = "Solves a model from its initial state, and writes the date and the states as\n"
               "CSV, to standard output unless -o is given. T and DT are in the model's unit\n"
               "of time, and may be expressions in its parameters.\n\n"
               "  floqscan simulate seir-seasonal --until 2 --every 1/52 --plot epidemic.png\n",
    .required = "a model",
    .most_operands = 1,
    .flags = FLAG(SET) | FLAG(UNTIL) | FLAG(EVERY) | FLAG(OUTPUT) | FLAG(FORCE) | FLAG(PLOT) |
             FLAG(TOL) | FLAG(DEVICE),
    .perform = perform,
};
