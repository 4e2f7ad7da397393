#include "arguments.h"
#include "console.h"
#include "interrupt.h"
#include "names.h"

#include <stdlib.h>
#include <string.h>

/* Those that are options of floqscan_plot(). */
#define PICTURE_FLAGS                                                                              \
    (FLAG(SHOW) | FLAG(AT) | FLAG(CONTOUR) | FLAG(RANGE) | FLAG(TITLE) | FLAG(LABEL))

/* Beside the result, as run names its pictures. The element m[2] gives m_2. */
static char *picture_path(const Arguments *arguments) {
    const char *given = flag_value(arguments, FLAG_OUTPUT),
               *view = flag_value(arguments, FLAG_SHOW);
    if (given)
        return formatted("%s", given);
    const char *result = arguments->operands[0], *output = arguments->operands[1];
    int stem = length_without_extension(result);
    char *path = formatted("%.*s%s%.*s%s%s.png", stem, result, output ? "_" : "",
                           output ? (int)strcspn(output, "]") : 0, output ? output : "",
                           view ? "-" : "", view ? view : "");
    char *bracket = output ? strchr(path + stem, '[') : NULL;
    if (bracket)
        *bracket = '_';
    return path;
}

static const char **picture_options(const Arguments *arguments) {
    const char **options = zeroed(2 * (size_t)arguments->given_count + 1, sizeof *options);
    const char **next = options;
    for (int i = 0; i < arguments->given_count; i++) {
        GivenFlag flag = arguments->given[i];
        if (PICTURE_FLAGS >> flag.id & 1) {
            *next++ = flag_option(flag.id);
            *next++ = flag.value;
        }
    }
    return options;
}

static floqscan_code perform(floqscan *session, const Arguments *arguments) {
    char *path = picture_path(arguments);
    const char **options = picture_options(arguments);
    interrupt_defer();
    floqscan_code code =
        floqscan_plot(session, arguments->operands[0], arguments->operands[1], path, options);
    if (code == FLOQSCAN_DONE)
        printf("picture: %s\n", path);
    free(options);
    free(path);
    return explained(session, code);
}

const Command plot_command = {
    .name = "plot",
    .usage = "plot FILE.h5 [OUTPUT] [FLAGS]",
    .summary = "draw a result as a curve, a map, panels or ranked indices",
    .details = "Draws one output of a result (default: the first) as PNG, SVG or PDF, by the\n"
               "extension of -o. Without -o the picture is FILE_OUTPUT.png or FILE.png. An\n"
               "older picture is replaced. --at, --contour and --label may be repeated.\n"
               "For a study or a list of points, --show takes indices, plane, pairs,\n"
               "convergence, histogram, factors or the name of one factor.\n\n"
               "  floqscan plot map.h5 R0 --at a=150 --contour 1 --contour 1.2 -o map.pdf\n"
               "  floqscan plot map.h5 final_size --contour R0=1 --title '' --label 'e=forcing'\n",
    .required = "a result file",
    .most_operands = 2,
    .flags = PICTURE_FLAGS | FLAG(OUTPUT),
    .perform = perform,
};
