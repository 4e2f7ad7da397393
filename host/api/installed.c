/* The public calls that say what is installed. */
#include "api/session.h"

#include "base/embedded.h"
#include "device/platform.h"
#include "model/model.h"

#include <string.h>

static bool list_models(Text *text, Arena *arena, Error *error) {
    int width = 0;
    for (const EmbeddedFile *file = embedded_models; file->name; file++)
        width = (int)strlen(file->name) > width ? (int)strlen(file->name) : width;
    for (const EmbeddedFile *file = embedded_models; file->name; file++) {
        Model *model = model_read(source_from_text(arena, file->name, file->text), error);
        if (!model)
            return false;
        text_add(text, "%-*s  %s\n", width, file->name, model->about);
        model_free(model);
    }
    return true;
}

static bool copy_model(const char *name, Text *text, Arena *arena, Error *error) {
    const char *file = embedded_text(embedded_models, name);
    if (file) {
        text_add(text, "%s", file);
        return true;
    }
    NameList names = {0};
    for (const EmbeddedFile *shipped = embedded_models; shipped->name; shipped++)
        PUSH(arena, names, shipped->name);
    return FAIL_INPUT(error, "there is no shipped model '%s'%s", name,
                      name_hint(arena, name, &names));
}

floqscan_code floqscan_models(floqscan *session, const char *name, FILE *report) {
    Arena arena = {0};
    Text text = {0};
    bool done = name ? copy_model(name, &text, &arena, &session->error)
                     : list_models(&text, &arena, &session->error);
    arena_free(&arena);
    return session_code(session, session_write(session, &text, report, done));
}

/* The list is written even if none of its devices can be used. */
floqscan_code floqscan_devices(floqscan *session, FILE *report) {
    Text text = {0};
    bool has_device = describe_devices(&text, &session->error);
    return session_code(session, session_write(session, &text, report, true) && has_device);
}
