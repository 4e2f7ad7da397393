#include "device/cache.h"

#include "base/file.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* An entry is a checksum of the rest, the whole key with its terminator, and the binary. */
enum { LARGEST_ENTRY = 1 << 28 };

static uint64_t hash_bytes(const char *bytes, size_t length) {
    uint64_t hash = 0xCBF29CE484222325U;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)bytes[i]) * 0x100000001B3U;
    return hash;
}

static const char *variable(const char *name) {
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static const char *preferred_folder(Arena *arena) {
    if (variable("FLOQSCAN_CACHE"))
        return variable("FLOQSCAN_CACHE");
    if (variable("XDG_CACHE_HOME"))
        return arena_format(arena, "%s/floqscan", variable("XDG_CACHE_HOME"));
    return variable("HOME") ? arena_format(arena, "%s/.cache/floqscan", variable("HOME")) : NULL;
}

/* The cache holds code that will be run, so a folder in a shared place must be ours alone. */
static const char *temporary_folder(Arena *arena) {
    const char *parent = variable("TMPDIR") ? variable("TMPDIR") : "/tmp";
    const char *folder = arena_format(arena, "%s/floqscan-%ld", parent, (long)geteuid());
    struct stat facts;
    mkdir(folder, 0700);
    bool ours = lstat(folder, &facts) == 0 && S_ISDIR(facts.st_mode) && facts.st_uid == geteuid() &&
                (facts.st_mode & 077) == 0;
    return ours ? folder : NULL;
}

const char *cache_folder(Arena *arena) {
    const char *folder = preferred_folder(arena);
    return folder && folder_create(folder) && !file_exists(folder) ? folder
                                                                   : temporary_folder(arena);
}

static const char *entry_path(Arena *arena, const char *key) {
    const char *folder = cache_folder(arena);
    return folder ? arena_format(arena, "%s/%016" PRIx64 ".kernel", folder,
                                 hash_bytes(key, strlen(key)))
                  : NULL;
}

const unsigned char *cache_get(Arena *arena, const char *key, size_t *length) {
    const char *path = entry_path(arena, key);
    uint64_t checksum = 0;
    size_t size = 0, heading = sizeof checksum + strlen(key) + 1;
    char *bytes = NULL;
    Error ignored;
    if (!path || !file_read(arena, path, LARGEST_ENTRY, &bytes, &size, &ignored) || size <= heading)
        return NULL;
    memcpy(&checksum, bytes, sizeof checksum);
    const char *rest = bytes + sizeof checksum;
    if (checksum != hash_bytes(rest, size - sizeof checksum) || !same(rest, key))
        return NULL;
    *length = size - heading;
    return (const unsigned char *)bytes + heading;
}

void cache_put(const char *key, const unsigned char *bytes, size_t length) {
    Arena arena = {0};
    Text entry = {0};
    uint64_t checksum = 0;
    text_add_bytes(&entry, (const char *)&checksum, sizeof checksum);
    text_add_bytes(&entry, key, strlen(key) + 1);
    text_add_bytes(&entry, (const char *)bytes, length);
    checksum = hash_bytes(entry.data + sizeof checksum, entry.length - sizeof checksum);
    memcpy(entry.data, &checksum, sizeof checksum);
    const char *path = entry_path(&arena, key);
    Error ignored;
    if (path)
        file_write(path, entry.data, entry.length, &ignored);
    text_free(&entry);
    arena_free(&arena);
}

void keep_source(Arena *arena, const char *options, const char *source) {
    const char *folder = variable("FLOQSCAN_SOURCES");
    if (!folder)
        return;
    const char *text = arena_format(arena, "// %s\n%s", options, source);
    Error ignored;
    file_write(arena_format(arena, "%s/%016" PRIx64 ".cl", folder, hash_bytes(text, strlen(text))),
               text, strlen(text), &ignored);
}
