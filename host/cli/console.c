#include "console.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { USUAL_COLUMNS = 80 };

static bool status_is_shown;

void status_show(const char *text) {
    fprintf(stderr, "\r%s\033[K", text);
    status_is_shown = true;
}

void status_erase(void) {
    if (status_is_shown)
        fputs("\r\033[K", stderr);
    status_is_shown = false;
}

void say(const char *format, ...) {
    status_erase();
    fflush(stdout); /* keeps the order where both streams go to one place */
    va_list values;
    va_start(values, format);
    fputs("floqscan: ", stderr);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
    va_end(values);
}

floqscan_code explained(const floqscan *session, floqscan_code code) {
    if (code != FLOQSCAN_DONE)
        say("%s", floqscan_message(session));
    return code;
}

bool is_terminal(FILE *stream) {
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && kind && *kind && strcmp(kind, "dumb") != 0;
}

bool shows_colour(FILE *stream) {
    const char *refusal = getenv("NO_COLOR");
    return is_terminal(stream) && !(refusal && *refusal);
}

int terminal_columns(FILE *stream) {
    struct winsize size = {0};
    bool known = ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 && size.ws_col;
    return known ? size.ws_col : USUAL_COLUMNS;
}
