/* What the files that write a tape share. kernels/tape.cl describes each instruction. */
#pragma once

#include "codegen/emitter.h"

/* The words at the head of a tape. The sections come first, each as the place where it starts. */
enum {
    HEAD_SETUP,
    HEAD_VALUES,
    HEAD_TERMS,
    HEAD_BOUNDS,
    HEAD_RESULTS,
    HEAD_RESULT_COUNT,
    HEAD_STATE_COUNT,
    HEAD_NUMBERS,
    HEAD_MEMORY,
    HEAD_MEMORY_SIZE,
    HEAD_LENGTH
};

typedef enum {
    DO_INPUT,
    DO_CONSTANT,
    DO_APPLY,
    DO_SUM,
    DO_PANEL,
    DO_PRODUCT,
    DO_QUOTIENT,
    DO_CHAIN,
    DO_LINEAR_CHAIN,
    DO_CHOICE,
    DO_REACH,
    DO_GATE
} Instruction;

/* The first addresses, in series: zeros, a place for what nobody reads, t, and the held value. */
enum { AT_ZEROS, AT_SPARE, AT_TIME, AT_HELD, AT_STATES };

enum { PANEL_ROWS = 4 };

/* One term of a sum: number*weight*node. */
typedef struct {
    double number;
    Node weight, node;
} Addend;

typedef LIST(Addend) AddendList;

typedef struct {
    Program *program;
    Graph *graph;
    Arena arena;
    Emitter emitter; /* knows what varies */
    int stride;      /* the length of a series; 1 for plain values */
    IntList code;
    LIST(double) numbers;
    int memory_size;
    int *uses, *address; /* by node; the address is 0 until it is needed */
    int *column_of;      /* by node, in the panel at hand, from 1 */
} Builder;

void put_words(Builder *builder, const int *words, int count);

#define PUT(builder, ...)                                                                          \
    put_words(builder, (const int[]){__VA_ARGS__},                                                 \
              (int)(sizeof((int[]){__VA_ARGS__}) / sizeof(int)))

/* A node that has to be computed. A linear one has its addends. */
typedef struct {
    Node node;
    int depth;
    bool is_wide; /* it may be a row of a panel */
    AddendList addends;
} Step;

/* Fills in the addends, if the node is a sum or a multiple of what varies. */
void find_addends(Builder *builder, Step *step);

/* Writes the first of these sums, and up to three more if they share their operands. Returns how
 * many it wrote. */
int put_sums(Builder *builder, const Step *steps, int count, bool is_higher_term);
