/* An order statistic is found digit by digit of its bits, with one pass over the file for each. */
#include "store/spread.h"

#include "store/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DIGIT_BITS = 16, DIGITS = 1 << DIGIT_BITS, KEY_BITS = 64, SOUGHT = 2 * QUANTILES };

static const double quantile_shares[QUANTILES] = {0.025, 0.25, 0.5, 0.75, 0.975};

static const uint64_t sign_bit = (uint64_t)1 << (KEY_BITS - 1);

/* A quantile lies between two order statistics. */
typedef struct {
    uint64_t known; /* its leading digits */
    size_t rank;    /* among the values that share those */
    size_t counts[DIGITS];
} Sought;

typedef struct {
    Spread *spread;
    Sought sought[SOUGHT];
    int shift; /* of the digit being counted */
    double squares;
} Selection;

bool has_spread(const Layout *layout, const Output *output) {
    return layout->design.kind && layout->design.kind != DESIGN_MORRIS && !layout->share.count &&
           !output->is_complex && output->length <= LONGEST_STUDIED_VECTOR;
}

/* Keys are in the order of their values. */
static uint64_t key_of(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits & sign_bit ? ~bits : bits | sign_bit;
}

static double value_of(uint64_t key) {
    uint64_t bits = key & sign_bit ? key ^ sign_bit : ~key;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static bool is_first_pass(const Selection *selection) {
    return selection->shift == KEY_BITS - DIGIT_BITS;
}

static void take_moments(Selection *selection, double value) {
    Spread *spread = selection->spread;
    double gap = value - spread->mean;
    spread->mean += gap / (double)++spread->count;
    selection->squares += gap * (value - spread->mean);
    for (int i = 0; i < spread->level_count; i++)
        spread->above[i] += value > spread->levels[i];
}

static void take_value(Selection *selection, double value) {
    uint64_t leading = key_of(value) >> selection->shift;
    if (is_first_pass(selection))
        take_moments(selection, value);
    for (Sought *sought = selection->sought; sought < selection->sought + SOUGHT; sought++)
        if (leading >> DIGIT_BITS == sought->known)
            sought->counts[leading % DIGITS]++;
}

static bool count_digits(Reader *reader, int index, int element, Selection *selection,
                         Error *error) {
    const Output *output = &reader_layout(reader)->outputs[index];
    size_t points = layout_points(reader_layout(reader)), step = block_points(output, 1);
    Arena arena = {0};
    OutputBlock block = block_new(&arena, output, step);
    const double *values = block.parts[PART_RE] + element;
    bool read = true;
    for (size_t first = 0; read && first < points; first += step) {
        size_t count = block_length(first, points, step);
        read = reader_get(reader, index, first, count, &block, error);
        for (size_t i = 0; read && i < count; i++)
            if (block.status[i] == STATUS_OK)
                take_value(selection, values[i * (size_t)output_elements(output)]);
    }
    arena_free(&arena);
    return read;
}

static double quantile_place(const Spread *spread, int quantile) {
    return quantile_shares[quantile] * fmax((double)spread->count - 1, 0);
}

static void settle_digits(Selection *selection) {
    for (int i = 0; i < SOUGHT; i++) {
        Sought *sought = &selection->sought[i];
        double place = quantile_place(selection->spread, i / 2);
        if (is_first_pass(selection))
            sought->rank = (size_t)(i % 2 ? ceil(place) : floor(place));
        unsigned digit = 0;
        while (digit + 1 < DIGITS && sought->rank >= sought->counts[digit])
            sought->rank -= sought->counts[digit++];
        sought->known = sought->known << DIGIT_BITS | digit;
        memset(sought->counts, 0, sizeof sought->counts);
    }
}

static void add_level(Spread *spread, double level) {
    bool is_new = isfinite(level) && spread->level_count < MOST_SPREAD_LEVELS;
    for (int i = 0; i < spread->level_count; i++)
        is_new &= spread->levels[i] != level;
    if (is_new)
        spread->levels[spread->level_count++] = level;
}

bool spread_read(Reader *reader, int output, int element, Spread *spread, Error *error) {
    const Layout *layout = reader_layout(reader);
    *spread = (Spread){0};
    add_level(spread, layout->outputs[output].threshold);
    for (int i = 0; i < layout->contour_count; i++)
        add_level(spread, layout->contours[i]);
    Selection *selection = allocate(1, sizeof *selection);
    selection->spread = spread;
    bool read = true;
    for (int shift = KEY_BITS - DIGIT_BITS; read && shift >= 0; shift -= DIGIT_BITS) {
        selection->shift = shift;
        read = count_digits(reader, output, element, selection, error);
        settle_digits(selection);
    }
    for (int i = 0; i < QUANTILES; i++) {
        const Sought *pair = &selection->sought[2 * (size_t)i];
        double low = value_of(pair[0].known), high = value_of(pair[1].known);
        spread->quantiles[i] = low + fmod(quantile_place(spread, i), 1) * (high - low);
    }
    spread->deviation = sqrt(selection->squares / fmax((double)spread->count - 1, 1));
    free(selection);
    return read;
}

static void add_spread(Text *text, const char *start, const Spread *spread, size_t points) {
    text_add(text, "%smean: %.6g, standard deviation %.6g\n%squantiles:", start, spread->mean,
             spread->deviation, start);
    for (int i = 0; i < QUANTILES; i++)
        text_add(text, "%s %g%% %.6g", i ? "," : "", 100 * quantile_shares[i],
                 spread->quantiles[i]);
    text_add(text, "\n");
    for (int i = 0; i < spread->level_count; i++)
        text_add(text, "%sabove %.10g: %.4g%% (%zu of %zu points%s)\n", start, spread->levels[i],
                 100 * (double)spread->above[i] / (double)spread->count, spread->above[i],
                 spread->count, spread->count < points ? " with a value" : "");
}

bool report_spread(Reader *reader, int output, const char *indent, Text *text, Error *error) {
    const Layout *layout = reader_layout(reader);
    const Output *wanted = &layout->outputs[output];
    Arena arena = {0};
    bool read = true;
    for (int e = 0; read && has_spread(layout, wanted) && e < output_elements(wanted); e++) {
        Spread spread;
        read = spread_read(reader, output, e, &spread, error);
        if (read && spread.count)
            add_spread(text,
                       wanted->length ? arena_format(&arena, "%s[%d] ", indent, e + 1) : indent,
                       &spread, layout_points(layout));
    }
    arena_free(&arena);
    return read;
}
