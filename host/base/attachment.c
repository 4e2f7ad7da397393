#include "base/attachment.h"

#include "base/file.h"
#include "base/text.h"

#include <string.h>

enum { MOST_MEBIBYTES = 32, MOST_BYTES = MOST_MEBIBYTES << 20 };

static const char *attach(Attachments *attachments, const char *name, const char *text) {
    Arena *arena = attachments->arena;
    Attachment file = {arena_copy(arena, name, strlen(name)),
                       arena_copy(arena, text, strlen(text))};
    PUSH(arena, attachments->files, file);
    return file.text;
}

static const Attachment *find_attached(const Attachments *attachments, const char *name) {
    for (int i = 0; i < attachments->files.count; i++)
        if (same(attachments->files.items[i].name, name))
            return &attachments->files.items[i];
    return NULL;
}

static size_t attached_bytes(const Attachments *attachments) {
    size_t bytes = 0;
    for (int i = 0; i < attachments->files.count; i++)
        bytes += strlen(attachments->files.items[i].text);
    return bytes;
}

/* A path written on Windows has backslashes between its folders. */
const char *named_path(Arena *arena, const Source *owner, const char *name) {
    char *forward = arena_copy(arena, name, strlen(name));
    for (char *slash = forward; (slash = strchr(slash, '\\'));)
        *slash = '/';
    return path_beside(arena, owner->name, forward);
}

static const char *read_text(Arena *scratch, const Attachments *attachments, const char *path,
                             const Phrase *name, Error *error) {
    char *bytes = NULL;
    size_t length = 0;
    bool is_read = file_read(scratch, path, MOST_BYTES, &bytes, &length, error);
    if (attached_bytes(attachments) + length > MOST_BYTES)
        error_at(error, name, 0, "%s is too large: the files of one model may hold %d MiB in all",
                 path, MOST_MEBIBYTES);
    else if (!is_read)
        error_at(error, name, 0, "%s", error->message);
    else
        return source_decode(scratch, path, bytes, length, error);
    return NULL;
}

static const char *attach_from_disk(Attachments *attachments, const char *path, const Phrase *name,
                                    Error *error) {
    if (attachments->is_sealed) {
        error_at(error, name, 0, "the result file holds no copy of %s", name->text);
        return NULL;
    }
    Arena scratch = {0};
    const char *text = read_text(&scratch, attachments, path, name, error);
    text = text ? attach(attachments, name->text, text) : NULL;
    arena_free(&scratch);
    return text;
}

const Source *attachment_open(Arena *arena, const Source *owner, const Phrase *name, Error *error) {
    Source *source = NEW(arena, Source, 1);
    source->name = named_path(arena, owner, name->text);
    const Attachment *kept = find_attached(owner->attachments, name->text);
    source->text =
        kept ? kept->text : attach_from_disk(owner->attachments, source->name, name, error);
    return source->text ? source : NULL;
}

void attachments_seal(const Source *owner, const Attachment *files, int count) {
    for (int i = 0; i < count; i++)
        attach(owner->attachments, files[i].name, files[i].text);
    owner->attachments->is_sealed = true;
}
