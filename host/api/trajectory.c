/* The public calls that give one trajectory. */
#include "api/values.h"

#include "base/number.h"
#include "plot/series.h"
#include "scan/tasks.h"

#include <math.h>

static bool write_trajectory(const Trajectory *trajectory, FILE *csv, Error *error) {
    fputs("t", csv);
    for (int i = 0; i < trajectory->states; i++)
        fprintf(csv, ",%s", trajectory->names[i]);
    for (size_t k = 0; k < trajectory->samples && !ferror(csv); k++) {
        NumberText date;
        format_into(date.text, sizeof date.text, "%.15g", trajectory->dates[k]);
        fprintf(csv, "\n%s", date.text);
        for (int i = 0; i < trajectory->states; i++) {
            double value = trajectory->values[i][k];
            fprintf(csv, ",%s", isnan(value) ? "" : number_text(value).text);
        }
    }
    fputs("\n", csv);
    return (fflush(csv) == 0 && !ferror(csv)) || FAIL_SYSTEM(error, "cannot write the trajectory");
}

static bool draw_trajectory(const Trajectory *trajectory, const char *title, const char *path,
                            Arena *arena, Error *error) {
    const char *label =
        *trajectory->time_unit ? arena_format(arena, "t (%s)", trajectory->time_unit) : "t";
    Series series = {title,
                     label,
                     trajectory->samples,
                     trajectory->dates,
                     trajectory->states,
                     trajectory->names,
                     (const double *const *)trajectory->values};
    return plot_series(&series, path, error);
}

floqscan_code floqscan_simulate(floqscan *session, const char *until, const char *every, FILE *csv,
                                const char *picture) {
    Bench bench = session_bench(session);
    Error *error = &session->error;
    Arena arena = {0};
    Trajectory trajectory;
    bool done =
        session_is_loaded(session) && (!picture || picture_check_path(picture, error)) &&
        simulate_point(session->scan, &bench, until, every, &arena, &trajectory) &&
        write_trajectory(&trajectory, csv, error) &&
        (!picture || draw_trajectory(&trajectory, session->scan->title, picture, &arena, error));
    arena_free(&arena);
    return session_code(session, done);
}

floqscan_code floqscan_trajectory(floqscan *session, const char *until, const char *every) {
    Bench bench = session_bench(session);
    Trajectory found;
    forget_values(session);
    if (!session_is_loaded(session) ||
        !simulate_point(session->scan, &bench, until, every, &session->value_arena, &found))
        return session_code(session, false);
    keep_real(session, "t", found.time_unit, found.samples, found.dates);
    for (int i = 0; i < found.states; i++)
        keep_real(session, found.names[i], "", found.samples, found.values[i]);
    return FLOQSCAN_DONE;
}
