#include "base/embedded.h"

#include "base/text.h"

const char *embedded_text(const EmbeddedFile *files, const char *name) {
    for (; files->name; files++)
        if (same(files->name, name))
            return files->text;
    return NULL;
}

void embedded_add_names(Arena *arena, const EmbeddedFile *files, NameList *names) {
    for (; files->name; files++)
        PUSH(arena, *names, files->name);
}
