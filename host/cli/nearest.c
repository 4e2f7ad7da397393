#include "nearest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum { LONGEST = 24 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours. */
static size_t edits(const char *word, size_t length, const char *name, size_t name_length) {
    size_t cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= LONGEST; i++)
        cost[i][0] = cost[0][i] = i;
    for (size_t i = 1; i <= length; i++)
        for (size_t k = 1; k <= name_length; k++) {
            bool differs = tolower((unsigned char)word[i - 1]) != name[k - 1];
            cost[i][k] =
                least(cost[i - 1][k - 1] + differs, least(cost[i - 1][k], cost[i][k - 1]) + 1);
            if (i > 1 && k > 1 && word[i - 1] == name[k - 2] && word[i - 2] == name[k - 1])
                cost[i][k] = least(cost[i][k], cost[i - 2][k - 2] + 1);
        }
    return cost[length][name_length];
}

void nearest_offer(Nearest *nearest, const char *name) {
    const char *word = nearest->word + strspn(nearest->word, "-"), *bare = name + strspn(name, "-");
    size_t length = nearest->length - (size_t)(word - nearest->word), bare_length = strlen(bare);
    if (!length || length > LONGEST || bare_length > LONGEST)
        return;
    /* "sim" and "tolerance" are many edits away from their names, and plainly mean them. */
    bool shares_start = strncmp(word, bare, least(length, bare_length)) == 0;
    size_t distance = least(edits(word, length, bare, bare_length), shares_start ? 1 : LONGEST);
    if (distance <= (bare_length + 2) / 3 && (!nearest->name || distance < nearest->distance)) {
        nearest->name = name;
        nearest->distance = distance;
    }
}
