/* Digits are kept in reverse, the first in the lowest bit. Sums and products then carry from each
 * digit only to later ones, which is what Owen's nested scrambling needs. */
#include "study/sequence.h"

#include "base/embedded.h"
#include "store/design.h"
#include "study/random.h"

#include <stdlib.h>
#include <string.h>

enum { DIGITS = 52, KEYS = 5 };

typedef struct {
    uint64_t keys[KEYS];
} Scramble;

struct Sequence {
    int dimensions;
    uint64_t *directions; /* by digit, then by dimension */
    Scramble *scrambles;  /* by scrambling, then by dimension */
};

static uint64_t reversed(uint64_t bits) {
    bits = (bits >> 1 & 0x5555555555555555U) | (bits & 0x5555555555555555U) << 1;
    bits = (bits >> 2 & 0x3333333333333333U) | (bits & 0x3333333333333333U) << 2;
    bits = (bits >> 4 & 0x0F0F0F0F0F0F0F0FU) | (bits & 0x0F0F0F0F0F0F0F0FU) << 4;
    return __builtin_bswap64(bits);
}

/* Returns the end of the table's line. */
static const char *read_directions(const char *line, uint64_t *numbers) {
    char *end = NULL;
    uint64_t polynomial = strtoull(line, &end, 10);
    int degree = 0;
    for (; polynomial >> (degree + 1); degree++)
        numbers[degree] = reversed(strtoull(end, &end, 10)) >> (63 - degree);
    for (int i = degree; i < DIGITS; i++) {
        numbers[i] = numbers[i - degree] << degree;
        for (int back = 1; back <= degree; back++)
            numbers[i] ^= (polynomial >> (degree - back) & 1) * numbers[i - back];
    }
    return end;
}

static uint64_t *all_directions(Arena *arena, int dimensions) {
    uint64_t *directions = NEW(arena, uint64_t, DIGITS * dimensions), numbers[DIGITS];
    const char *line = embedded_text(embedded_data, "sobol-directions");
    while (*line == '#')
        line += strcspn(line, "\n") + 1;
    for (int d = 0; d < dimensions; d++) {
        line = d ? read_directions(line, numbers) : line;
        for (int i = 0; i < DIGITS; i++)
            directions[i * dimensions + d] = d ? numbers[i] : (uint64_t)1 << i;
    }
    return directions;
}

const Sequence *sequence_new(Arena *arena, int dimensions, int scramblings, uint64_t seed) {
    Sequence *sequence = NEW(arena, Sequence, 1);
    *sequence = (Sequence){dimensions, all_directions(arena, dimensions),
                           NEW(arena, Scramble, dimensions * scramblings)};
    for (int s = 0; s < scramblings; s++)
        for (int d = 0; d < dimensions; d++)
            for (uint64_t k = 0; k < KEYS; k++)
                sequence->scrambles[s * dimensions + d].keys[k] =
                    random_at(random_at(random_at(seed, (uint64_t)s), (uint64_t)d), k);
    return sequence;
}

/* The odd product and the last sum give any two points the law that Owen's scrambling does. The
 * other steps break up what is linear in larger sets, so that errors are nearly normal. */
static uint64_t scrambled(uint64_t digits, const uint64_t *keys) {
    digits += keys[0];
    digits ^= digits * (keys[1] << 1);
    digits *= keys[2] | 1;
    digits ^= digits * (keys[3] << 1);
    return digits + keys[4];
}

void sequence_point(const Sequence *sequence, int scrambling, uint64_t index, double *shares) {
    const Scramble *scrambles = sequence->scrambles + (ptrdiff_t)scrambling * sequence->dimensions;
    size_t dimensions = (size_t)sequence->dimensions;
    uint64_t digits[2 * MOST_STUDIED];
    memset(digits, 0, dimensions * sizeof *digits);
    for (; index; index &= index - 1) {
        const uint64_t *directions =
            sequence->directions + (size_t)__builtin_ctzll(index) * dimensions;
        for (size_t d = 0; d < dimensions; d++)
            digits[d] ^= directions[d];
    }
    for (size_t d = 0; d < dimensions; d++)
        shares[d] = unit_share(reversed(scrambled(digits[d], scrambles[d].keys)));
}
