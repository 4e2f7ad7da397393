#include "base/file.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool file_exists(const char *path) {
    struct stat facts;
    return stat(path, &facts) == 0 && !S_ISDIR(facts.st_mode);
}

bool is_same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool file_read(Arena *arena, const char *path, size_t limit, char **bytes, size_t *length,
               Error *error) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return FAIL_INPUT(error, "cannot read %s: %s", path, strerror(errno));
    Text text = {0};
    char block[16384];
    for (size_t got = sizeof block; got == sizeof block && text.length <= limit;) {
        got = fread(block, 1, sizeof block, file);
        text_add_bytes(&text, block, got);
    }
    int reason = ferror(file) ? errno : 0;
    fclose(file);
    *length = text.length;
    *bytes = text_finish(&text, arena);
    if (reason)
        return FAIL_INPUT(error, "cannot read %s: %s", path, strerror(reason));
    if (*length > limit)
        return FAIL_INPUT(error, "%s is larger than the limit of %zu MiB", path, limit >> 20);
    return true;
}

static const char *last_part(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_stem(Arena *arena, const char *path) {
    const char *name = last_part(path), *dot = strrchr(name, '.');
    return arena_copy(arena, name, dot && dot != name ? (size_t)(dot - name) : strlen(name));
}

const char *path_beside(Arena *arena, const char *file, const char *relative) {
    int folder_length = relative[0] == '/' ? 0 : (int)(last_part(file) - file);
    return arena_format(arena, "%.*s%s", folder_length, file, relative);
}

bool folder_create(const char *path) {
    Arena arena = {0};
    char *partial = arena_format(&arena, "%s/", path);
    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(partial, 0777);
        *slash = '/';
    }
    arena_free(&arena);
    return access(path, W_OK) == 0;
}

static bool refuse_existing(const char *path, Error *error) {
    return FAIL_INPUT(error, "%s exists; use --force to replace it, or -o for another name", path);
}

bool check_target(const char *path, bool replace, Error *error) {
    struct stat facts;
    if (!*last_part(path))
        return FAIL_INPUT(error, "cannot write '%s': it has no file name", path);
    Arena arena = {0};
    bool has_folder = access(path_beside(&arena, path, "."), W_OK | X_OK) == 0 ||
                      FAIL_INPUT(error, "cannot write %s: %s", path, strerror(errno));
    arena_free(&arena);
    if (!has_folder || stat(path, &facts) != 0)
        return has_folder;
    if (!S_ISREG(facts.st_mode))
        return FAIL_INPUT(error, "cannot write %s: it is not an ordinary file", path);
    if (!replace)
        return refuse_existing(path, error);
    if (access(path, W_OK) != 0)
        return FAIL_INPUT(error, "cannot write %s: %s", path, strerror(errno));
    return true;
}

const char *draft_ending(Arena *arena, int attempt) {
    return arena_format(arena, ".%ld-%d.part", (long)getpid(), attempt);
}

bool draft_begin(Draft *draft, const char *path, bool replace, Error *error) {
    *draft = (Draft){.replace = replace};
    if (!check_target(path, replace, error))
        return false;
    for (int attempt = 0;; attempt++) {
        Text temporary = {0}, copy = {0};
        Arena arena = {0};
        text_add(&temporary, "%s%s", path, draft_ending(&arena, attempt));
        arena_free(&arena);
        int file = open(temporary.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0) {
            close(file);
            text_add(&copy, "%s", path);
            draft->path = copy.data;
            draft->temporary = temporary.data;
            return true;
        }
        int reason = errno;
        text_free(&temporary);
        if (reason != EEXIST)
            return FAIL_INPUT(error, "cannot write %s: %s", path, strerror(reason));
    }
}

static bool sync_path(const char *path) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool synced = fsync(file) == 0 || errno == EINVAL;
    close(file);
    return synced;
}

void sync_folder_of(const char *path) {
    Arena arena = {0};
    sync_path(path_beside(&arena, path, "."));
    arena_free(&arena);
}

/* link() fails on an existing name, which rename() would replace. Not every file system has it. */
static bool take_name(const Draft *draft) {
    if (!draft->replace) {
        if (link(draft->temporary, draft->path) == 0)
            return true;
        if (errno == EEXIST || file_exists(draft->path)) {
            errno = EEXIST;
            return false;
        }
    }
    return rename(draft->temporary, draft->path) == 0;
}

bool draft_commit(Draft *draft, Error *error) {
    bool done = sync_path(draft->temporary) && take_name(draft);
    if (done) {
        sync_folder_of(draft->path);
    } else if (errno == EEXIST) {
        error_set(error, ERROR_SYSTEM, "%s appeared meanwhile; the new file is kept as %s",
                  draft->path, draft->temporary);
        free(draft->temporary);
        draft->temporary = NULL;
    } else {
        error_set(error, ERROR_SYSTEM, "cannot write %s: %s", draft->path, strerror(errno));
    }
    draft_discard(draft);
    return done;
}

void draft_discard(Draft *draft) {
    if (draft->temporary)
        unlink(draft->temporary);
    free(draft->temporary);
    free(draft->path);
    *draft = (Draft){0};
}

bool file_write(const char *path, const void *bytes, size_t length, Error *error) {
    Draft draft;
    if (!draft_begin(&draft, path, true, error))
        return false;
    FILE *file = fopen(draft.temporary, "wb");
    bool written = file && fwrite(bytes, 1, length, file) == length;
    if ((file && fclose(file) != 0) || !written) {
        error_set(error, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
        draft_discard(&draft);
        return false;
    }
    return draft_commit(&draft, error);
}
