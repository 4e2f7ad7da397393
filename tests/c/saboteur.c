/* Preloaded by tests to make a device or the disk fail, as the environment says:
 *
 * - FAIL_QUEUE=k, FAIL_AFTER=n: the kth command queue, or with 0 all, fails after n launches
 * - WRONG_QUEUE=k: the kth gives wrong numbers
 * - NO_DOUBLES=1: no device has double precision
 * - DISK_BYTES=n: the disk is full after so many bytes
 * - NO_LOCKS=1: the file system has no locks
 */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for RTLD_NEXT */
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#define REAL(function) ((__typeof__(function) *)dlsym(RTLD_NEXT, #function))

static _Atomic(cl_command_queue) failing, wrong;
static atomic_long queues, launches, written;

static long setting(const char *name) {
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : -1;
}

cl_command_queue clCreateCommandQueue(cl_context context, cl_device_id device,
                                      cl_command_queue_properties properties, cl_int *errcode_ret) {
    cl_command_queue queue = REAL(clCreateCommandQueue)(context, device, properties, errcode_ret);
    long number = ++queues;
    failing = number == setting("FAIL_QUEUE") ? queue : failing == queue ? NULL : failing;
    wrong = number == setting("WRONG_QUEUE") ? queue : wrong == queue ? NULL : wrong;
    return queue;
}

cl_int clEnqueueNDRangeKernel(cl_command_queue command_queue, cl_kernel kernel, cl_uint work_dim,
                              const size_t *global_work_offset, const size_t *global_work_size,
                              const size_t *local_work_size, cl_uint num_events_in_wait_list,
                              const cl_event *event_wait_list, cl_event *event) {
    if ((command_queue == failing || setting("FAIL_QUEUE") == 0) &&
        ++launches > setting("FAIL_AFTER"))
        return CL_OUT_OF_RESOURCES;
    return REAL(clEnqueueNDRangeKernel)(command_queue, kernel, work_dim, global_work_offset,
                                        global_work_size, local_work_size, num_events_in_wait_list,
                                        event_wait_list, event);
}

/* Results are the reads that do not wait. */
cl_int clEnqueueReadBuffer(cl_command_queue command_queue, cl_mem buffer, cl_bool blocking_read,
                           size_t offset, size_t size, void *ptr, cl_uint num_events_in_wait_list,
                           const cl_event *event_wait_list, cl_event *event) {
    cl_bool spoils = command_queue == wrong && !blocking_read;
    cl_int code =
        REAL(clEnqueueReadBuffer)(command_queue, buffer, blocking_read || spoils, offset, size, ptr,
                                  num_events_in_wait_list, event_wait_list, event);
    if (spoils)
        *(double *)ptr *= 1 + 1e-6;
    return code;
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info param_name, size_t param_value_size,
                       void *param_value, size_t *param_value_size_ret) {
    cl_int code = REAL(clGetDeviceInfo)(device, param_name, param_value_size, param_value,
                                        param_value_size_ret);
    if (param_name == CL_DEVICE_EXTENSIONS && param_value && setting("NO_DOUBLES") > 0)
        *(char *)param_value = '\0';
    return code;
}

/* As a real disk does, it takes what still fits. What went to memory does not count. */
static ssize_t write_what_fits(int file, const void *bytes, size_t size, off64_t offset) {
    long room = setting("DISK_BYTES") - written;
    if (setting("DISK_BYTES") >= 0 && fcntl(file, F_GET_SEALS) < 0) {
        if (room <= 0) {
            errno = ENOSPC;
            return -1;
        }
        size = size < (size_t)room ? size : (size_t)room;
        written += (long)size;
    }
    return REAL(pwrite64)(file, bytes, size, offset);
}

ssize_t pwrite(int fd, const void *buf, size_t n, off_t offset) {
    return write_what_fits(fd, buf, n, offset);
}

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset) {
    return write_what_fits(fd, buf, n, offset);
}

int flock(int fd, int operation) {
    errno = ENOLCK;
    return setting("NO_LOCKS") > 0 ? -1 : REAL(flock)(fd, operation);
}
