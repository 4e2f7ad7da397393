#include "scan/sensitivity.h"

#include "expr/transform.h"
#include "study/study.h"

/* Of an output that is a formula in the parameters alone. */
static const double rounding_noise = 1e-14;

typedef struct {
    Writer *writer;
    int output;
} Stored;

static bool read_stored(void *store, size_t first, size_t count, const OutputBlock *block,
                        Error *error) {
    const Stored *stored = store;
    return writer_get(stored->writer, stored->output, first, count, block, error);
}

static bool store_element(const Job *job, Stored *stored, int element, Error *error) {
    const Output *output = &job->outputs.items[stored->output];
    Node formula = job->formulas.items[stored->output].elements[element].parts[PART_RE];
    bool is_solved = node_uses(job->plan.graph, formula, USES(OP_RESULT));
    const Draws draws = {&job->sampler, output,
                         element,       is_solved ? job->plan.tolerance : rounding_noise,
                         read_stored,   stored};
    Arena arena = {0};
    Indices indices;
    bool done = study_estimate(&draws, &arena, &indices, error) &&
                writer_put_indices(stored->writer, stored->output, element, &indices, error);
    if (done && *indices.note)
        note(&job->notes, "warning: %s: %s", studied_name(&arena, output, element), indices.note);
    arena_free(&arena);
    return done;
}

bool store_indices(const Job *job, Writer *writer, Error *error) {
    const Design *design = &job->scan->sampling.design;
    for (int o = 0; o < job->outputs.count; o++) {
        const Output *output = &job->outputs.items[o];
        for (int e = 0; has_indices(design, output) && e < output_elements(output); e++)
            if (!store_element(job, &(Stored){writer, o}, e, error))
                return false;
    }
    return true;
}
