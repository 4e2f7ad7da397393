#include "store/share.h"

/* Files do not hold the size of a block, so this rule is part of their format. */
enum { LONGEST_BLOCK = 4096, FEWEST_TURNS = 16 };

Share share_of(size_t index, size_t count, size_t total) {
    size_t block = count ? total / count / FEWEST_TURNS : 0;
    block = block < 1 ? 1 : block > LONGEST_BLOCK ? LONGEST_BLOCK : block;
    return (Share){index, count, block, total, 0};
}

size_t share_points(const Share *share) {
    if (!share->count)
        return share->total;
    size_t round = share->count * share->block, rest = share->total % round;
    size_t before = share->index * share->block, last = rest > before ? rest - before : 0;
    return share->total / round * share->block + (last < share->block ? last : share->block);
}
