/* The words that the options `title` and `label` put in place of a picture's own. */
#pragma once

#include "base/text.h"

typedef struct {
    const char *title; /* null for the usual one */
    NameList names, labels;
} Wording;

bool is_wording_option(const char *option);
bool wording_take(Wording *wording, Arena *arena, const char *option, const char *text,
                  Error *error);

/* Refuses a label for anything but what the picture shows. */
bool wording_check(const Wording *wording, Arena *arena, const NameList *shown, Error *error);

const char *wording_label(const Wording *wording, const char *name, const char *usual);
