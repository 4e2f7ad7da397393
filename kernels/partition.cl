/* The intervals into which the quadrature cuts a period. They end on every date at which a
 * coefficient jumps or kinks, and are all equal if there is none. */

#define BLOCK (FOURIER ? 1 : 8)
#define MOST_NODES (MOST_UNKNOWNS / SIZE)
#define MOST_INTERVALS (MOST_NODES / BLOCK)
#define UNEVEN ((SWITCHES || EVENTS) && !FOURIER)
#define MOST_ECHOED 16
#define ECHOES 2
#define SAME_SHARE OR_SINGLE(1e-9, 1e-5)
#define NEAR_SHARE OR_SINGLE(1e-7, 1e-4)

typedef struct {
    int intervals; /* 0 for the averaged system */
    int target, level;
    int breaks;
    /* As shares of the period. */
    scalar break_at[UNEVEN ? MOST_INTERVALS / 2 + 1 : 1], edge[UNEVEN ? MOST_INTERVALS + 1 : 1];
} Partition;

/* An interval of any period. */
typedef struct {
    int index;
    scalar lap;
} Place;

/* Too many breaks leave the intervals equal, which serves if they are slight. */
static void note_break(Partition *partition, scalar share) {
    int most = MOST_INTERVALS / 2, *count = &partition->breaks;
    if (share < SAME_SHARE || share > 1 - SAME_SHARE || *count > most)
        return;
    *count += *count == 0 || share > partition->break_at[*count - 1] + NEAR_SHARE;
    partition->break_at[*count - 1] = share;
}

/* Keeps them in order, and apart. */
static void insert_break(Partition *partition, scalar share) {
    int place = 0;
    while (place < partition->breaks && partition->break_at[place] < share - NEAR_SHARE)
        place++;
    if (share < NEAR_SHARE || share > 1 - NEAR_SHARE ||
        (place < partition->breaks && partition->break_at[place] < share + NEAR_SHARE))
        return;
    for (int k = partition->breaks++; k > place; k--)
        partition->break_at[k] = partition->break_at[k - 1];
    partition->break_at[place] = share;
}

/* A fixed stay repeats each break after its `delay`, a little smoother each time. The start of the
 * period may be a break too. */
static void echo_breaks(Partition *partition, scalar delay) {
    scalar source[MOST_ECHOED + 1] = {0};
    int count = partition->breaks;
    if (count > MOST_ECHOED)
        return;
    for (int k = 0; k < count; k++)
        source[k + 1] = partition->break_at[k];
    for (int k = 0; k <= count; k++)
        for (int n = 1; n <= ECHOES && partition->breaks < MOST_INTERVALS / 6; n++)
            insert_break(partition, source[k] + n * delay - floor(source[k] + n * delay));
}

INLINE bool has_breaks(const Partition *partition) {
    return UNEVEN && partition->breaks > 0 && partition->breaks <= MOST_INTERVALS / 2;
}

/* Each stretch gains an interval at each level, so that no error stays hidden in a short one. */
static int place_edges(Partition *partition, int target) {
    int count = 0;
    for (int k = 0; k <= partition->breaks; k++) {
        scalar from = k ? partition->break_at[k - 1] : 0;
        scalar length = (k < partition->breaks ? partition->break_at[k] : 1) - from;
        int parts = partition->level + (int)(length * target);
        for (int part = 0; part < parts; part++, count++)
            partition->edge[min(count, MOST_INTERVALS)] = from + length * part / parts;
    }
    partition->edge[min(count, MOST_INTERVALS)] = 1;
    return count;
}

/* Returns whether there is room for a partition that is distinctly finer. */
static bool refine_partition(Partition *partition, int first) {
    int before = partition->target, most = MOST_INTERVALS - FOURIER;
    partition->target = min(before ? (3 * before + 1) >> 1 : first, most) | FOURIER;
    partition->intervals = partition->target;
    partition->level++;
    if (!has_breaks(partition))
        return 5 * partition->target >= 6 * before && partition->target > 0 &&
               partition->target <= MOST_INTERVALS;
    partition->intervals = place_edges(partition, partition->target);
    if (partition->intervals > most)
        partition->intervals = place_edges(partition, partition->target = before);
    return partition->intervals <= most;
}

INLINE scalar edge_of(const Partition *partition, int index) {
    return has_breaks(partition) ? partition->edge[index] : (scalar)index / partition->intervals;
}

INLINE scalar width_of(const Partition *partition, int index) {
    return edge_of(partition, index + 1) - edge_of(partition, index);
}

INLINE scalar end_of(const Partition *partition, Place place) {
    return place.lap + edge_of(partition, place.index + 1);
}

INLINE void step_place(const Partition *partition, Place *place) {
    place->index = place->index + 1 == partition->intervals ? 0 : place->index + 1;
    place->lap += place->index == 0;
}

/* The first interval that ends after this share of a period. */
static Place place_of(const Partition *partition, scalar share) {
    Place place = {0, floor(share)};
    while (end_of(partition, place) <= share)
        step_place(partition, &place);
    return place;
}

INLINE int node_count(const Partition *partition) {
    return partition->intervals * BLOCK;
}

/* As a share of the period. */
INLINE scalar node_place(const Partition *partition, int node) {
    Octet nodes = NODES;
    return FOURIER ? (node + 0.5) / partition->intervals
                   : edge_of(partition, node >> 3) +
                         width_of(partition, node >> 3) * 0.5 * (1 + AT(nodes, node & 7));
}

INLINE scalar node_share(const Partition *partition, int node) {
    Octet shares = SHARES;
    return FOURIER ? 1.0 / partition->intervals
                   : AT(shares, node & 7) * width_of(partition, node >> 3);
}
