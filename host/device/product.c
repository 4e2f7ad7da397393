#include "device/product.h"

#include "base/embedded.h"
#include "base/number.h"
#include "device/inside.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { PADDING = 8, OWN_BLOCK = 32 };
enum { COLUMN_MAJOR = 102, NOT_TRANSPOSED = 111 }; /* as in clblast_c.h */

/* CLBlastDgemmStridedBatched. The library is loaded on first use, so no other run pays for it. */
typedef int (*Gemm)(int layout, int transposes_a, int transposes_b, size_t m, size_t n, size_t k,
                    double alpha, cl_mem a, size_t a_offset, size_t a_lead, size_t a_stride,
                    cl_mem b, size_t b_offset, size_t b_lead, size_t b_stride, double beta,
                    cl_mem c, size_t c_offset, size_t c_lead, size_t c_stride, size_t count,
                    cl_command_queue *queue, cl_event *event);

static pthread_mutex_t clblast_lock = PTHREAD_MUTEX_INITIALIZER; /* its cache is not thread-safe */

typedef struct {
    size_t rows, columns, count;
    cl_mem left, right, result;
} Padded;

static void *find_in_clblast(const char *name) {
    void *library = dlopen("libclblast.so.1", RTLD_NOW | RTLD_LOCAL);
    return library ? dlsym(library, name) : NULL;
}

static Gemm chosen_gemm(const Device *device) {
    const char *choice = getenv("FLOQSCAN_PRODUCTS");
    bool is_wanted = choice && *choice ? same(choice, "clblast") : !device->info.is_cpu;
    return is_wanted ? (Gemm)find_in_clblast("CLBlastDgemmStridedBatched") : NULL;
}

const char *device_multiplier(const Device *device) {
    return chosen_gemm(device) ? "CLBlast" : "floqscan's own kernel";
}

/* Its cache holds programs of the context, which is about to go. */
void release_clblast(const Device *device) {
    int (*clear)(void) =
        device->uses_clblast ? (int (*)(void))find_in_clblast("CLBlastClearCache") : NULL;
    pthread_mutex_lock(&clblast_lock);
    if (clear)
        clear();
    pthread_mutex_unlock(&clblast_lock);
}

static bool by_clblast(Device *device, Gemm gemm, const Padded *padded, const Notes *notes,
                       Error *error) {
    size_t n = padded->rows, m = padded->columns;
    if (!device->uses_clblast)
        note(notes, "loading CLBlast, whose first compile for a device can take half a minute");
    device->uses_clblast = true;
    pthread_mutex_lock(&clblast_lock);
    int code = gemm(COLUMN_MAJOR, NOT_TRANSPOSED, NOT_TRANSPOSED, n, m, n, 1, padded->left, 0, n,
                    n * n, padded->right, 0, n, n * m, 0, padded->result, 0, n, n * m,
                    padded->count, &device->queue, NULL);
    pthread_mutex_unlock(&clblast_lock);
    return code == 0 ||
           FAIL_SYSTEM(error,
                       "CLBlast failed on %s (error %d); FLOQSCAN_PRODUCTS=own does without it",
                       device->info.name, code);
}

static bool by_own_kernel(Device *device, const Padded *padded, Error *error) {
    Recipe recipe = {.source = embedded_text(embedded_kernels, "product"), .is_scalar = true};
    const Kernel *kernel = find_kernel(device, &recipe, false, error);
    if (!kernel)
        return false;
    size_t items = padded->count * padded->rows * padded->columns / OWN_BLOCK,
           group = kernel->group_size;
    size_t total = (items + group - 1) / group * group;
    const cl_mem buffers[] = {padded->left, padded->right, padded->result};
    const cl_uint sizes[] = {(cl_uint)padded->rows, (cl_uint)padded->columns, (cl_uint)items};
    cl_int code = CL_SUCCESS;
    for (cl_uint i = 0; i < 3; i++)
        code |= clSetKernelArg(kernel->kernel, i, sizeof(cl_mem), &buffers[i]) |
                clSetKernelArg(kernel->kernel, 3 + i, sizeof(cl_uint), &sizes[i]);
    if (code == CL_SUCCESS)
        code = clEnqueueNDRangeKernel(device->queue, kernel->kernel, 1, NULL, &total, &group, 0,
                                      NULL, NULL);
    return opencl_ok(device, code, "launching a kernel", error);
}

/* Null matrices are zeros: CLBlast multiplies what it finds in the result by 0. */
static bool send(Device *device, int which, const Products *products, const double *const *matrices,
                 const Padded *padded, Error *error) {
    size_t columns = which == LEFT_FACTORS ? products->size : products->columns;
    size_t each = padded->rows * (which == LEFT_FACTORS ? padded->rows : padded->columns);
    size_t bytes = padded->count * each * sizeof(double);
    if (!reserve_buffer(device, which, bytes, error))
        return false;
    const Buffer *buffer = &device->buffers[which];
    double *numbers = memset(buffer->staging, 0, bytes);
    for (size_t i = 0; matrices && i < products->count; i++)
        for (size_t j = 0; j < columns; j++)
            memcpy(numbers + i * each + j * padded->rows, matrices[i] + j * products->size,
                   products->size * sizeof(double));
    return opencl_ok(device,
                     clEnqueueWriteBuffer(device->queue, buffer->memory, CL_TRUE, 0, bytes, numbers,
                                          0, NULL, NULL),
                     "taking its input", error);
}

static bool fetch(Device *device, const Products *products, const Padded *padded, Error *error) {
    size_t each = padded->rows * padded->columns;
    double *numbers = device->buffers[PRODUCTS].staging;
    cl_int code =
        clEnqueueReadBuffer(device->queue, padded->result, CL_TRUE, 0,
                            padded->count * each * sizeof(double), numbers, 0, NULL, NULL);
    for (size_t i = 0; i < products->count; i++)
        for (size_t j = 0; j < products->columns; j++)
            memcpy(products->result[i] + j * products->size, numbers + i * each + j * padded->rows,
                   products->size * sizeof(double));
    return opencl_ok(device, code, "multiplying matrices", error);
}

static size_t padded_size(size_t size) {
    return (size + PADDING - 1) / PADDING * PADDING;
}

bool device_multiply(Device *device, const Products *products, const Notes *notes, Error *error) {
    Padded padded = {.rows = padded_size(products->size),
                     .columns = padded_size(products->columns),
                     .count = products->count};
    if (products->count == 0)
        return true;
    if (!send(device, LEFT_FACTORS, products, products->left, &padded, error) ||
        !send(device, RIGHT_FACTORS, products, products->right, &padded, error) ||
        !send(device, PRODUCTS, products, NULL, &padded, error))
        return false;
    padded.left = device->buffers[LEFT_FACTORS].memory;
    padded.right = device->buffers[RIGHT_FACTORS].memory;
    padded.result = device->buffers[PRODUCTS].memory;
    Gemm gemm = chosen_gemm(device);
    bool is_first = device->effort.product_operations == 0; /* which may compile */
    double began = clock_seconds();
    if (!(gemm ? by_clblast(device, gemm, &padded, notes, error)
               : by_own_kernel(device, &padded, error)) ||
        !opencl_ok(device, clFinish(device->queue), "multiplying matrices", error))
        return false;
    size_t each = 2 * products->size * products->size * products->columns;
    device->effort.product_operations += is_first ? 1 : (double)(each * products->count);
    device->effort.product_seconds += is_first ? 0 : clock_seconds() - began;
    return fetch(device, products, &padded, error);
}
