#include "store/journal.h"

#include "base/file.h"
#include "base/number.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#define FAMILY "floqscan journal "
static const char heading[] = FAMILY "1\n", ending[] = ".journal";

enum { HEADING = sizeof heading - 1, LOCK_TRIES = 10, LOCK_PAUSE = 20000, READ_BLOCK = 1 << 18 };

typedef struct {
    uint32_t checksum, kind;
    uint64_t first, count, size;
} Record;

static bool read_at(int file, void *bytes, size_t size, size_t offset) {
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(file, (char *)bytes + done, size - done, (off_t)(offset + done));
        if (got == 0 || (got < 0 && errno != EINTR))
            return false;
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

static bool append(Journal *journal, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t put =
            pwrite(journal->file, (const char *)bytes + done, size - done, (off_t)journal->end);
        if (put == 0 || (put < 0 && errno != EINTR))
            return false;
        done += put > 0 ? (size_t)put : 0;
        journal->end += put > 0 ? (size_t)put : 0;
    }
    return true;
}

static bool fail_writing(const Journal *journal, Error *error) {
    return FAIL_SYSTEM(error, "cannot write %s: %s", journal->path, strerror(errno));
}

const char *journal_path(Arena *arena, const char *result) {
    return arena_format(arena, "%s%s", result, ending);
}

bool is_journal_file(const char *path) {
    struct stat facts;
    char start[sizeof FAMILY] = {0};
    int file =
        stat(path, &facts) == 0 && S_ISREG(facts.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0)
        return false;
    bool is_journal = read_at(file, start, sizeof start - 1, 0) && same(start, FAMILY);
    close(file);
    return is_journal;
}

const char *journal_behind(Arena *arena, const char *path) {
    const char *beside = journal_path(arena, path);
    return is_journal_file(path) ? path : !file_exists(path) && file_exists(beside) ? beside : NULL;
}

/* Later checksums start from that of the origin, so no record of another run can pass. */
static uint32_t start_checksum(const Journal *journal, const Record *record) {
    return (uint32_t)crc32_z(journal->salt, (const Bytef *)&record->kind,
                             sizeof *record - sizeof record->checksum);
}

/* `bytes` has room for the whole record, or for READ_BLOCK if it is a tile. */
static bool is_intact(const Journal *journal, const Record *record, char *bytes) {
    uint32_t checksum = start_checksum(journal, record);
    size_t step = record->kind == RECORD_TILE ? READ_BLOCK : record->size;
    for (size_t done = 0; done < record->size; done += step) {
        size_t length = block_length(done, record->size, step);
        if (!read_at(journal->file, bytes, length, journal->end + sizeof *record + done))
            return false;
        checksum = (uint32_t)crc32_z(checksum, (const Bytef *)bytes, length);
    }
    return checksum == record->checksum;
}

static bool take_record(Journal *journal, const Record *record, char *scratch) {
    Arena *arena = &journal->arena;
    char *bytes = record->kind == RECORD_TILE ? scratch : NEW(arena, char, record->size + 1);
    if ((record->kind == RECORD_ORIGIN) != !journal->origin || !is_intact(journal, record, bytes))
        return false;
    if (record->kind == RECORD_ORIGIN) {
        Origin *origin = NEW(arena, Origin, 1);
        journal->origin = origin_unpack(arena, bytes, record->size, origin) ? origin : NULL;
        journal->salt = record->checksum;
    } else if (record->kind == RECORD_TILE) {
        PUSH(arena, journal->tiles,
             (Kept){{record->first, record->count}, journal->end + sizeof *record, record->size});
        journal->has_tiles = true;
    } else if (record->kind == RECORD_DEVICE) {
        PUSH(arena, journal->devices, bytes);
    } else if (record->kind == RECORD_DRAFT) {
        PUSH(arena, journal->drafts, bytes);
    }
    return journal->origin != NULL;
}

