#include "scan/memo.h"

enum { MOST_NUMBERS = 1 << 18 };

#define NOT_PENDING UINT32_MAX

typedef struct {
    size_t key;       /* from 1; 0 while the slot is empty */
    uint32_t pending; /* the place that is being solved for it */
} Slot;

typedef struct {
    uint32_t place, leader;
} Waiter;

struct Memo {
    size_t stride[MAX_AXES], length[MAX_AXES]; /* of the axes that matter */
    const Sampler *sampler;                    /* of a study, which has no axes */
    const bool *used;
    int axis_count, result_count;
    size_t size, waiting;
    Slot *slots;
    ResultColumn *kept;
    Waiter *waiters;
    size_t *slot_of; /* by place */
};

size_t distinct_points(const Job *job, const bool *used) {
    if (job->scan->sampling.design.kind)
        return sampler_distinct(&job->sampler, used);
    size_t distinct = 1;
    for (int a = 0; a < job->scan->axes.count; a++)
        distinct *= used[a] ? job->scan->axes.items[a].count : 1;
    return distinct;
}

Memo *memo_new(Arena *arena, const Job *job, const bool *used, int results, size_t capacity) {
    size_t points = 1, distinct = distinct_points(job, used);
    if (distinct == job_points(job))
        return NULL;
    Memo memo = {.result_count = results, .used = used};
    memo.sampler = job->scan->sampling.design.kind ? &job->sampler : NULL;
    const Axis *axes = job->scan->axes.items;
    for (int a = job->scan->axes.count - 1; a >= 0; points *= axes[a--].count)
        if (used[a]) {
            memo.stride[memo.axis_count] = points;
            memo.length[memo.axis_count++] = axes[a].count;
        }
    size_t room = MOST_NUMBERS / (size_t)results + 1;
    memo.size = distinct < room ? distinct : room;
    memo.slots = NEW(arena, Slot, memo.size);
    memo.kept = columns_new(arena, results, memo.size);
    memo.waiters = NEW(arena, Waiter, capacity);
    memo.slot_of = NEW(arena, size_t, capacity);
    Memo *kept = NEW(arena, Memo, 1);
    *kept = memo;
    return kept;
}

static size_t key_of(const Memo *memo, size_t point) {
    size_t key = memo->sampler ? sampler_twin(memo->sampler, memo->used, point) : 0;
    for (int a = memo->axis_count - 1; a >= 0; a--)
        key = key * memo->length[a] + point / memo->stride[a] % memo->length[a];
    return key + 1;
}

void memo_recall(Memo *memo, const size_t *points, uint32_t *todo, size_t *count,
                 const ResultColumn *results) {
    size_t unknown = 0;
    memo->waiting = 0;
    for (size_t i = 0; i < *count; i++) {
        uint32_t place = todo[i];
        size_t key = key_of(memo, points[place]), index = key % memo->size;
        Slot *slot = &memo->slots[index];
        if (slot->key != key) {
            *slot = (Slot){key, place};
            memo->slot_of[place] = index;
            todo[unknown++] = place;
        } else if (slot->pending != NOT_PENDING) {
            memo->waiters[memo->waiting++] = (Waiter){place, slot->pending};
        } else {
            copy_results(memo->kept, index, results, place, memo->result_count);
        }
    }
    *count = unknown;
}

void memo_learn(Memo *memo, const uint32_t *todo, size_t count, const ResultColumn *results) {
    for (size_t i = 0; i < count; i++) {
        size_t index = memo->slot_of[todo[i]];
        if (memo->slots[index].pending != todo[i])
            continue;
        memo->slots[index].pending = NOT_PENDING;
        copy_results(results, todo[i], memo->kept, index, memo->result_count);
    }
    for (size_t i = 0; i < memo->waiting; i++)
        copy_results(results, memo->waiters[i].leader, results, memo->waiters[i].place,
                     memo->result_count);
}
