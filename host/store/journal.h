/* The finished tiles of a run, in a file that is only ever appended to. Whatever follows a record
 * that is torn or damaged counts as never written. docs/results.md describes the format. */
#pragma once

#include "store/origin.h"
#include "store/tile.h"

typedef enum { RECORD_ORIGIN = 1, RECORD_TILE, RECORD_DEVICE, RECORD_DRAFT } RecordKind;

typedef struct {
    Stretch points;
    size_t offset, size; /* of its bytes in the file */
} Kept;

typedef struct {
    Arena arena;
    const char *path;
    int file;
    bool is_locked;       /* by this run; some file systems cannot */
    bool is_taken;        /* and ready for this run's tiles */
    bool is_foreign;      /* no journal at all, so nothing else is known */
    const Origin *origin; /* null if not even that was written whole */
    LIST(Kept) tiles;     /* those that were there on opening */
    NameList devices, drafts;
    size_t end;
    uint32_t salt;
    double synced_at;
    bool has_tiles, is_synced, has_synced_name;
} Journal;

const char *journal_path(Arena *arena, const char *result);
bool is_journal_file(const char *path);

/* The path itself if it is a journal, or else that of a result which is not there yet; or null. */
const char *journal_behind(Arena *arena, const char *path);

/* Call journal_close() whether or not these succeed. The first creates the file if need be, and
 * fails as bad input if another run has it. The second only reads. */
bool journal_claim(Journal *journal, const char *path, Error *error);
bool journal_view(Journal *journal, const char *path, Error *error);
void journal_close(Journal *journal);

bool journal_is_in_use(const Journal *viewed);

/* Sorts the tiles, and drops those that repeat others or do not fit the layout. */
void journal_sort(Journal *journal, const Layout *layout);

/* From sorted tiles. Points that are in none are not_computed. A null part is skipped. */
bool journal_get(const Journal *journal, const Layout *layout, int output, Stretch points,
                 const OutputBlock *block, Error *error);

/* One of these comes before anything is added. The first empties the journal. */
bool journal_begin(Journal *journal, const Origin *origin, Error *error);
bool journal_go_on(Journal *journal, Error *error);

bool journal_add(Journal *journal, RecordKind kind, Stretch points, const void *bytes, size_t size,
                 Error *error);

/* Makes what was added safe from a power cut, unless that was done less than `seconds` ago. */
bool journal_sync(Journal *journal, double seconds, Error *error);

void journal_remove(Journal *journal);
