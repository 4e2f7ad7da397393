#include "study/sampler.h"

#include "study/random.h"

#include <math.h>

enum { SHUFFLE_ROUNDS = 4, FEWEST_SHUFFLED_BITS = 8 };

Sampler sampler_new(Arena *arena, const Sampling *sampling) {
    const Design *design = &sampling->design;
    return (Sampler){sampling, design->kind == DESIGN_SOBOL
                                   ? sequence_new(arena, 2 * design->factor_count,
                                                  (int)replicate_count(design), design->seed)
                                   : NULL};
}

static void draw_sobol(const Sampler *sampler, size_t index, Sample *sample) {
    size_t factors = (size_t)sampler->sampling->design.factor_count;
    size_t replicates = replicate_count(&sampler->sampling->design);
    double shares[2 * MOST_STUDIED];
    sequence_point(sampler->sequence, (int)(index % replicates), index / replicates, shares);
    for (size_t f = 0; f < factors; f++) {
        sample->shares[0][f] = shares[2 * f];
        sample->shares[1][f] = shares[2 * f + 1];
    }
}

/* An endless distribution has no level at its ends, and takes the middles of equal shares. */
static double level_share(const Law *law, int level, int levels) {
    return isinf(law->low) || isinf(law->high) || (law->kind == LAW_LOGNORMAL && law->low == 0)
               ? (level + 0.5) / levels
               : (double)level / (levels - 1);
}

/* Every factor moves once, by half the levels, and they take turns in random order. */
static void draw_morris(const Sampling *sampling, size_t index, Sample *sample) {
    int levels = sampling->design.levels;
    uint64_t seed = random_at(sampling->design.seed, index);
    for (int f = 0; f < sampling->design.factor_count; f++) {
        int level = (int)(random_at(seed, 2 * (uint64_t)f) % (uint64_t)levels);
        sample->shares[0][f] = level_share(&sampling->laws[f], level, levels);
        sample->shares[1][f] =
            level_share(&sampling->laws[f], (level + levels / 2) % levels, levels);
        size_t other = random_at(seed, 2 * (uint64_t)f + 1) % ((uint64_t)f + 1);
        sample->turns[f] = other == (size_t)f ? 0 : sample->turns[other];
        sample->turns[other] = f + 1;
    }
}

/* A shuffle of all numbers of so many bits, repeated until it lands among the samples. */
size_t sampler_stratum(const Sampler *sampler, size_t index, int factor) {
    const Design *design = &sampler->sampling->design;
    int bits = 64 - __builtin_clzll((design->samples - 1) | 1U << (FEWEST_SHUFFLED_BITS - 1));
    uint64_t seed = random_at(design->seed, (uint64_t)factor), place = index;
    int low_bits = bits / 2;
    uint64_t low_mask = ((uint64_t)1 << low_bits) - 1,
             high_mask = ((uint64_t)1 << (bits - low_bits)) - 1;
    do {
        uint64_t low = place & low_mask, high = place >> low_bits;
        for (uint64_t round = 0; round < SHUFFLE_ROUNDS; round += 2) {
            high ^= mix_bits(seed + low * SHUFFLE_ROUNDS + round) & high_mask;
            low ^= mix_bits(seed + high * SHUFFLE_ROUNDS + round + 1) & low_mask;
        }
        place = high << low_bits | low;
    } while (place >= design->samples);
    return place;
}

static void draw_latin(const Sampler *sampler, size_t index, Sample *sample) {
    const Design *design = &sampler->sampling->design;
    uint64_t seed = random_at(design->seed, MOST_STUDIED + index);
    for (int f = 0; f < design->factor_count; f++) {
        double place =
            (double)sampler_stratum(sampler, index, f) + unit_share(random_at(seed, (uint64_t)f));
        sample->shares[0][f] = fmin(place / (double)design->samples, 1 - 0x1p-53);
    }
}

void sampler_draw(const Sampler *sampler, size_t index, Sample *sample) {
    DesignKind kind = sampler->sampling->design.kind;
    if (kind == DESIGN_SOBOL)
        draw_sobol(sampler, index, sample);
    else if (kind == DESIGN_MORRIS)
        draw_morris(sampler->sampling, index, sample);
    else
        draw_latin(sampler, index, sample);
}

