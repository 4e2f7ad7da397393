#include "destination.h"

#include "arguments.h"
#include "console.h"
#include "interrupt.h"
#include "names.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static floqscan_code cannot_write(const Destination *destination, floqscan_code code) {
    say("cannot write %s: %s", destination->name, strerror(errno));
    return code;
}

static void forget_names(Destination *destination) {
    interrupt_removes(NULL);
    free(destination->temporary);
    free(destination->target);
    destination->temporary = destination->target = NULL;
}

static floqscan_code open_temporary(Destination *destination) {
    /* Renaming onto a symbolic link would replace the link, not its file. */
    char *resolved = realpath(destination->name, NULL);
    destination->target = resolved ? resolved : formatted("%s", destination->name);
    for (int attempt = 0;; attempt++) {
        char *path = formatted("%s.%ld-%d.part", destination->target, (long)getpid(), attempt);
        destination->stream = fopen(path, "wx");
        if (destination->stream) {
            destination->temporary = path;
            interrupt_removes(path);
            return FLOQSCAN_DONE;
        }
        floqscan_code code =
            errno == EEXIST ? FLOQSCAN_DONE : cannot_write(destination, FLOQSCAN_BAD_INPUT);
        free(path);
        if (code != FLOQSCAN_DONE) {
            forget_names(destination);
            return code;
        }
    }
}

static bool may_replace(const Destination *destination, const struct stat *old, const char *input) {
    struct stat source;
    if (stat(input, &source) == 0 && source.st_dev == old->st_dev && source.st_ino == old->st_ino)
        say("cannot write %s: it is the file being read", destination->name);
    else if (!destination->replace)
        say("%s exists; use --force to replace it, or -o for another name", destination->name);
    else if (access(destination->name, W_OK) != 0)
        cannot_write(destination, FLOQSCAN_BAD_INPUT);
    else
        return true;
    return false;
}

floqscan_code destination_open(Destination *destination, const Arguments *arguments) {
    const char *name = flag_value(arguments, FLAG_OUTPUT);
    *destination = (Destination){
        .stream = stdout, .name = name, .replace = flag_value(arguments, FLAG_FORCE) != NULL};
    if (!name || strcmp(name, "-") == 0)
        return FLOQSCAN_DONE;
    struct stat old;
    if (stat(name, &old) != 0)
        return open_temporary(destination);
    if (S_ISREG(old.st_mode))
        return may_replace(destination, &old, arguments->operands[0]) ? open_temporary(destination)
                                                                      : FLOQSCAN_BAD_INPUT;
    /* A pipe or a device has no contents to lose, and a folder fails here. */
    destination->stream = fopen(name, "w");
    return destination->stream ? FLOQSCAN_DONE : cannot_write(destination, FLOQSCAN_BAD_INPUT);
}

/* link() refuses a file that appeared meanwhile, but not every file system has it. */
static bool take_name(const Destination *destination) {
    if (!destination->replace) {
        if (link(destination->temporary, destination->target) == 0)
            return true;
        if (errno == EEXIST)
            return false;
    }
    return rename(destination->temporary, destination->target) == 0;
}

static bool is_stored(FILE *stream) {
    return fflush(stream) == 0 && !ferror(stream) &&
           (fsync(fileno(stream)) == 0 || errno == EINVAL);
}

floqscan_code destination_close(Destination *destination, floqscan_code code) {
    if (destination->stream == stdout)
        return code;
    if (code == FLOQSCAN_DONE && !is_stored(destination->stream))
        code = cannot_write(destination, FLOQSCAN_FAILED);
    if (fclose(destination->stream) != 0 && code == FLOQSCAN_DONE)
        code = cannot_write(destination, FLOQSCAN_FAILED);
    if (!destination->temporary)
        return code;
    if (code == FLOQSCAN_DONE && !take_name(destination))
        code = cannot_write(destination, FLOQSCAN_FAILED);
    unlink(destination->temporary);
    forget_names(destination);
    return code;
}
