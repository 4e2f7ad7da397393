#include "store/takeover.h"

#include "base/file.h"
#include "store/reader.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

bool is_finished(const char *path, const Origin *origin) {
    Error ignored;
    Arena arena = {0};
    Origin stored;
    Reader *reader = is_hdf5_file(path) ? reader_open(path, &ignored) : NULL;
    bool is_same = reader && reader_origin(reader, &arena, &stored, &ignored);
    if (is_same && stored.shards &&
        reader_layout(reader)->share.fingerprint == origin_fingerprint(origin)) {
        stored.columns = origin->columns; /* a shard holds only its own rows */
        stored.column_count = origin->column_count;
        stored.rows = origin->rows;
    }
    is_same = is_same && !origin_difference(&stored, origin);
    reader_close(reader);
    arena_free(&arena);
    return is_same;
}

/* Without the lock, their runs may still be going. */
static void remove_drafts(Journal *journal, const char *path) {
    for (int i = 0; journal->is_locked && i < journal->drafts.count; i++) {
        const char *ending = journal->drafts.items[i];
        if (!strchr(ending, '/') && ends_with(ending, ".part"))
            unlink(arena_format(&journal->arena, "%s%s", path, ending));
    }
}

/* Starting something else under the same name needs no flag, and yet loses nothing. */
static bool set_aside(Journal *journal, const char *path, const Notes *notes, Error *error) {
    Arena arena = {0};
    const char *stem = path_beside(&arena, path, path_stem(&arena, path)), *aside = NULL;
    for (int number = 1; !aside || file_exists(aside); number++)
        aside = journal_path(&arena, arena_format(&arena, "%s.stopped-%d.h5", stem, number));
    const char *name = arena_format(&arena, "%s", journal->path);
    bool done = rename(name, aside) == 0 ||
                FAIL_INPUT(error, "cannot rename %s: %s", name, strerror(errno));
    if (done)
        note(notes,
             "an unfinished run of another scan is kept as %s; delete it, or finish it with "
             "'floqscan run %s'",
             aside, aside);
    journal_close(journal);
    done = done && journal_claim(journal, name, error);
    arena_free(&arena);
    return done;
}

static bool ready_journal(Journal *journal, const Target *target, const Origin *origin,
                          const Notes *notes, Error *error) {
    const char *difference = journal->origin ? origin_difference(journal->origin, origin) : NULL;
    bool starts_over = target->replace && !target->resume;
    if (journal->is_foreign && !starts_over)
        return FAIL_INPUT(
            error,
            "%s is not a journal that can be read; move it away, or start again with --force",
            journal->path);
    if (difference && target->resume)
        return FAIL_INPUT(error,
                          "cannot resume %s: %s has changed since it began. 'floqscan run %s' "
                          "finishes it as it was; --force in place of --resume starts again",
                          target->path, difference, journal->path);
    remove_drafts(journal, target->path);
    if (starts_over || !journal->has_tiles)
        return journal_begin(journal, origin, error);
    if (!difference)
        return journal_go_on(journal, error);
    return set_aside(journal, target->path, notes, error) &&
           ready_journal(journal, target, origin, notes, error);
}

bool take_over(Journal *journal, const Target *target, const Origin *origin, const Notes *notes,
               Error *error) {
    Arena arena = {0};
    const char *ending = draft_ending(&arena, 0);
    bool done = journal_claim(journal, journal_path(&arena, target->path), error) &&
                ready_journal(journal, target, origin, notes, error) &&
                journal_add(journal, RECORD_DRAFT, (Stretch){0}, ending, strlen(ending), error);
    arena_free(&arena);
    return done;
}
