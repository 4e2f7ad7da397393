/* The operations that expressions are made of. */
#pragma once

#include <stdbool.h>

typedef enum {
    /* Leaves. All but the first two carry an index. */
    OP_CONSTANT,
    OP_TIME,
    OP_PARAMETER,
    OP_STATE,
    OP_FREE_STATE, /* disease_free(STATE), in an initial value */
    OP_HELD,       /* supplied by a kernel, and fixed during one step */
    OP_AXIS,       /* a coordinate of the point */
    OP_RESULT,     /* computed by a solve */
    OP_FAILURE,    /* no number; the index is the status */

    OP_NEGATE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_RATIO, /* a/b, but 0 where b is 0 */

    OP_LESS,
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_AND,
    OP_OR,
    OP_NOT,
    OP_NEAR,  /* a is zero to within rounding, where b is the sum of the squares of its terms */
    OP_PIECE, /* how many of the c cells that follow cell b are at most a */
    OP_CELL,  /* cell a + b of the graph's tables */

    /* From here on, users call them by name. */
    OP_IF,
    OP_ABS,
    OP_MIN,
    OP_MAX,
    OP_FLOOR,
    OP_MOD,

    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_EXP,
    OP_LOG,
    OP_SQRT,
    OP_TANH,
    OP_SINH,
    OP_COSH,
    OP_ATAN,
    OP_EXPM1,
    OP_LOG1P,
    OP_COUNT
} Op;

const char *op_name(Op op);
int op_arity(Op op);
bool op_is_function(Op op);        /* written as name(...) */
bool op_is_smooth_function(Op op); /* of one argument */
bool op_is_switch(Op op);          /* jumps or kinks as its arguments change */

bool op_is_comparison(Op op);
bool op_is_discrete(Op op); /* constant between its jumps */

/* Not for those that read cells: see graph_apply(). A NaN operand gives NaN, except in the branch
 * of an `if` that is not taken, and on the right of an `and` or `or` that its left side decides. */
double op_apply(Op op, double a, double b, double c);
