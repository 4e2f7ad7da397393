#include "codegen/program.h"

#include "base/embedded.h"
#include "base/status.h"
#include "codegen/tape.h"

/* Beyond this many operations, unrolling costs more compile time than it is worth. */
enum { MOST_UNROLLED = 2600 };

void program_define(Program *program, const char *name, int value) {
    text_add(&program->constants, "#define %s %d\n", name, value);
}

/* The extra entry keeps an empty table legal. */
void program_table(Program *program, const char *name, const int *values, int count) {
    text_add(&program->constants, "constant int %s[] = {", name);
    for (int i = 0; i < count; i++)
        text_add(&program->constants, "%d, ", values[i]);
    text_add(&program->constants, "0};\n");
}

void program_inputs(Program *program, const char *name, const Node *nodes, int count) {
    program_define(program, name, program->inputs.count);
    for (int i = 0; i < count; i++)
        PUSH(&program->graph->arena, program->inputs, nodes[i]);
}

int program_input(Program *program, Node node) {
    for (int i = program->own_inputs; i < program->inputs.count; i++)
        if (program->inputs.items[i] == node)
            return i;
    PUSH(&program->graph->arena, program->inputs, node);
    return program->inputs.count - 1;
}

const char *program_fixed(Program *program, Node node) {
    return arena_format(&program->graph->arena, "in[%d]", program_input(program, node));
}

static void add_status_names(Text *source) {
    for (Status status = 0; status < STATUS_COUNT; status++) {
        text_add(source, "#define STATUS_");
        for (const char *letter = status_name(status); *letter; letter++)
            text_add(source, "%c", *letter == '_' ? '_' : *letter - 'a' + 'A');
        text_add(source, " %d\n", (int)status);
    }
}

static void add_files(Text *source, Arena *arena, const char *files) {
    NameList names = split_words(arena, files);
    for (int i = 0; i < names.count; i++)
        text_add(source, "#line 1 \"%s.cl\"\n%s", names.items[i],
                 embedded_text(embedded_kernels, names.items[i]));
}

Program program_copy(const Program *program) {
    Program copy = *program;
    copy.constants = copy.functions = (Text){0};
    text_add(&copy.constants, "%s", text_string(&program->constants));
    text_add(&copy.functions, "%s", text_string(&program->functions));
    return copy;
}

/* A GPU would run out of registers, and floats out of range. */
static void define_order(Program *program) {
    double growth = (double)program->cpu_order / program->order;
    if (growth > 1 && !program->has_switches && program->terms * growth * growth <= MOST_UNROLLED)
        text_add(&program->constants, "#define ORDER (LANES > 1 && !SINGLE ? %d : %d)\n",
                 program->cpu_order, program->order);
    else
        program_define(program, "ORDER", program->order);
}

const char *program_finish(Program *program, const char *files) {
    Arena *arena = &program->graph->arena;
    if (program->is_taped)
        define_tape_constants(program);
    define_order(program);
    program_define(program, "INPUTS", program->inputs.count);
    program_define(program, "DISCRETE", program->graph->is_discrete);
    program_define(program, "QUEUED", program->is_queued);
    program_define(program, "GATES", program->gates);
    program_define(program, "SWITCHES", program->has_switches);
    program_define(program, "ROOTS", program->has_roots);
    program_define(program, "UNROLLED", program->terms <= MOST_UNROLLED && !program->is_taped);
    Text source = {0};
    add_status_names(&source);
    text_add(&source, "%s", text_finish(&program->constants, arena));
    add_files(&source, arena,
              "lanes bits_double bits_single elementary series clock task queue switches");
    add_files(&source, arena, program->is_taped ? "tape" : "");
    text_add(&source, "#line 1 \"generated\"\n%s", text_finish(&program->functions, arena));
    add_files(&source, arena, files);
    add_files(&source, arena, "driver");
    return text_finish(&source, arena);
}
