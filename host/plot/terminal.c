#include "plot/terminal.h"

#include <stdlib.h>

enum { FOREGROUND = 38, BACKGROUND = 48 };

static bool has_true_colour(void) {
    const char *promise = getenv("COLORTERM");
    return promise && (same(promise, "truecolor") || same(promise, "24bit"));
}

/* Colours 16 to 231 are a cube of six levels, and the rest are greys. */
static int palette_channel(int code, int channel) {
    static const int place_values[] = {36, 6, 1};
    if (code >= 232)
        return 8 + 10 * (code - 232);
    int level = (code - 16) / place_values[channel] % 6;
    return level ? 55 + 40 * level : 0;
}

/* A wrong hue counts extra, or dull colours would turn into the grey of undefined points. */
static int palette_error(int code, Colour colour) {
    int errors[3];
    for (int channel = 0; channel < 3; channel++)
        errors[channel] = palette_channel(code, channel) - colour_channel(colour, channel);
    int red_green = errors[0] - errors[1], green_blue = errors[1] - errors[2];
    return errors[0] * errors[0] + 2 * errors[1] * errors[1] + errors[2] * errors[2] +
           red_green * red_green + green_blue * green_blue;
}

static int nearest_code(Colour colour) {
    int nearest = 16;
    for (int code = 17; code < 256; code++)
        if (palette_error(code, colour) < palette_error(nearest, colour))
            nearest = code;
    return nearest;
}

static void add_colour(Text *text, int ground, Colour colour) {
    if (colour == CLEAR)
        text_add(text, "\033[%dm", ground + 1);
    else if (has_true_colour())
        text_add(text, "\033[%d;2;%d;%d;%dm", ground, colour_channel(colour, 0),
                 colour_channel(colour, 1), colour_channel(colour, 2));
    else
        text_add(text, "\033[%d;5;%dm", ground, nearest_code(colour));
}

static void change_colour(Text *text, int ground, Colour *current, Colour wanted) {
    if (*current != wanted)
        add_colour(text, ground, wanted);
    *current = wanted;
}

void terminal_add_pixels(Text *text, const Colour *upper, const Colour *lower, int count) {
    Colour foreground = CLEAR, background = CLEAR;
    for (int i = 0; i < count; i++) {
        bool flipped = upper[i] == CLEAR; /* only a background can be clear */
        change_colour(text, FOREGROUND, &foreground, flipped ? lower[i] : upper[i]);
        change_colour(text, BACKGROUND, &background, flipped ? CLEAR : lower[i]);
        text_add(text, "%s", !flipped ? "▀" : lower[i] == CLEAR ? " " : "▄");
    }
    text_add(text, "\033[0m");
}
