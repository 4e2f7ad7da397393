/* Stands in PoCL's cache for a compiled kernel, which has moved to the path KERNEL. It adds the
 * seconds of each call, and the operations that flops.py has made the kernel count, to the two
 * doubles in the file TOTALS. PoCL must have one thread. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>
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

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

__attribute__((constructor)) static void connect_kernel(void) {
    void *kernel = dlopen(KERNEL, RTLD_NOW | RTLD_LOCAL);
    const int file = open(TOTALS, O_RDWR);
    totals = mmap(NULL, 2 * sizeof *totals, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (!kernel || totals == MAP_FAILED)
        abort();
    close(file);
    work_group = (WorkGroup *)dlsym(kernel, ENTRY);
    operations = dlsym(kernel, "operations");
}

WorkGroup metered __asm__(ENTRY);

void metered(void *arguments, void *context, size_t x, size_t y, size_t z) {
    const double begin = now();
    work_group(arguments, context, x, y, z);
    totals[0] += now() - begin;
    if (operations) {
        totals[1] += (double)*operations;
        *operations = 0;
    }
}
