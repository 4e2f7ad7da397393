/* The floqscan command. It uses the library through floqscan.h alone. */
#include "arguments.h"
#include "console.h"
#include "help.h"
#include "interrupt.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static void on_note(const char *text, void *user) {
    (void)user;
    say("%s", text);
}

static floqscan_code perform(const Arguments *arguments) {
    if (flag_value(arguments, FLAG_VERSION)) {
        printf("floqscan %s\n", floqscan_version());
        return FLOQSCAN_DONE;
    }
    if (!arguments->command || flag_value(arguments, FLAG_HELP)) {
        help_print(arguments->command);
        return FLOQSCAN_DONE;
    }
    interrupt_catch();
    floqscan *session = floqscan_new();
    floqscan_on_note(session, on_note, NULL);
    floqscan_code code = arguments->command->perform(session, arguments);
    floqscan_free(session);
    return code;
}

/* Results that never reached stdout are a failure, whichever write lost them. */
static floqscan_code flush_results(void) {
    if (fflush(stdout) != 0)
        say("cannot write to standard output: %s", strerror(errno));
    else if (ferror(stdout))
        say("cannot write to standard output");
    else
        return FLOQSCAN_DONE;
    return FLOQSCAN_FAILED;
}

int main(int count, char **words) {
    Arguments arguments;
    bool understood = arguments_read(&arguments, words + (count > 0));
    floqscan_code code = understood ? perform(&arguments) : FLOQSCAN_BAD_INPUT;
    free(arguments.given);
    free(arguments.operands);
    if (code == FLOQSCAN_DONE)
        code = flush_results();
    /* The library's codes for done, failed and bad input are the exit statuses. */
    return interrupt_status() ? interrupt_status() : (int)code;
}
