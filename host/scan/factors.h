/* The parts of a scan file that take the place of axes: `points`, or `study` and `factors`. */
#pragma once

#include "model/document.h"
#include "scan/scan.h"

bool read_study(Scan *scan, Model *model, const Entry *top, Error *error);

/* The same, with Sobol's method by default. Without `factors`, it changes the scan's study. */
bool amend_study(Scan *scan, Model *model, const Entry *top, Error *error);

/* Takes "samples" or "seed". */
bool set_study_option(Scan *scan, const char *name, const Phrase *value, Error *error);

bool read_points_file(Scan *scan, const Entry *points, Error *error);
bool copy_stored_points(Scan *scan, const Entry *points, const Origin *stored, Error *error);

/* Makes room for so many factors, and then appends one for each parameter named. */
void begin_factors(Scan *scan, DesignKind kind, int count);
bool add_factor(Scan *scan, Model *model, const Phrase *name, Error *error);

int find_factor(const Scan *scan, const char *name); /* -1 if absent */
void remove_factor(Scan *scan, const char *name);    /* the last takes the design with it */
