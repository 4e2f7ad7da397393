/* What solving.c and searching.c need of each other. */
#pragma once

#include "scan/engine.h"

enum { KEPT = STATUS_COUNT }; /* in place of a status: leave the result as it is */

/* The share of its goal that the audit aims at. */
#define AUDIT_SHARE 1e-3

/* Runs one solve at the places of the tile whose verdict is ok. */
bool run_solve(Engine *engine, int index, const uint8_t *verdicts, bool is_audit);

/* Runs a search at the first `count` places in engine->todo, which it leaves as they are. */
bool run_search(Engine *engine, int index, const Input *range, size_t count, bool is_audit);

/* Says once why points have a status. Within a search it is only kept, in case that fails too. */
void explain(Engine *engine, Status status, const char *why);
