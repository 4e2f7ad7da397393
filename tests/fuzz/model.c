/* A model file: read, described as `check` does, and planned. Its one table file is temp.csv. */
#include "harness.h"

#include "base/attachment.h"
#include "model/describe.h"

#include <math.h>

static void describe(Model *model) {
    double *parameters = NEW(&model->graph.arena, double, model->parameters.count),
           free_values[MAX_STATES];
    for (int i = 0; i < model->parameters.count; i++)
        parameters[i] = 1 + i;
    for (int i = 0; i < MAX_STATES; i++)
        free_values[i] = NAN;
    Text report = {0};
    describe_model(model, parameters, free_values, &report);
    require(report.length > 0, "a model can be described");
    text_free(&report);
}

static void try_model(Arena *arena, const char *text) {
    Error error = {0};
    const Source *source = source_from_text(arena, "model.yaml", text);
    attachments_seal(source, &(Attachment){"temp.csv", "month,mean\nJan,2\nMay,3\nSep,1\n"}, 1);
    Model *model = model_read(source, &error);
    if (!model) {
        require_message(&error);
        return;
    }
    describe(model);
    model_free(model);
    plan_scan(&(Scan){.model_source = source, .title = "", .tolerance = 1e-8, .device = ""});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    const char *text = input_text(&arena, data, size);
    if (text)
        try_model(&arena, text);
    arena_free(&arena);
    return 0;
}
