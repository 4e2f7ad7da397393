/* Runs a large model, which comes as a tape: instructions of a few words each, in three sections.
 * The setup computes what depends on the parameters alone, the values are term 0 of all else, and
 * the terms are run once for each higher term. Operands are addresses in the work-item's memory.
 * All lanes follow the same tape, so the cost of reading it is shared among them. */

#define SCRATCH_BYTES (TAPE_MEMORY * sizeof(real))
#define TERMS (ORDER + 1)
#define IS(name) ((OPERATIONS_USED >> name & 1) && op == name)

typedef global const int *Words;
typedef global real *Memory;

typedef struct {
    Words code;
    global const double *numbers;
    Memory memory;
} Tape;

INLINE Tape open_tape(const Task *task, int which) {
    global const double *cells = task->cells + (int)LANE(task->in[IN_TAPE + which], 0);
    Words code = (Words)cells;
    Tape tape = {code, cells + code[HEAD_NUMBERS], (Memory)task->scratch + code[HEAD_MEMORY]};
    return tape;
}

INLINE Memory series_of_state(Tape tape, int state) {
    return tape.memory + (AT_STATES + state) * TERMS;
}

INLINE real term_of_result(Tape tape, int result, int k) {
    return tape.memory[tape.code[tape.code[HEAD_RESULTS] + 2 * result + (k > 0)] + k];
}

/* As on the host, NaN passes through all but a branch that is not taken. */
INLINE real decide(const Task *task, int op, real a, real b, real c) {
    if (op == OP_IF)
        return a != a ? a : a != 0 ? b : c;
    if (op == OP_AND || op == OP_OR)
        return a != a                             ? a
               : (op == OP_AND ? a == 0 : a != 0) ? truth(a != 0)
               : b != b                           ? b
                                                  : truth(b != 0);
    mask is_lost = (a != a) | (b != b);
    real value = IS(OP_LESS)            ? truth(a < b)
                 : IS(OP_LESS_EQUAL)    ? truth(a <= b)
                 : IS(OP_GREATER)       ? truth(a > b)
                 : IS(OP_GREATER_EQUAL) ? truth(a >= b)
                 : IS(OP_EQUAL)         ? truth(a == b)
                 : IS(OP_UNEQUAL)       ? truth(a != b)
                 : IS(OP_NOT)           ? truth(a == 0)
                 : IS(OP_NEAR)          ? truth(is_near_zero(a, b))
                 : IS(OP_PIECE)         ? piece_of(task, a, b, c)
                 : IS(OP_CELL)          ? cell_at(task, is_lost ? REAL(0) : a + b)
                 : IS(OP_ABS)           ? abs_of(a)
                 : IS(OP_MIN)           ? min_of(a, b)
                 : IS(OP_MAX)           ? max_of(a, b)
                 : IS(OP_MOD)           ? fmod(a, b) + (fmod(a, b) * b < 0 ? b : REAL(0))
                                        : floor(a);
    return is_lost ? NOT_A_NUMBER : value;
}

/* The compiler drops the operations that no tape of the program uses. */
INLINE real apply(const Task *task, int op, real a, real b, real c) {
    if (op >= OP_LESS && op < OP_SIN)
        return decide(task, op, a, b, c);
    return IS(OP_MULTIPLY)   ? a * b
           : IS(OP_ADD)      ? a + b
           : IS(OP_SUBTRACT) ? a - b
           : IS(OP_DIVIDE)   ? a / b
           : IS(OP_RATIO)    ? a * inverse_or_zero(b)
           : IS(OP_POWER)    ? pow(a, b)
           : IS(OP_SIN)      ? sin_of(a)
           : IS(OP_COS)      ? cos_of(a)
           : IS(OP_EXP)      ? exp_of(a)
           : IS(OP_TAN)      ? tan(a)
           : IS(OP_LOG)      ? log(a)
           : IS(OP_SQRT)     ? sqrt(a)
           : IS(OP_TANH)     ? tanh(a)
           : IS(OP_SINH)     ? sinh(a)
           : IS(OP_COSH)     ? cosh(a)
           : IS(OP_ATAN)     ? atan(a)
           : IS(OP_EXPM1)    ? expm1(a)
           : IS(OP_LOG1P)    ? log1p(a)
                             : -a;
}

/* Words: result, first number, two counts, the plain addends, and pairs of addend and weight. */
INLINE Words run_sum(Tape tape, Words at, int k) {
    Memory terms = tape.memory + k;
    global const double *number = tape.numbers + at[2];
    Words operand = at + 5;
    real sum = 0;
    for (Words end = operand + at[3]; operand < end; operand++)
        sum += *number++ * terms[*operand];
    for (Words end = operand + 2 * at[4]; operand < end; operand += 2)
        sum += *number++ * tape.memory[operand[1]] * terms[operand[0]];
    terms[at[1]] = sum;
    return operand;
}

/* Four rows of a matrix times a vector. Words: first number, columns, four results, the vector. */
INLINE Words run_panel(Tape tape, Words at, int k) {
    Memory terms = tape.memory + k;
    global const double *column = tape.numbers + at[1];
    Words operand = at + 7, end = operand + at[2];
    real first = 0, second = 0, third = 0, fourth = 0;
    for (; operand < end; operand++, column += 4) {
        real x = terms[*operand];
        first += column[0] * x;
        second += column[1] * x;
        third += column[2] * x;
        fourth += column[3] * x;
    }
    terms[at[3]] = first;
    terms[at[4]] = second;
    terms[at[5]] = third;
    terms[at[6]] = fourth;
    return end;
}

/* The sum of a[j]*b[k - j] from j = first to k. */
INLINE real convolution(Memory a, Memory b, int first, int k) {
    real sum = 0;
    for (int j = first; j <= k; j++)
        sum += a[j] * b[k - j];
    return sum;
}

