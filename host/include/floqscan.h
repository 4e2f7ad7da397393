/* floqscan: maps of R0, Floquet multipliers and final size for seasonal epidemic models.
 *
 * A session holds one model with its settings, and the device once it is first needed. Use it from
 * one thread at a time. Text is UTF-8, and numbers in it use a decimal point in every locale.
 * Strings that a call returns belong to the session and last until it is freed, unless a comment
 * says otherwise. */
#ifndef FLOQSCAN_H
#define FLOQSCAN_H

#include <stddef.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct floqscan floqscan;

/* How a call ended. floqscan_message() explains anything but FLOQSCAN_DONE. */
typedef enum {
    FLOQSCAN_DONE = 0,
    FLOQSCAN_FAILED = 1,    /* the device, the disk or the system */
    FLOQSCAN_BAD_INPUT = 2, /* nothing was computed or changed */
    FLOQSCAN_STOPPED = 3    /* by the progress callback */
} floqscan_code;

/* Why a value is missing. Only FLOQSCAN_OK comes with a number. */
typedef enum {
    FLOQSCAN_OK = 0,
    FLOQSCAN_UNDEFINED = 1,
    FLOQSCAN_NOT_CONVERGED = 2,
    FLOQSCAN_ILL_CONDITIONED = 3,
    FLOQSCAN_STEP_LIMIT = 4,
    FLOQSCAN_INVALID = 5,
    FLOQSCAN_NOT_COMPUTED = 6
} floqscan_status;

const char *floqscan_version(void);
const char *floqscan_status_name(floqscan_status status);

/* ---- Sessions ---- */

floqscan *floqscan_new(void);
void floqscan_free(floqscan *session);
const char *floqscan_message(const floqscan *session); /* of the last failure; until the next */

/* Warnings and explanations, one at a time. Without a callback they are dropped. */
void floqscan_on_note(floqscan *session, void (*callback)(const char *text, void *user),
                      void *user);

/* Called often, on the calling thread, with the points done so far. Return non-zero to stop. */
void floqscan_on_progress(floqscan *session, int (*callback)(size_t done, size_t total, void *user),
                          void *user);

/* ---- Saying what to compute ---- */

/* Loads a model file, a scan file, a result, a journal or a shipped model or scan, and forgets
 * all settings. */
floqscan_code floqscan_load(floqscan *session, const char *source);

/* The same for the text of a model or scan file. It is read as if it lay at `path`, which names it
 * in messages, and beside which the files that it names are sought. */
floqscan_code floqscan_load_text(floqscan *session, const char *text, const char *path);

/* The next four override what was loaded, and take the text of the flag of the same name. */
floqscan_code floqscan_set(floqscan *session, const char *assignment); /* "b=1/7" */
floqscan_code floqscan_vary(floqscan *session, const char *axis);      /* "e=0:1:256" */
floqscan_code floqscan_compute(floqscan *session, const char *output); /* "z=final_size" */
floqscan_code floqscan_option(floqscan *session, const char *name,     /* "tol", "seed", ... */
                              const char *value);

/* The next two take the place of the axes, points or study that there were, and of any setting of
 * a parameter that they vary. */

/* A list of points, which is copied: at point i, names[k] has the value columns[k * rows + i]. */
floqscan_code floqscan_points(floqscan *session, const char *const *names, size_t count,
                              const double *columns, size_t rows);

/* `text` holds the keys `study` and `factors` as a scan file does; the method is sobol by default.
 * Without `factors`, it changes the study that was loaded. */
floqscan_code floqscan_study(floqscan *session, const char *text);

/* ---- Computing ---- */

/* For floqscan_run. */
enum {
    FLOQSCAN_REPLACE = 1, /* an existing result, finished or not, may be replaced */
    FLOQSCAN_RESUME =
        2,           /* insist on the unfinished run's model and scan, and accept a finished one */
    FLOQSCAN_MPI = 4 /* under mpirun, share the work; not for a program that uses MPI itself */
};

/* Computes every point and writes the result file. Summarises it in `report`, if not null. If it
 * stops or fails, finished points are kept in PATH.journal, from which the same call goes on. */
floqscan_code floqscan_run(floqscan *session, const char *path, unsigned flags, FILE *report);

int floqscan_rank(const floqscan *session); /* in the last run; only rank 0 writes the result */

/* Joins the results of runs with the option "shard". It takes FLOQSCAN_REPLACE. */
floqscan_code floqscan_merge(floqscan *session, const char *const *shards, size_t count,
                             const char *path, unsigned flags, FILE *report);

/* Writes the points, the bytes and an estimate of the time that floqscan_run would take. */
floqscan_code floqscan_estimate(floqscan *session, FILE *report);

/* One output at one point. Later releases may add members at the end. */
typedef struct {
    const char *name;
    const char *unit; /* empty when unknown */
    floqscan_status status;
    size_t length;              /* of a vector; 0 for a single number */
    const double *re;           /* one number, or `length` of them */
    const double *im, *log_abs; /* null unless the output is complex */
    const char *parameter;      /* null, or this is the output's elasticity by that parameter */
} floqscan_value;

/* Computes the outputs at one point. floqscan_get() then gives them, and null past the last;
 * they last until the next call that gives values. */
floqscan_code floqscan_evaluate(floqscan *session);
const floqscan_value *floqscan_get(const floqscan *session, size_t index);

/* The same, with each output followed by its elasticities, the largest first. `picture` is null,
 * or a file in which to draw them. */
floqscan_code floqscan_elasticities(floqscan *session, const char *picture);

/* Writes one trajectory as CSV, up to the date `until`. It and `every` are expressions in the
 * parameters. `every` and `picture` (a file name) may be null. */
floqscan_code floqscan_simulate(floqscan *session, const char *until, const char *every, FILE *csv,
                                const char *picture);

/* The same trajectory for floqscan_get(): the vector "t", and then one for each state. These have
 * the status FLOQSCAN_OK, and NaN at any date that could not be reached; a note says so. */
floqscan_code floqscan_trajectory(floqscan *session, const char *until, const char *every);

/* Validates what was loaded, and writes how it was understood. */
floqscan_code floqscan_check(floqscan *session, FILE *report);

/* ---- Result files, and runs that are unfinished ---- */

floqscan_code floqscan_info(floqscan *session, const char *result, FILE *report);
floqscan_code floqscan_export(floqscan *session, const char *result, FILE *csv);

/* Draws `output` (null: the first) into `picture`, a .png, .svg or .pdf file. `options` is null or
 * a list of names and values in turn, ended by null: {"at", "a=4.2", "contour", "1", NULL}.
 * The names are those of the plot command's flags. */
floqscan_code floqscan_plot(floqscan *session, const char *result, const char *output,
                            const char *picture, const char *const *options);

/* Draws every output beside the result file, and lists the pictures in `report`, if not null. */
floqscan_code floqscan_plot_all(floqscan *session, const char *result, FILE *report);

/* Draws the first output in coloured characters, at most `columns` wide. */
floqscan_code floqscan_preview(floqscan *session, const char *result, int columns, FILE *terminal);

/* ---- What is installed ---- */

/* Lists the shipped models, or writes the file of the one named. */
floqscan_code floqscan_models(floqscan *session, const char *name, FILE *report);

/* The same for the shipped scans. */
floqscan_code floqscan_scans(floqscan *session, const char *name, FILE *report);

floqscan_code floqscan_devices(floqscan *session, FILE *report);

/* Tests each device on known answers and times it, in about a minute. Fails if a device does. */
floqscan_code floqscan_bench(floqscan *session, FILE *report);

#ifdef __cplusplus
}
#endif

#endif
