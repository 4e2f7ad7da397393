/* What the user asks for: a model, its settings, the axes or factors, and the outputs. */
#pragma once

#include "model/model.h"
#include "store/origin.h"
#include "study/sampler.h"

typedef struct {
    Phrase name, value;
    Arena flag_text; /* freed with the setting, so that setting again and again takes no memory */
} Setting;

typedef struct {
    const char *name; /* given, or made from the text; no two outputs share one */
    Phrase formula;
} Request;

typedef LIST(Request) RequestList;

typedef struct Scan {
    Arena arena;
    const Source *model_source;
    const char *title;
    LIST(Setting) settings;
    LIST(Axis) axes;
    Sampling sampling;    /* in place of axes */
    RequestList outputs;  /* empty: the model's defaults */
    NameList given_names; /* of the outputs that the user named */
    bool outputs_from_flags;
    LIST(double) contours;
    double tolerance; /* 0 unless one was asked for */
    const char *device;
    bool is_single;
    size_t shard, shards; /* 0 shards for the whole scan */
} Scan;

/* From a model file, a scan file, a result file, a journal or the name of a shipped model. */
Scan *scan_load(const char *source, Error *error);
Scan *scan_from_origin(const Origin *origin, const char *path, Error *error);
Scan *scan_from_text(const char *text, const char *path, Error *error); /* of a model or scan */
void scan_free(Scan *scan);                                             /* accepts null */

/* Each takes the text of a flag, and leaves the scan as it was if it fails. */
bool scan_set(Scan *scan, const char *assignment, Error *error);
bool scan_vary(Scan *scan, const char *axis, Error *error);
bool scan_compute(Scan *scan, const char *output, Error *error);
bool scan_option(Scan *scan, const char *name, const char *value, Error *error);

typedef struct {
    const char *const *names;
    size_t count;
    const double *columns; /* one after another */
    size_t rows;
} PointTable;

/* Each takes the place of the axes, points or study, and leaves the scan as it was if it fails. */
bool scan_points(Scan *scan, const PointTable *table, Error *error);
bool scan_study(Scan *scan, const char *text, Error *error);

/* That asked for, as far as the precision allows. */
double scan_tolerance(const Scan *scan);

/* The parameters that vary: the axes, or else the factors. Each is the OP_AXIS leaf of its place.
 */
int scan_varied_count(const Scan *scan);
const char *scan_varied_name(const Scan *scan, int place);

/* The model, with a parameter for each entry of an array that the scan or `more` names. */
Model *scan_read_model(const Scan *scan, const char *more, Error *error);

/* Sets values[i] to what the scan or else the model gives for parameter i: an OP_AXIS leaf, or an
 * expression in the other parameters. */
bool scan_definitions(const Scan *scan, Model *model, Node *values, Error *error);

/* Sets values[i] to parameter i of `model`, read from the scan's source, as an expression in
 * OP_AXIS leaves alone. */
bool scan_bind(const Scan *scan, Model *model, Node *values, Error *error);

/* A scan file that asks for the same, with these outputs: a result file stores it. */
const char *scan_as_text(const Scan *scan, const char *model_name, const RequestList *outputs,
                         Arena *arena);

/* For such a text. A shard has no other way to tell, since every shard is stored as a list. */
bool scan_text_lists_points(const char *text);
