#include "scan/sensitivity.h"

#include "expr/transform.h"
#include "study/study.h"

/* Of an output that is a formula in the parameters alone. */
static const double rounding_noise = 1e-14;

typedef struct {
    Values values;
    int output;
} Stored;

static bool read_stored(void *store, size_t first, size_t count, const OutputBlock *block,
                        Error *error) {
    const Stored *stored = store;
    return stored->values.get(stored->values.store, stored->output, first, count, block, error);
}

bool estimate_indices(const Job *job, Values values, int output, int element, Arena *arena,
                      Indices *indices, Error *error) {
    Node formula = job->formulas.items[output].elements[element].parts[PART_RE];
    bool is_solved = node_uses(job->plan.graph, formula, USES(OP_RESULT));
    const Draws draws = {&job->sampler,
                         &job->outputs.items[output],
                         element,
                         is_solved ? job->plan.tolerance : rounding_noise,
                         values.noises ? values.noises[output] : 0,
                         read_stored,
                         &(Stored){values, output}};
    return study_estimate(&draws, arena, indices, error);
}

static bool get_written(void *writer, int output, size_t first, size_t count,
                        const OutputBlock *block, Error *error) {
    return writer_get(writer, output, first, count, block, error);
}

static bool store_element(const Job *job, Writer *writer, const double *noises, int output,
                          int element, Error *error) {
    Arena arena = {0};
    Indices indices;
    bool done = estimate_indices(job, (Values){get_written, writer, noises}, output, element,
                                 &arena, &indices, error) &&
                writer_put_indices(writer, output, element, &indices, error);
    if (done && *indices.note)
        note(&job->notes, "warning: %s: %s",
             studied_name(&arena, &job->outputs.items[output], element), indices.note);
    arena_free(&arena);
    return done;
}

bool store_indices(const Job *job, Writer *writer, const double *noises, Error *error) {
    const Design *design = &job->scan->sampling.design;
    for (int o = 0; o < job->outputs.count; o++) {
        const Output *output = &job->outputs.items[o];
        for (int e = 0; has_indices(design, output) && e < output_elements(output); e++)
            if (!store_element(job, writer, noises, o, e, error))
                return false;
    }
    return true;
}
