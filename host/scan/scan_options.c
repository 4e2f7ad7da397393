/* How a scan is to be computed: its tolerance, device, precision and shard. */
#include "analysis/plan.h"
#include "scan/axis.h"
#include "scan/factors.h"
#include "scan/scan_edit.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_DEVICE_NUMBER = 6 };

static const double tightest = 1e-14, loosest = 0.1;
static const double tightest_single = 1e-4, usual_single = 1e-3;

bool scan_read_tolerance(Scan *scan, const Phrase *phrase, Error *error) {
    double tolerance = 0;
    if (!read_constant(phrase, &tolerance, error))
        return false;
    if (tolerance < tightest || tolerance > loosest)
        return FAIL_AT(error, phrase, "the tolerance must be between %g and %g", tightest, loosest);
    scan->tolerance = tolerance;
    return true;
}

double scan_tolerance(const Scan *scan) {
    if (scan->tolerance == 0)
        return scan->is_single ? usual_single : USUAL_TOLERANCE;
    return scan->is_single && scan->tolerance < tightest_single ? usual_single : scan->tolerance;
}

void scan_forget_usual_tolerance(Scan *scan) {
    if (scan->is_single && scan->tolerance == usual_single)
        scan->tolerance = 0;
}

static bool read_device(Scan *scan, const Phrase *phrase, Error *error) {
    const char *text = phrase->text;
    size_t digits = strspn(text, "0123456789");
    bool is_number = digits > 0 && digits <= LONGEST_DEVICE_NUMBER && !text[digits];
    if (!is_number && !same(text, "cpu") && !same(text, "gpu") && !same(text, "all"))
        return FAIL_AT(error, phrase,
                       "the device is cpu, gpu, all or a number from 'floqscan devices', not '%s'",
                       text);
    scan->device = arena_format(&scan->arena, "%s", text);
    return true;
}

static bool read_precision(Scan *scan, const Phrase *phrase, Error *error) {
    if (!same(phrase->text, "single") && !same(phrase->text, "double"))
        return FAIL_AT(error, phrase, "the precision is 'double' or 'single', not '%s'",
                       phrase->text);
    scan->is_single = same(phrase->text, "single");
    return true;
}

static bool read_shard(Scan *scan, const Phrase *phrase, Error *error) {
    static const char digits[] = "0123456789";
    const char *text = phrase->text, *slash = text + strspn(text, digits);
    if (slash == text || *slash != '/' || !slash[1] || slash[1 + strspn(slash + 1, digits)])
        return FAIL_AT(error, phrase, "write a shard as I/N, as in 0/8");
    size_t index = strtoull(text, NULL, 10), count = strtoull(slash + 1, NULL, 10);
    if (count < 1 || count > MOST_SHARDS)
        return FAIL_AT(error, phrase, "a scan has from 1 to %d shards", MOST_SHARDS);
    if (index >= count)
        return FAIL_AT(error, phrase, "shards count from 0, so the last of %zu is %zu/%zu", count,
                       count - 1, count);
    scan->shard = index;
    scan->shards = count;
    return true;
}

static bool read_option(Scan *scan, Arena *scratch, const char *name, const char *value,
                        Error *error) {
    Phrase phrase = phrase_from_flag(scratch, arena_format(scratch, "--%s", name), value);
    if (same(name, "tol"))
        return scan_read_tolerance(scan, &phrase, error);
    if (same(name, "device"))
        return read_device(scan, &phrase, error);
    if (same(name, "precision"))
        return read_precision(scan, &phrase, error);
    if (same(name, "shard"))
        return read_shard(scan, &phrase, error);
    if (same(name, "samples") || same(name, "seed"))
        return set_study_option(scan, name, &phrase, error);
    NameList names = split_words(scratch, "tol device precision shard samples seed");
    return FAIL_INPUT(error, "unknown option '%s'%s", name, name_hint(scratch, name, &names));
}

bool scan_option(Scan *scan, const char *name, const char *value, Error *error) {
    Arena scratch = {0};
    bool done = read_option(scan, &scratch, name, value, error);
    arena_free(&scratch);
    return done;
}
