/* Term k of each node's series, from the earlier terms: see kernels/series.cl. */
#pragma once

#include "codegen/emitter.h"
#include "codegen/growth.h"

/* Emits the body of a loop over k >= 1, and counts its work. */
void emit_higher_terms(const Emitter *emitter, const Growth *growth);

const char *term_text(const Emitter *emitter, Node node);
