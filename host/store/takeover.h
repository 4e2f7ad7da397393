/* What a new run does with the files that earlier runs left under its name. */
#pragma once

#include "store/journal.h"

typedef struct {
    const char *path; /* of the result */
    bool replace, resume;
} Target;

/* Whether the file is a whole result of this origin. */
bool is_finished(const char *path, const Origin *origin);

/* Claims the target's journal and readies it for new tiles. Those of the same origin stay, unless
 * the target is to be replaced and not resumed. Close the journal whether or not this succeeds. */
bool take_over(Journal *journal, const Target *target, const Origin *origin, const Notes *notes,
               Error *error);
