/* Stands in for libFuzzer: runs a target once on each file of a folder. */
#include "harness.h"

#include "base/file.h"
#include "base/text.h"

#include <glob.h>
#include <stdio.h>

int main(int count, char **arguments) {
    require(count == 2, "the one argument is a folder");
    Arena arena = {0};
    glob_t found;
    require(glob(arena_format(&arena, "%s/*", arguments[1]), 0, NULL, &found) == 0,
            "the folder has files");
    for (size_t i = 0; i < found.gl_pathc; i++) {
        char *bytes = NULL;
        size_t length = 0;
        Error error;
        fprintf(stderr, "%s\n", found.gl_pathv[i]);
        require(file_read(&arena, found.gl_pathv[i], 1 << 20, &bytes, &length, &error),
                "the file can be read");
        LLVMFuzzerTestOneInput((const uint8_t *)bytes, length);
    }
    globfree(&found);
    arena_free(&arena);
    return 0;
}
