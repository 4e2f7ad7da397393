/* Stands in PoCL's cache for a compiled kernel, which has moved to the path KERNEL. It adds the
 * seconds of each call, and the operations that flops.py has made the kernel count, to the two
 * doubles in the file TOTALS. PoCL must have one thread. */
#include <dlfcn.h>
#include <fcntl.h>
#include <omp.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#ifndef KERNEL /* for the static analyser; flops.py gives all three */
#define KERNEL "kernel.so"
#define ENTRY "entry"
#define TOTALS "totals"
#endif

typedef void WorkGroup(void *arguments, void *context, size_t x, size_t y, size_t z);

static WorkGroup *work_group;
static uint64_t *operations;
static double *totals;

__attribute__((constructor)) static void connect_kernel(void) {
    void *kernel = dlopen(KERNEL, RTLD_NOW | RTLD_LOCAL);
    const int file = open(TOTALS, O_RDWR);
    totals = mmap(NULL, 2 * sizeof *totals, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (!kernel || totals == MAP_FAILED)
        abort();
    close(file);
    work_group = (WorkGroup *)dlsym(kernel, ENTRY);
    operations = dlsym(kernel, "operations");
    dlerror(); /* PoCL would take a missing counter for a failure of its own */
}

WorkGroup metered __asm__(ENTRY);

void metered(void *arguments, void *context, size_t x, size_t y, size_t z) {
    const double begin = omp_get_wtime();
    work_group(arguments, context, x, y, z);
    totals[0] += omp_get_wtime() - begin;
    if (operations) {
        totals[1] += (double)*operations;
        *operations = 0;
    }
}
