/* The public calls that say what is installed. */
#include "api/session.h"

#include "base/embedded.h"
#include "device/platform.h"
#include "model/document.h"
#include "scan/tasks.h"

#include <string.h>

static bool list_files(const EmbeddedFile *files, Text *text, Arena *arena, Error *error) {
    int width = 0;
    for (const EmbeddedFile *file = files; file->name; file++)
        width = (int)strlen(file->name) > width ? (int)strlen(file->name) : width;
    for (const EmbeddedFile *file = files; file->name; file++) {
        const Source *source = source_from_text(arena, file->name, file->text);
        const Entry *top = document_read(arena, source, error);
        const char *about = "";
        if (!top || !entry_text(top, "about", &about, error))
            return false;
        text_add(text, "%-*s  %s\n", width, file->name, about);
    }
    return true;
}

static bool copy_file(const EmbeddedFile *files, const char *kind, const char *name, Text *text,
                      Arena *arena, Error *error) {
    const char *file = embedded_text(files, name);
    if (file) {
        text_add(text, "%s", file);
        return true;
    }
    NameList names = {0};
    embedded_add_names(arena, files, &names);
    return FAIL_INPUT(error, "there is no shipped %s '%s'%s", kind, name,
                      name_hint(arena, name, &names));
}

static floqscan_code write_shipped(floqscan *session, const EmbeddedFile *files, const char *kind,
                                   const char *name, FILE *report) {
    Arena arena = {0};
    Text text = {0};
    bool done = name ? copy_file(files, kind, name, &text, &arena, &session->error)
                     : list_files(files, &text, &arena, &session->error);
    arena_free(&arena);
    return session_code(session, session_write(session, &text, report, done));
}

floqscan_code floqscan_models(floqscan *session, const char *name, FILE *report) {
    return write_shipped(session, embedded_models, "model", name, report);
}

floqscan_code floqscan_scans(floqscan *session, const char *name, FILE *report) {
    return write_shipped(session, embedded_scans, "scan", name, report);
}

/* The list is written even if none of its devices can be used. */
floqscan_code floqscan_devices(floqscan *session, FILE *report) {
    Text text = {0};
    bool has_device = describe_devices(&text, &session->error);
    return session_code(session, session_write(session, &text, report, true) && has_device);
}

floqscan_code floqscan_bench(floqscan *session, FILE *report) {
    Bench bench = session_bench(session);
    return session_code(session, prove_devices(&bench, report));
}
