#include "command.h"
#include "console.h"

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    return explained(session, floqscan_models(session, arguments->operands[0], stdout));
}

const Command models_command = {
    .name = "models",
    .usage = "models [NAME]",
    .summary = "list the shipped models, or print one",
    .details = "Lists the shipped models. With a name, prints that model's file, to edit:\n\n"
               "  floqscan models seir-seasonal > my-model.yaml\n",
    .most_operands = 1,
    .perform = perform,
};
