/* Random numbers that are functions of a seed and a place, so that none depends on another. */
#pragma once

#include <stdint.h>

/* The finaliser of SplitMix64. */
static inline uint64_t mix_bits(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

/* Serves as a seed in its turn. */
static inline uint64_t random_at(uint64_t seed, uint64_t place) {
    return mix_bits(mix_bits(seed) + (place + 1) * 0x9E3779B97F4A7C15U);
}

/* Strictly between 0 and 1, from the leading bits. */
static inline double unit_share(uint64_t bits) {
    return ((double)(int64_t)(bits >> 12) + 0.5) * 0x1p-52;
}
