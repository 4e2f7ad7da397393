/* Changes to a scan that its file and the flags share. Each leaves it as it was if it fails. */
#pragma once

#include "scan/scan.h"

/* Adds an axis over the parameter `name`, or replaces the one there is. Takes the points from
 * `points` and copies them. */
bool scan_put_axis(Scan *scan, Model *model, const Phrase *name, const Axis *points, Error *error);

/* Rewrites the name of a parameter in its one spelling, so that C[1, 2] and C[1,2] meet. */
bool scan_spell_name(Model *model, Arena *arena, Phrase *name, Error *error);

int scan_find_setting(const Scan *scan, const char *name); /* -1 if absent */
void scan_remove_setting(Scan *scan, const char *name);    /* if there is one */

/* Whether the settings give every parameter a value. */
bool scan_check_settings(const Scan *scan, Model *model, Error *error);

/* Appends an output. `name` may be null. The phrases must last as long as the scan. */
bool scan_add_output(Scan *scan, const Phrase *name, const Phrase *formula, Error *error);
bool scan_add_written_output(Scan *scan, const Phrase *text, Error *error); /* [NAME=]EXPR */

bool scan_read_tolerance(Scan *scan, const Phrase *phrase, Error *error);

/* A result stores its tolerance, but that of single precision is not to outlive the precision. */
void scan_forget_usual_tolerance(Scan *scan);
