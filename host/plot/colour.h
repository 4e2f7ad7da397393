/* Colour maps, computed as paths through the perceptual space OKLab. */
#pragma once

#include "base/memory.h"

#include <stdint.h>

typedef uint32_t Colour; /* 0xRRGGBB */

enum { BLACK = 0x000000, WHITE = 0xFFFFFF, NOTE_GREY = 0x444444, GRID_GREY = 0xE8E8E8 };

typedef struct {
    Colour colour;
    const char *text;
} KeyEntry;

typedef LIST(KeyEntry) Key;

Colour colour_sequential(double fraction); /* 0 is dark indigo, 1 light yellow */
Colour colour_diverging(double side);      /* -1 is dark blue, 0 nearly white, 1 dark red */

enum { CURVE_COLOURS = 6 };
Colour colour_of_curve(int index); /* repeats after CURVE_COLOURS */

enum { CLASS_COLOURS = 9, POOLED_COLOUR = 0x3A2A00, UNDEFINED_CLASS_COLOUR = 0xE6E6E6 };
Colour colour_of_class(int index); /* below CLASS_COLOURS */

/* Red, green or blue, from 0 to 255. */
static inline int colour_channel(Colour colour, int channel) {
    return (int)(colour >> (16 - 8 * channel) & 0xFF);
}
