/* From source to a kernel, by way of the cache. */
#include "device/cache.h"
#include "device/inside.h"

#include <pthread.h>

enum {
    WIDEST = 16,
    GPU_GROUP = 64,
    LONGEST_LOG = 2000,
    MOST_ROUNDS = 1 << 20,
    SHORT_RECURRENCE = 400
};

/* Of two workers that need one kernel, the second then finds it in the cache. */
static pthread_mutex_t build_lock = PTHREAD_MUTEX_INITIALIZER;

/* Wider lanes would push a work-item's data out of the CPU's nearest caches, and off its stack. */
static const double roomy_bytes = 64 << 10, most_bytes = 512 << 10;

/* Two registers side by side hide the latency of a short recurrence. In a longer one they only
 * crowd the registers and the cache of decoded instructions. */
static size_t registers_abreast(const Recipe *recipe) {
    return recipe->is_short_tape ? 4 : recipe->terms <= SHORT_RECURRENCE ? 2 : 1;
}

static size_t choose_lanes(const Device *device, const Recipe *recipe, bool is_single) {
    if (device->forced_lanes && !recipe->is_scalar)
        return device->forced_lanes;
    if (!device->info.is_cpu || device->info.is_renderer || recipe->is_scalar)
        return 1;
    size_t lanes = WIDEST, native = (size_t)device->info.double_width * (is_single ? 2 : 1);
    double bytes = recipe->footprint * (double)(is_single ? sizeof(float) : sizeof(double));
    while (lanes > 1 && (lanes > registers_abreast(recipe) * native ||
                         bytes * (double)lanes > (lanes > native ? roomy_bytes : most_bytes)))
        lanes /= 2;
    return lanes;
}

static cl_program from_cache(Device *device, Arena *arena, const char *key, const char *options) {
    size_t length = 0;
    const unsigned char *binary = cache_get(arena, key, &length);
    if (!binary)
        return NULL;
    cl_program program = clCreateProgramWithBinary(device->context, 1, &device->info.id, &length,
                                                   &binary, NULL, NULL);
    if (!program || clBuildProgram(program, 0, NULL, options, NULL, NULL) == CL_SUCCESS)
        return program;
    clReleaseProgram(program);
    return NULL;
}

static void to_cache(cl_program program, Arena *arena, const char *key) {
    size_t length = 0;
    if (clGetProgramInfo(program, CL_PROGRAM_BINARY_SIZES, sizeof length, &length, NULL) !=
        CL_SUCCESS)
        return;
    unsigned char *binary = NEW(arena, unsigned char, length + 1);
    if (length &&
        clGetProgramInfo(program, CL_PROGRAM_BINARIES, sizeof binary, &binary, NULL) == CL_SUCCESS)
        cache_put(key, binary, length);
}

static void report_build(const Device *device, cl_program program, Arena *arena, Error *error) {
    size_t length = 0;
    clGetProgramBuildInfo(program, device->info.id, CL_PROGRAM_BUILD_LOG, 0, NULL, &length);
    char *log = NEW(arena, char, length + 1);
    clGetProgramBuildInfo(program, device->info.id, CL_PROGRAM_BUILD_LOG, length, log, NULL);
    error_set(error, ERROR_SYSTEM, "%s could not compile the kernel for this model:\n%.*s",
              device->info.name, LONGEST_LOG, log);
}

static cl_program from_source(Device *device, Arena *arena, const char *source, const char *options,
                              Error *error) {
    cl_int code = CL_SUCCESS;
    cl_program program = clCreateProgramWithSource(device->context, 1, &source, NULL, &code);
    if (!opencl_ok(device, code, "reading a kernel", error))
        return NULL;
    if (clBuildProgram(program, 0, NULL, options, NULL, NULL) == CL_SUCCESS)
        return program;
    report_build(device, program, arena, error);
    clReleaseProgram(program);
    return NULL;
}

static cl_program build(Device *device, const char *source, size_t lanes, bool is_single,
                        Error *error) {
    Arena arena = {0};
    const char *options =
        arena_format(&arena,
                     "-w -cl-denorms-are-zero%s -DSINGLE=%d -DLANES=%zu -DPROGRESS_NEW=%d "
                     "-DPROGRESS_SAVED=%d -DPROGRESS_DONE=%d -DPROGRESS_CUT=%d",
                     is_single ? " -cl-single-precision-constant" : "", is_single, lanes,
                     PROGRESS_NEW, PROGRESS_SAVED, PROGRESS_DONE, PROGRESS_CUT);
    const char *key = arena_format(&arena, "%s%s\n%s", device->info.identity, options, source);
    keep_source(&arena, options, source);
    pthread_mutex_lock(&build_lock);
    cl_program program = from_cache(device, &arena, key, options);
    if (!program) {
        program = from_source(device, &arena, source, options, error);
        if (program)
            to_cache(program, &arena, key);
    }
    pthread_mutex_unlock(&build_lock);
    arena_free(&arena);
    return program;
}

/* On a CPU, groups of one let the cores share out uneven work. */
static size_t group_size(const Device *device, cl_kernel kernel) {
    size_t most = 1, size = device->info.is_cpu ? 1 : GPU_GROUP;
    clGetKernelWorkGroupInfo(kernel, device->info.id, CL_KERNEL_WORK_GROUP_SIZE, sizeof most, &most,
                             NULL);
    while (size > 1 && size > most)
        size /= 2;
    return size;
}

Kernel *find_kernel(Device *device, const Recipe *recipe, bool is_single, Error *error) {
    for (int i = 0; i < device->kernels.count; i++)
        if (device->kernels.items[i]->is_single == is_single &&
            same(device->kernels.items[i]->source, recipe->source))
            return device->kernels.items[i];
    size_t lanes = choose_lanes(device, recipe, is_single);
    cl_program program = build(device, recipe->source, lanes, is_single, error);
    if (!program)
        return NULL;
    cl_int code = CL_SUCCESS;
    cl_kernel entry = clCreateKernel(program, "solve", &code);
    if (!opencl_ok(device, code, "loading a kernel", error)) {
        clReleaseProgram(program);
        return NULL;
    }
    Kernel *kernel = NEW(&device->arena, Kernel, 1);
    *kernel = (Kernel){arena_format(&device->arena, "%s", recipe->source),
                       program,
                       entry,
                       lanes,
                       group_size(device, entry),
                       0,
                       1,
                       MOST_ROUNDS,
                       is_single};
    PUSH(&device->arena, device->kernels, kernel);
    return kernel;
}

bool device_prepare(Device *device, const Recipe *recipe, Arithmetic arithmetic, Error *error) {
    return find_kernel(device, recipe, arithmetic != IN_DOUBLE, error) != NULL;
}
