#include "plot/classes.h"

#include "base/text.h"

#include <stdlib.h>

/* A pool with more of the points than this would hide too much, and ranges are used instead. */
static const double most_pooled = 0.25;

typedef struct {
    Arena *arena;
    const Tally *tallies;
    Classes classes;
} Sorter;

typedef LIST(const Tally *) TallyList;

static int by_value(const void *a, const void *b) {
    const Tally *first = *(const Tally *const *)a, *second = *(const Tally *const *)b;
    return (first > second) - (first < second);
}

static int by_falling_points(const void *a, const void *b) {
    size_t first = (*(const Tally *const *)a)->points, second = (*(const Tally *const *)b)->points;
    return first == second ? by_value(a, b) : first < second ? 1 : -1;
}

static void sort(TallyList list, int (*order)(const void *, const void *)) {
    qsort(list.items, (size_t)list.count, sizeof(const Tally *), order);
}

static TallyList part_of(TallyList list, int first, int end) {
    return (TallyList){list.items + first, end - first};
}

static double points_in(TallyList list) {
    double points = 0;
    for (int i = 0; i < list.count; i++)
        points += (double)list.items[i]->points;
    return points;
}

static const char *range_label(Arena *arena, TallyList members) {
    double low = members.items[0]->values.low, high = members.items[members.count - 1]->values.high;
    const char *from = number_label(arena, low, 9);
    return low == high ? from : arena_format(arena, "%s to %s", from, number_label(arena, high, 9));
}

static void add_class(Sorter *sorter, TallyList members, Colour colour, const char *label) {
    for (int i = 0; i < members.count; i++)
        sorter->classes.colours[members.items[i] - sorter->tallies] = colour;
    PUSH(sorter->arena, sorter->classes.key, (KeyEntry){colour, label});
}

/* Small values have colours of their own, so that maps can be compared. -1 for the others. */
static int own_colour(const Sorter *sorter, const Tally *tally) {
    int index = (int)(tally - sorter->tallies) - tally_index(1);
    return index >= 0 && index < CLASS_COLOURS ? index : -1;
}

static void add_single_values(Sorter *sorter, TallyList values) {
    bool taken[CLASS_COLOURS] = {false};
    for (int i = 0; i < values.count; i++)
        if (own_colour(sorter, values.items[i]) >= 0)
            taken[own_colour(sorter, values.items[i])] = true;
    for (int i = 0, spare = 0; i < values.count; i++) {
        while (spare < CLASS_COLOURS && taken[spare])
            spare++;
        int own = own_colour(sorter, values.items[i]);
        TallyList single = part_of(values, i, i + 1);
        add_class(sorter, single, colour_of_class(own >= 0 ? own : spare++),
                  range_label(sorter->arena, single));
    }
}

static void add_pool(Sorter *sorter, TallyList rare, const Tally *highest_kept) {
    const char *label = range_label(sorter->arena, rare);
    if (rare.count > 1 && rare.items[0] < highest_kept)
        label = arena_format(sorter->arena, "others, %s", label);
    add_class(sorter, rare, POOLED_COLOUR, label);
}

/* Each range takes about an equal share of the points that are left, and at least one value. */
static void add_ranges(Sorter *sorter, TallyList values) {
    for (int range = 0; range < CLASS_COLOURS; range++) {
        int later = CLASS_COLOURS - 1 - range, end = 1;
        double wanted = points_in(values) / (later + 1) - (double)values.items[0]->points;
        while (end < values.count - later && wanted >= (double)values.items[end]->points / 2)
            wanted -= (double)values.items[end++]->points;
        TallyList members = part_of(values, 0, end);
        add_class(sorter, members, colour_sequential(range / (CLASS_COLOURS - 1.0)),
                  range_label(sorter->arena, members));
        values = part_of(values, end, values.count);
    }
}

static void add_many_values(Sorter *sorter, TallyList values) {
    sort(values, by_falling_points);
    TallyList common = part_of(values, 0, CLASS_COLOURS);
    TallyList rare = part_of(values, CLASS_COLOURS, values.count);
    if (points_in(rare) > most_pooled * points_in(values)) {
        sort(values, by_value);
        add_ranges(sorter, values);
        return;
    }
    sort(common, by_value);
    sort(rare, by_value);
    add_single_values(sorter, common);
    add_pool(sorter, rare, common.items[common.count - 1]);
}

Classes classes_make(Arena *arena, const Field *field) {
    Sorter sorter = {arena, field->tallies, {.colours = NEW(arena, Colour, TALLIES)}};
    TallyList values = {0};
    for (int i = 0; i < TALLIES; i++)
        if (field->tallies[i].points)
            PUSH(arena, values, &field->tallies[i]);
    if (values.count > CLASS_COLOURS)
        add_many_values(&sorter, values);
    else
        add_single_values(&sorter, values);
    if (field->statuses[STATUS_UNDEFINED])
        add_class(&sorter, (TallyList){0}, UNDEFINED_CLASS_COLOUR, status_name(STATUS_UNDEFINED));
    return sorter.classes;
}
