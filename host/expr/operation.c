#include "expr/operation.h"

#include <math.h>
#include <stddef.h>

static const struct {
    const char *name;
    int arity;
    double (*function)(double);
} operations[OP_COUNT] = {
    [OP_NEGATE] = {"-", 1, NULL},
    [OP_ADD] = {"+", 2, NULL},
    [OP_SUBTRACT] = {"-", 2, NULL},
    [OP_MULTIPLY] = {"*", 2, NULL},
    [OP_DIVIDE] = {"/", 2, NULL},
    [OP_POWER] = {"^", 2, NULL},
    [OP_RATIO] = {"/", 2, NULL},
    [OP_LESS] = {"<", 2, NULL},
    [OP_LESS_EQUAL] = {"<=", 2, NULL},
    [OP_GREATER] = {">", 2, NULL},
    [OP_GREATER_EQUAL] = {">=", 2, NULL},
    [OP_EQUAL] = {"==", 2, NULL},
    [OP_UNEQUAL] = {"!=", 2, NULL},
    [OP_AND] = {"and", 2, NULL},
    [OP_OR] = {"or", 2, NULL},
    [OP_NOT] = {"not", 1, NULL},
    [OP_NEAR] = {"near", 2, NULL},
    [OP_PIECE] = {"piece", 3, NULL},
    [OP_CELL] = {"cell", 2, NULL},
    [OP_IF] = {"if", 3, NULL},
    [OP_ABS] = {"abs", 1, fabs},
    [OP_MIN] = {"min", 2, NULL},
    [OP_MAX] = {"max", 2, NULL},
    [OP_FLOOR] = {"floor", 1, floor},
    [OP_MOD] = {"mod", 2, NULL},
    [OP_SIN] = {"sin", 1, sin},
    [OP_COS] = {"cos", 1, cos},
    [OP_TAN] = {"tan", 1, tan},
    [OP_EXP] = {"exp", 1, exp},
    [OP_LOG] = {"log", 1, log},
    [OP_SQRT] = {"sqrt", 1, sqrt},
    [OP_TANH] = {"tanh", 1, tanh},
    [OP_SINH] = {"sinh", 1, sinh},
    [OP_COSH] = {"cosh", 1, cosh},
    [OP_ATAN] = {"atan", 1, atan},
    [OP_EXPM1] = {"expm1", 1, expm1},
    [OP_LOG1P] = {"log1p", 1, log1p},
};

const char *op_name(Op op) {
    return operations[op].name;
}

int op_arity(Op op) {
    return operations[op].arity;
}

bool op_is_function(Op op) {
    return op >= OP_IF;
}

bool op_is_smooth_function(Op op) {
    return op >= OP_SIN;
}

bool op_is_switch(Op op) {
    return op >= OP_LESS && op < OP_SIN;
}

bool op_is_comparison(Op op) {
    return op >= OP_LESS && op <= OP_UNEQUAL;
}

bool op_is_discrete(Op op) {
    return (op >= OP_LESS && op < OP_IF) || op == OP_FLOOR;
}

/* Takes the sign of the divisor, so that negative dates wrap into the period. */
static double modulo(double a, double b) {
    double rest = fmod(a, b);
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

static double apply_binary(Op op, double a, double b) {
    switch (op) {
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_POWER:
        return pow(a, b);
    case OP_RATIO:
        return b == 0 ? 0 : a / b;
    case OP_LESS:
        return a < b;
    case OP_LESS_EQUAL:
        return a <= b;
    case OP_GREATER:
        return a > b;
    case OP_GREATER_EQUAL:
        return a >= b;
    case OP_EQUAL:
        return a == b;
    case OP_UNEQUAL:
        return a != b;
    case OP_NEAR:
        return a * a <= 1e-20 * b;
    case OP_MIN:
        return a < b ? a : b;
    case OP_MAX:
        return a > b ? a : b;
    case OP_MOD:
        return modulo(a, b);
    default:
        return b != 0; /* `and` and `or`, when the left side left it open */
    }
}

double op_apply(Op op, double a, double b, double c) {
    if (isnan(a))
        return NAN;
    if (op == OP_IF)
        return a != 0 ? b : c;
    if (op_arity(op) == 1)
        return op == OP_NEGATE ? -a : op == OP_NOT ? a == 0 : operations[op].function(a);
    if ((op == OP_AND && a == 0) || (op == OP_OR && a != 0))
        return a != 0;
    return isnan(b) ? NAN : apply_binary(op, a, b);
}