/* Which of its two shares a factor takes at a step of the sample. Sobol's steps are A, A with each
 * factor of B, for pairs B with each factor of A, and B. */
static inline bool takes_second(const Design *design, const Sample *sample, int step, int factor) {
    if (design->kind == DESIGN_MORRIS)
        return step >= sample->turns[factor];
    if (step <= design->factor_count)
        return step == factor + 1;
    return !design->has_pairs || step != design->factor_count + factor + 1;
}

void sampler_shares(const Sampler *sampler, size_t point, double *shares) {
    const Design *design = &sampler->sampling->design;
    Sample sample;
    sampler_draw(sampler, point / sample_points(design), &sample);
    for (int f = 0; f < design->factor_count; f++)
        shares[f] =
            sample
                .shares[takes_second(design, &sample, (int)(point % sample_points(design)), f)][f];
}

/* With values in place of the shares. */
static void draw_values(const Sampler *sampler, size_t index, Sample *sample) {
    const Sampling *sampling = sampler->sampling;
    sampler_draw(sampler, index, sample);
    for (int side = 0; side < (sampling->design.kind == DESIGN_PRCC ? 1 : 2); side++)
        law_quantiles(sampling->laws, sample->shares[side], sampling->design.factor_count);
}

/* The usual case, for which asking at each step would take as long as drawing the sample. */
static void fill_whole_sobol(const Design *design, const Sample *sample, double *const *columns,
                             size_t place) {
    int factors = design->factor_count;
    for (int f = 0; f < factors; f++) {
        double *steps = columns[f] + place, a = sample->shares[0][f], b = sample->shares[1][f];
        for (int step = 0; step <= factors; step++)
            steps[step] = a;
        steps[f + 1] = steps[factors + 1] = b;
    }
}

static void fill_from_study(const Sampler *sampler, const size_t *points, size_t count,
                            double *const *columns) {
    const Design design = sampler->sampling->design;
    size_t steps = sample_points(&design);
    Sample sample;
    for (size_t i = 0, run = 0; i < count; i += run) {
        size_t step = points[i] % steps;
        for (run = 1; step + run < steps && i + run < count && points[i + run] == points[i] + run;)
            run++;
        draw_values(sampler, points[i] / steps, &sample);
        if (run == steps && design.kind == DESIGN_SOBOL && !design.has_pairs) {
            fill_whole_sobol(&design, &sample, columns, i);
            continue;
        }
        for (int f = 0; f < design.factor_count; f++)
            for (size_t k = 0; k < run; k++)
                columns[f][i + k] =
                    sample.shares[takes_second(&design, &sample, (int)(step + k), f)][f];
    }
}

void sampler_fill(const Sampler *sampler, const size_t *points, size_t count,
                  double *const *columns) {
    const Sampling *sampling = sampler->sampling;
    if (is_study(&sampling->design)) {
        fill_from_study(sampler, points, count, columns);
        return;
    }
    for (int f = 0; f < sampling->design.factor_count; f++)
        for (size_t i = 0; i < count; i++)
            columns[f][i] = sampling->columns[f][points[i]];
}

static size_t used_count(const Design *design, const bool *used) {
    size_t count = 0;
    for (int f = 0; f < design->factor_count; f++)
        count += used[f];
    return count;
}

/* Only Sobol's samples are long and many enough for twins to be worth finding. */
size_t sampler_twin(const Sampler *sampler, const bool *used, size_t point) {
    const Design *design = &sampler->sampling->design;
    size_t factors = (size_t)design->factor_count, steps = sample_points(design);
    size_t step = point % steps, first = point - step;
    if (design->kind != DESIGN_SOBOL || step == 0 || step == steps - 1 ||
        used[(step - 1) % factors])
        return point;
    return step <= factors ? first : first + steps - 1;
}

size_t sampler_distinct(const Sampler *sampler, const bool *used) {
    Design smaller = sampler->sampling->design;
    if (smaller.kind == DESIGN_SOBOL)
        smaller.factor_count = (int)used_count(&smaller, used);
    return design_points(&smaller);
}
