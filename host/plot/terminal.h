/* Pixels as coloured characters. */
#pragma once

#include "base/text.h"
#include "plot/colour.h"

/* A pixel that is left in the terminal's own background. */
enum { CLEAR = 0x1000000 };

/* One line of half blocks for two rows of pixels, in 24-bit colour if COLORTERM promises it and in
 * 256 colours otherwise. */
void terminal_add_pixels(Text *text, const Colour *upper, const Colour *lower, int count);
