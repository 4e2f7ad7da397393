/* A program that takes the user's locale and then embeds the library, for tests/test_locale.py.
 * It puts model.yaml and scan.yaml through every call that reads or writes a number. */
#include "floqscan.h"

#include <locale.h>
#include <stdlib.h>

static floqscan *session;

static void expect(floqscan_code wanted, floqscan_code code) {
    if (code != FLOQSCAN_DONE)
        puts(floqscan_message(session));
    if (code != wanted)
        exit(1);
}

static void succeed(floqscan_code code) {
    expect(FLOQSCAN_DONE, code);
}

static void print_note(const char *text, void *user) {
    (void)user;
    puts(text);
}

static void use_one_point(void) {
    succeed(floqscan_load(session, "model.yaml"));
    succeed(floqscan_set(session, "b=0.75"));
    succeed(floqscan_check(session, stdout));
    succeed(floqscan_simulate(session, "1.5", "0.25", stdout, "trajectory.svg"));
    expect(FLOQSCAN_BAD_INPUT, floqscan_option(session, "tol", "0.5"));
    expect(FLOQSCAN_BAD_INPUT, floqscan_vary(session, "b=0:1:2.5"));
    expect(FLOQSCAN_BAD_INPUT, floqscan_set(session, "b=0,75"));
}

static void use_a_scan(void) {
    static const char *const options[] = {"contour", "1.75", NULL};
    succeed(floqscan_load(session, "scan.yaml"));
    succeed(floqscan_vary(session, "b=0.5:1.25:4"));
    succeed(floqscan_run(session, "first.h5", 0, NULL));
    succeed(floqscan_load(session, "first.h5"));
    succeed(floqscan_run(session, "again.h5", 0, NULL));
    succeed(floqscan_info(session, "again.h5", stdout));
    succeed(floqscan_export(session, "again.h5", stdout));
    succeed(floqscan_preview(session, "again.h5", 60, stdout));
    succeed(floqscan_plot(session, "again.h5", NULL, "map.svg", options));
    succeed(floqscan_plot(session, "again.h5", NULL, "map.pdf", options));
    succeed(floqscan_plot(session, "again.h5", NULL, "map.png", options));
}

int main(void) {
    if (!setlocale(LC_ALL, ""))
        return 1;
    session = floqscan_new();
    floqscan_on_note(session, print_note, NULL);
    use_one_point();
    use_a_scan();
    floqscan_free(session);
    fprintf(stderr, "%.1f", 0.5); /* shows that the program still has its own locale */
    return 0;
}
