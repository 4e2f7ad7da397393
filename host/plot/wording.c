#include "plot/wording.h"

#include <string.h>

bool is_wording_option(const char *option) {
    return same(option, "title") || same(option, "label");
}

bool wording_take(Wording *wording, Arena *arena, const char *option, const char *text,
                  Error *error) {
    if (same(option, "title")) {
        wording->title = text;
        return true;
    }
    const char *equals = strchr(text, '=');
    if (!equals)
        return FAIL_INPUT(error, "--label takes NAME=TEXT, as in 'a=contact rate', not '%s'", text);
    const char *name = arena_copy(arena, text, (size_t)(equals - text));
    if (!name_add_once(arena, &wording->names, name))
        return FAIL_INPUT(error, "--label gives '%s' twice", name);
    PUSH(arena, wording->labels, equals + 1);
    return true;
}

bool wording_check(const Wording *wording, Arena *arena, const NameList *shown, Error *error) {
    for (int i = 0; i < wording->names.count; i++) {
        const char *name = wording->names.items[i];
        if (name_index(shown, name) < 0)
            return FAIL_INPUT(error, "this picture has no label for '%s'%s", name,
                              name_hint(arena, name, shown));
    }
    return true;
}

const char *wording_label(const Wording *wording, const char *name, const char *usual) {
    int index = name_index(&wording->names, name);
    return index < 0 ? usual : wording->labels.items[index];
}