/* A power cut may leave the heading short, or zeros in its place. */
static bool read_contents(Journal *journal, Error *error) {
    struct stat facts;
    char start[sizeof heading] = {0};
    if (fstat(journal->file, &facts) != 0 || pread(journal->file, start, HEADING, 0) < 0)
        return FAIL_INPUT(error, "cannot read %s: %s", journal->path, strerror(errno));
    if (starts_with(start, FAMILY) && !starts_with(heading, start))
        return FAIL_INPUT(error, "%s is of a later format; use a later floqscan", journal->path);
    journal->is_foreign = !starts_with(heading, start);
    if (!same(start, heading))
        return true;
    char *scratch = allocate(READ_BLOCK, 1);
    Record record;
    size_t size = (size_t)facts.st_size;
    for (journal->end = HEADING; journal->end + sizeof record <= size;
         journal->end += sizeof record + record.size)
        if (!read_at(journal->file, &record, sizeof record, journal->end) ||
            record.size > size - journal->end - sizeof record ||
            !take_record(journal, &record, scratch))
            break;
    free(scratch);
    return true;
}

static void name_journal(Journal *journal, const char *path) {
    *journal = (Journal){.file = -1, .synced_at = clock_seconds()};
    journal->path = arena_format(&journal->arena, "%s", path);
}

static bool is_still_there(const Journal *journal) {
    struct stat opened, named;
    return fstat(journal->file, &opened) == 0 && stat(journal->path, &named) == 0 &&
           opened.st_ino == named.st_ino;
}

/* It tries a while, since a reader holds the lock for a moment, and a run may be just ending. */
bool journal_claim(Journal *journal, const char *path, Error *error) {
    name_journal(journal, path);
    for (int tries = 0; tries < LOCK_TRIES; tries++) {
        journal->file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (journal->file < 0)
            return FAIL_INPUT(error, "cannot write %s: %s", path, strerror(errno));
        journal->is_locked = flock(journal->file, LOCK_EX | LOCK_NB) == 0;
        if ((journal->is_locked || errno != EWOULDBLOCK) && is_still_there(journal))
            return read_contents(journal, error);
        close(journal->file);
        journal->file = -1;
        usleep(LOCK_PAUSE);
    }
    return FAIL_INPUT(error, "another run is writing %.*s; wait for it, or use -o for another name",
                      (int)(strlen(path) - strlen(ending)), path);
}

bool journal_view(Journal *journal, const char *path, Error *error) {
    name_journal(journal, path);
    journal->file = open(path, O_RDONLY | O_CLOEXEC);
    if (journal->file < 0)
        return FAIL_INPUT(error, "cannot read %s: %s", path, strerror(errno));
    return read_contents(journal, error) &&
           (journal->origin || FAIL_INPUT(error, "%s holds nothing of a run yet", path));
}

void journal_close(Journal *journal) {
    if (journal->path && journal->file >= 0)
        close(journal->file);
    arena_free(&journal->arena);
    *journal = (Journal){.file = -1};
}

bool journal_is_in_use(const Journal *viewed) {
    if (flock(viewed->file, LOCK_SH | LOCK_NB) != 0)
        return errno == EWOULDBLOCK;
    flock(viewed->file, LOCK_UN);
    return false;
}

static int by_first_point(const void *a, const void *b) {
    size_t first = ((const Kept *)a)->points.first, second = ((const Kept *)b)->points.first;
    return (first > second) - (first < second);
}

void journal_sort(Journal *journal, const Layout *layout) {
    if (journal->tiles.count)
        qsort(journal->tiles.items, (size_t)journal->tiles.count, sizeof(Kept), by_first_point);
    int count = 0;
    size_t covered = 0;
    for (int i = 0; i < journal->tiles.count; i++) {
        Kept tile = journal->tiles.items[i];
        if (tile.points.first < covered ||
            !layout_holds(layout, tile.points.first, tile.points.count) ||
            tile.points.count > tile.size || tile.size != tile_bytes(layout, tile.points.count))
            continue;
        journal->tiles.items[count++] = tile;
        covered = tile.points.first + tile.points.count;
    }
    journal->tiles.count = count;
}

