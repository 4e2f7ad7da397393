#include "store/indices.h"

#include <math.h>
#include <stdlib.h>

enum { FEWEST_RECORDED = 16 };

static const IndexKind kinds[DESIGN_KINDS][MOST_INDEX_KINDS] = {
    /* An estimate may lie outside 0 to 1, and its interval goes with it. */
    [DESIGN_SOBOL] = {{"S1", "first-order Sobol index", -INFINITY, INFINITY, false, false},
                      {"ST", "total Sobol index", 0, INFINITY, false, false},
                      {"S2", "second-order Sobol index", -INFINITY, INFINITY, true, false}},
    [DESIGN_MORRIS] = {{"mu_star", "mean absolute elementary effect", 0, INFINITY, false, true},
                       {"sigma", "standard deviation of the effects", 0, INFINITY, false, true},
                       {"mu", "mean elementary effect", -INFINITY, INFINITY, false, true}},
    [DESIGN_PRCC] = {{"prcc", "partial rank correlation", -1, 1, false, false}}};

int index_kind_count(const Design *design) {
    int count = 0;
    while (count < MOST_INDEX_KINDS && index_kind(design, count)->name &&
           (design->has_pairs || !index_kind(design, count)->is_of_pairs))
        count++;
    return count;
}

const IndexKind *index_kind(const Design *design, int kind) {
    return &kinds[design->kind][kind];
}

size_t index_width(const Design *design, int kind) {
    size_t factors = (size_t)design->factor_count;
    return index_kind(design, kind)->is_of_pairs ? factors * factors : factors;
}

int ranking_kind(const Design *design) {
    return design->kind == DESIGN_SOBOL ? SOBOL_TOTAL : 0;
}

bool has_indices(const Design *design, const Output *output) {
    return is_study(design) && !output->is_complex && output->length <= LONGEST_STUDIED_VECTOR;
}

int record_length(const Design *design) {
    int length = 1;
    while (design->samples >> length >= FEWEST_RECORDED)
        length++;
    return length;
}

size_t record_samples(const Design *design, int entry) {
    return design->samples >> (record_length(design) - 1 - entry);
}

Indices indices_new(Arena *arena, const Design *design) {
    Indices indices = {.note = ""};
    for (int kind = 0; kind < index_kind_count(design); kind++)
        for (int bound = 0; bound < BOUNDS; bound++) {
            size_t count = (size_t)record_length(design) * index_width(design, kind);
            indices.numbers[kind][bound] = NEW(arena, double, count);
            for (size_t i = 0; i < count; i++)
                indices.numbers[kind][bound][i] = NAN;
        }
    return indices;
}

const double *final_indices(const Design *design, const Indices *indices, int kind, int bound) {
    return indices->numbers[kind][bound] +
           (size_t)(record_length(design) - 1) * index_width(design, kind);
}

typedef struct {
    double size;
    int place;
} Ranked;

static int by_falling_size(const void *a, const void *b) {
    const Ranked *first = a, *second = b;
    return first->size == second->size  ? first->place - second->place
           : first->size > second->size ? -1
                                        : 1;
}

int *rank_by_size(Arena *arena, const double *values, int count) {
    Ranked *ranked = NEW(arena, Ranked, count);
    int *places = NEW(arena, int, count);
    for (int i = 0; i < count; i++)
        ranked[i] = (Ranked){isnan(values[i]) ? -1 : fabs(values[i]), i};
    qsort(ranked, (size_t)count, sizeof *ranked, by_falling_size);
    for (int i = 0; i < count; i++)
        places[i] = ranked[i].place;
    return places;
}

IntList rank_pairs(Arena *arena, const Design *design, const Indices *indices) {
    int factors = design->factor_count;
    const int *places = rank_by_size(arena, final_indices(design, indices, SOBOL_SECOND, ESTIMATE),
                                     factors * factors);
    IntList pairs = {0};
    for (int i = 0; i < factors * factors; i++)
        if (places[i] / factors < places[i] % factors)
            PUSH(arena, pairs, places[i]);
    return pairs;
}

const char *pair_name(Arena *arena, const Design *design, int pair) {
    return arena_format(arena, "%s, %s", design->factors[pair / design->factor_count].name,
                        design->factors[pair % design->factor_count].name);
}

const char *studied_name(Arena *arena, const Output *output, int element) {
    return output->length ? arena_format(arena, "%s[%d]", output->name, element + 1) : output->name;
}