/* The recurrences of series.cl. Words: result, two operands, and for a choice its condition. */
INLINE Words run_recurrence(Tape tape, Words at, int k) {
    Memory result = tape.memory + at[1], a = tape.memory + at[2], b = tape.memory + at[3];
    real term = 0;
    if (*at == DO_PRODUCT) {
        term = convolution(a, b, 0, k);
    } else if (*at == DO_LINEAR_CHAIN) {
        term = a[1] * (1.0 / k) * b[k - 1];
    } else if (*at == DO_QUOTIENT) {
        term = (a[k] - convolution(b, result, 1, k)) * inverse_or_zero(b[0]);
    } else if (*at == DO_CHAIN) {
        for (int j = 1; j <= k; j++)
            term += a[j] * (double)j * b[k - j];
        term *= 1.0 / k;
    } else {
        term = tape.memory[at[4]] != 0 ? a[k] : b[k];
    }
    result[k] = term;
    return at + 4 + (*at == DO_CHOICE);
}

APART void run_values(const Task *task, int which, int section) {
    Tape tape = open_tape(task, which);
    Memory memory = tape.memory;
    for (Words at = tape.code + tape.code[section], end = tape.code + tape.code[section + 1];
         at < end;) {
        if (*at == DO_SUM) {
            at = run_sum(tape, at, 0);
        } else if (*at == DO_PANEL) {
            at = run_panel(tape, at, 0);
        } else if (*at == DO_APPLY) {
            memory[at[1]] = apply(task, at[2], memory[at[3]], memory[at[4]], memory[at[5]]);
            at += 6;
        } else {
            memory[at[1]] = *at == DO_INPUT ? task->in[at[2]] : REAL(tape.numbers[at[2]]);
            at += 3;
        }
    }
}

INLINE void run_terms(Tape tape, int k) {
    for (Words at = tape.code + tape.code[HEAD_TERMS], end = tape.code + tape.code[HEAD_BOUNDS];
         at < end;)
        at = *at == DO_SUM     ? run_sum(tape, at, k)
             : *at == DO_PANEL ? run_panel(tape, at, k)
                               : run_recurrence(tape, at, k);
}

static void set_up_tapes(const Task *task) {
    for (int which = 0; which < TAPES; which++) {
        Tape tape = open_tape(task, which);
        for (int i = 0; i < tape.code[HEAD_MEMORY_SIZE]; i++)
            tape.memory[i] = 0;
        run_values(task, which, HEAD_SETUP);
    }
}

/* Of a tape whose series are one term long. */
APART void evaluate_tape(const Task *task, int which, real held, real t, const real *x,
                         real *shown) {
    Tape tape = open_tape(task, which);
    tape.memory[AT_TIME] = t;
    tape.memory[AT_HELD] = held;
    for (int i = 0; i < tape.code[HEAD_STATE_COUNT]; i++)
        tape.memory[AT_STATES + i] = x[i];
    run_values(task, which, HEAD_VALUES);
    for (int i = 0; i < tape.code[HEAD_RESULT_COUNT]; i++)
        shown[i] = term_of_result(tape, i, 0);
}

/* Words: level, side, bound, the gate's number or -1, whether it has states, and a count of terms
 * that follow. */
INLINE Words run_gate(Memory memory, Words at, const real *level, Gates *gates) {
    real size = 0;
    for (int i = 0; i < at[6]; i++)
        size += abs_of(memory[at[7 + i]]);
    if (GATES && at[4] >= 0)
        set_gate(gates, at[4], level, memory[at[2]], memory[at[3]], size, at[5]);
    else if (SWITCHES)
        set_linear_gate(gates, level, memory[at[2]], memory[at[3]], size);
    return at + 7 + at[6];
}

/* The words of a reach: argument, kind, power. */
INLINE real run_bounds(Tape tape, Gates *gates) {
    real reach = ENDLESS;
    gates->next = ENDLESS;
    for (Words at = tape.code + tape.code[HEAD_BOUNDS], end = tape.code + tape.code[HEAD_RESULTS];
         at < end;) {
        Series a;
        for (int k = 0; k < TERMS; k++)
            a[k] = tape.memory[at[1] + k];
        if (*at == DO_GATE) {
            at = run_gate(tape.memory, at, a, gates);
            continue;
        }
        reach = min_of(reach, at[2] == REACH_EXPONENT  ? reach_of_exponent(a)
                              : at[2] == REACH_DIVISOR ? reach_of_divisor(a)
                                                       : reach_of_base(a, tape.memory[at[3]]));
        at += 4;
    }
    return reach;
}

/* Takes term 0 of each state from the tape's memory, and leaves all the series there. The first
 * results are the states' rates. Returns how far a step may safely reach. */
APART real expand_tape(const Task *task, real held, const Clock *clock, Gates *gates) {
    Tape tape = open_tape(task, SERIES_TAPE);
    tape.memory[AT_TIME * TERMS] = clock->t;
    tape.memory[AT_TIME * TERMS + 1] = clock->span;
    tape.memory[AT_HELD * TERMS] = held;
    run_values(task, SERIES_TAPE, HEAD_VALUES);
    for (int k = 1; k <= ORDER; k++) {
        real factor = clock->span * (1.0 / k);
        Words rate = tape.code + tape.code[HEAD_RESULTS] + (k > 1);
        for (int i = 0; i < STATES; i++)
            series_of_state(tape, i)[k] = tape.memory[rate[2 * i] + k - 1] * factor;
        if (k < ORDER || WATCHED || GATES)
            run_terms(tape, k);
    }
    return run_bounds(tape, gates);
}