/* Reads what the tile has of the points. */
static bool overlay(const Journal *journal, const Layout *layout, int output, const Kept *tile,
                    Stretch points, const OutputBlock *block) {
    size_t first = tile->points.first > points.first ? tile->points.first : points.first;
    size_t skipped = first - tile->points.first, place = first - points.first;
    size_t count = block_length(skipped, tile->points.count, points.count - place);
    size_t elements = (size_t)output_elements(&layout->outputs[output]),
           each = elements * sizeof(double);
    bool read =
        read_at(journal->file, block->status + place, count,
                tile->offset + tile_status_offset(layout, tile->points.count, output) + skipped);
    for (size_t i = 0; i < count; i++)
        read &= block->status[place + i] < STATUS_COUNT;
    for (int part = 0; read && part < output_parts(&layout->outputs[output]); part++)
        read = !block->parts[part] ||
               read_at(journal->file, block->parts[part] + place * elements, count * each,
                       tile->offset + tile_part_offset(layout, tile->points.count, output, part) +
                           skipped * each);
    return read;
}

bool journal_get(const Journal *journal, const Layout *layout, int output, Stretch points,
                 const OutputBlock *block, Error *error) {
    const Output *wanted = &layout->outputs[output];
    memset(block->status, STATUS_NOT_COMPUTED, points.count);
    for (int part = 0; part < output_parts(wanted); part++)
        for (size_t i = 0; block->parts[part] && i < points.count * (size_t)output_elements(wanted);
             i++)
            block->parts[part][i] = NAN;
    const Kept *tiles = journal->tiles.items;
    int low = 0;
    for (int high = journal->tiles.count; low < high;) {
        int middle = low + (high - low) / 2;
        if (tiles[middle].points.first + tiles[middle].points.count <= points.first)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < journal->tiles.count && tiles[low].points.first < points.first + points.count;
         low++)
        if (!overlay(journal, layout, output, &tiles[low], points, block))
            return FAIL_SYSTEM(error, "%s changed or became unreadable while it was read",
                               journal->path);
    return true;
}

bool journal_go_on(Journal *journal, Error *error) {
    journal->is_taken = true;
    return ftruncate(journal->file, (off_t)journal->end) == 0 || fail_writing(journal, error);
}

/* A reader may still be taking tiles from the old file, so that must not change. */
static bool replace_file(Journal *journal, Error *error) {
    const char *name =
        arena_format(&journal->arena, "%s%s", journal->path, draft_ending(&journal->arena, 0));
    int file = open(name, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (file < 0)
        return fail_writing(journal, error);
    journal->is_locked = flock(file, LOCK_EX | LOCK_NB) == 0;
    bool done = rename(name, journal->path) == 0 || fail_writing(journal, error);
    if (!done)
        unlink(name);
    close(done ? journal->file : file);
    journal->file = done ? file : journal->file;
    return done;
}

bool journal_begin(Journal *journal, const Origin *origin, Error *error) {
    if (journal->has_tiles && !replace_file(journal, error))
        return false;
    journal->end = journal->salt = 0;
    journal->tiles.count = journal->devices.count = 0;
    journal->has_tiles = journal->is_foreign = false;
    Text bytes = {0};
    origin_pack(origin, &bytes);
    bool done = journal_go_on(journal, error) &&
                (append(journal, heading, HEADING) || fail_writing(journal, error)) &&
                journal_add(journal, RECORD_ORIGIN, (Stretch){0}, bytes.data, bytes.length, error);
    text_free(&bytes);
    return done;
}

bool journal_add(Journal *journal, RecordKind kind, Stretch points, const void *bytes, size_t size,
                 Error *error) {
    Record record = {0, kind, points.first, points.count, size};
    record.checksum = (uint32_t)crc32_z(start_checksum(journal, &record), bytes, size);
    if (!append(journal, &record, sizeof record) || !append(journal, bytes, size))
        return fail_writing(journal, error);
    journal->salt = kind == RECORD_ORIGIN ? record.checksum : journal->salt;
    journal->has_tiles |= kind == RECORD_TILE;
    journal->is_synced = false;
    return true;
}

bool journal_sync(Journal *journal, double seconds, Error *error) {
    if (journal->is_synced || clock_seconds() - journal->synced_at < seconds)
        return true;
    if (fdatasync(journal->file) != 0 && errno != EINVAL)
        return fail_writing(journal, error);
    if (!journal->has_synced_name)
        sync_folder_of(journal->path);
    journal->is_synced = journal->has_synced_name = true;
    journal->synced_at = clock_seconds();
    return true;
}

void journal_remove(Journal *journal) {
    if (is_still_there(journal))
        unlink(journal->path);
}
