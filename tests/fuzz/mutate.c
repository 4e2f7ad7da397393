/* Most changes of single bytes end at the first syntax error. Replacing a whole word by another,
 * or by an extreme number, gives input that is read further. */
#include "base/error.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);

enum { LONGEST_PIECE = 200 };

typedef struct {
    size_t from, to;
} Span;

static size_t random_below(size_t end, unsigned *seed) {
    return (size_t)rand_r(seed) % end;
}

/* The stretch between two of the `ends` around a random place. */
static Span random_span(const uint8_t *data, size_t size, const char *ends, unsigned *seed) {
    size_t place = random_below(size, seed);
    Span span = {place, place};
    while (span.from > 0 && !strchr(ends, data[span.from - 1]))
        span.from--;
    while (span.to < size && !strchr(ends, data[span.to]))
        span.to++;
    return span;
}

static size_t replace(uint8_t *data, size_t size, size_t room, Span span, const void *piece,
                      size_t length) {
    uint8_t copy[LONGEST_PIECE];
    size_t new_size = size - (span.to - span.from) + length;
    if (length > sizeof copy || new_size > room)
        return size;
    memcpy(copy, piece, length);
    memmove(data + span.from + length, data + span.to, size - span.to);
    memcpy(data + span.from, copy, length);
    return new_size;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    static const char *const numbers[] = {"0",   "1",     "-1",     "2",      "64",
                                          "1e9", "1e308", "-1e308", "5e-324", "1e-308",
                                          "inf", "-inf",  "nan",    "(0/0)",  "1.0000000000000002"};
    static const char *const ends[] = {" \t\n,;:=+*/^()[]{}", "\n,:={}",
                                       "\n"}; /* word, value, line */
    size_t kind = random_below(COUNT_OF(ends) + 2, &seed);
    if (size == 0 || kind > COUNT_OF(ends))
        return LLVMFuzzerMutate(data, size, room);
    const char *end = ends[kind % COUNT_OF(ends)];
    Span span = random_span(data, size, end, &seed), other = random_span(data, size, end, &seed);
    if (kind < COUNT_OF(ends))
        return replace(data, size, room, span, data + other.from, other.to - other.from);
    const char *number = numbers[random_below(COUNT_OF(numbers), &seed)];
    return replace(data, size, room, span, number, strlen(number));
}
