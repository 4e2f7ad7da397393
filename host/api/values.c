/* The public calls that give the outputs at one point. */
#include "api/values.h"

#include "scan/tasks.h"

void forget_values(floqscan *session) {
    arena_free(&session->value_arena);
    session->values.items = NULL;
    session->values.count = 0;
}

floqscan_value *keep_real(floqscan *session, const char *name, const char *unit, size_t length,
                          const double *numbers) {
    PUSH(&session->value_arena, session->values,
         (floqscan_value){.name = name, .unit = unit, .length = length, .re = numbers});
    return &session->values.items[session->values.count - 1];
}

void keep_output(floqscan *session, const Output *output, const OutputBlock *block) {
    floqscan_value *value = keep_real(session, output->name, output->unit, (size_t)output->length,
                                      block->parts[PART_RE]);
    value->status = (floqscan_status)*block->status;
    if (output->is_complex) {
        value->im = block->parts[PART_IM];
        value->log_abs = block->parts[PART_LOG_ABS];
    }
}

floqscan_code floqscan_evaluate(floqscan *session) {
    Bench bench = session_bench(session);
    PointValues point = {0};
    forget_values(session);
    bool done = session_is_loaded(session) &&
                evaluate_point(session->scan, &bench, &session->value_arena, &point);
    for (int i = 0; i < point.count; i++)
        keep_output(session, &point.outputs[i], &point.blocks[i]);
    return session_code(session, done);
}

const floqscan_value *floqscan_get(const floqscan *session, size_t index) {
    return index < (size_t)session->values.count ? &session->values.items[index] : NULL;
}
