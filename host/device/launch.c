/* Cuts a batch into slices that fit in bounded buffers, and each slice into short launches. */
#include "base/number.h"
#include "base/status.h"
#include "device/inside.h"
#include "device/single.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_BYTES = 32 << 20, MOST_BYTES = 256 << 20, USUAL_ROUNDS = 200 };

/* Spares most runs a second allocation, after which Oclgrind no longer knows what was written. */
enum { LEAST_BYTES = 1 << 20 };

/* After the marks, a queued kernel counts the points taken and the tickets of its work-items. On a
 * CPU it is launched with spare ones: see driver.cl. */
enum { COUNTERS = 2, SPARE_ITEMS = 8 };

/* Display watchdogs end launches of more than about half a second. */
static const double launch_seconds = 0.2;

typedef struct {
    Device *device;
    Kernel *kernel;
    const Recipe *recipe;
    const Batch *batch;
    Error *error;
    const uint32_t *points;
    size_t count, items;
} Slice;

bool reserve_buffer(Device *device, int which, size_t size, Error *error) {
    Buffer *buffer = &device->buffers[which];
    if (buffer->memory && buffer->size >= size)
        return true;
    if (buffer->memory)
        clReleaseMemObject(buffer->memory);
    free(buffer->staging);
    size = size < LEAST_BYTES ? LEAST_BYTES : size;
    cl_int code = CL_SUCCESS;
    *buffer = (Buffer){clCreateBuffer(device->context, CL_MEM_READ_WRITE, size, NULL, &code),
                       which == SAVED ? NULL : allocate(size, 1), size};
    return opencl_ok(device, code, "allocating memory", error);
}

static bool reserve(const Slice *slice, int which, size_t size) {
    return reserve_buffer(slice->device, which, size, slice->error);
}

/* The staging memory stays untouched until a later download has returned. */
static bool upload(const Slice *slice, int which, size_t size) {
    const Buffer *buffer = &slice->device->buffers[which];
    cl_int code = clEnqueueWriteBuffer(slice->device->queue, buffer->memory, CL_FALSE, 0, size,
                                       buffer->staging, 0, NULL, NULL);
    return opencl_ok(slice->device, code, "taking its input", slice->error);
}

static bool download(const Slice *slice, int which, size_t size, cl_bool waits) {
    const Buffer *buffer = &slice->device->buffers[which];
    cl_int code = clEnqueueReadBuffer(slice->device->queue, buffer->memory, waits, 0, size,
                                      buffer->staging, 0, NULL, NULL);
    return opencl_ok(slice->device, code, "computing", slice->error);
}

static size_t number_bytes(const Slice *slice) {
    return slice->kernel->is_single ? sizeof(float) : sizeof(double);
}

/* The staging memory holds doubles, which are narrowed in place. */
static bool upload_numbers(const Slice *slice, int which, size_t count) {
    if (slice->kernel->is_single)
        narrow_numbers(slice->device->buffers[which].staging, count,
                       slice->batch->accuracy.arithmetic == IN_OTHER_SINGLE);
    return upload(slice, which, count * number_bytes(slice));
}

static cl_int set_number(const Slice *slice, cl_uint index, double value) {
    float narrow = (float)value;
    return clSetKernelArg(slice->kernel->kernel, index, number_bytes(slice),
                          slice->kernel->is_single ? (const void *)&narrow : &value);
}

static bool enqueue(const Slice *slice, cl_int rounds) {
    const Accuracy *accuracy = &slice->batch->accuracy;
    cl_kernel kernel = slice->kernel->kernel;
    cl_uint items = (cl_uint)slice->items, points = (cl_uint)slice->count, index = 0;
    cl_int distrustful = accuracy->distrustful, code = CL_SUCCESS;
    for (; index < ARGUMENTS; index++)
        code |=
            clSetKernelArg(kernel, index, sizeof(cl_mem), &slice->device->buffers[index].memory);
    code |= clSetKernelArg(kernel, index++, sizeof items, &items);
    code |= clSetKernelArg(kernel, index++, sizeof rounds, &rounds);
    code |= set_number(slice, index++, accuracy->tolerance);
    code |= set_number(slice, index++, accuracy->goal);
    code |= clSetKernelArg(kernel, index++, sizeof distrustful, &distrustful);
    code |= clSetKernelArg(kernel, index, sizeof points, &points);
    size_t group = slice->kernel->group_size;
    size_t total = slice->items ? (slice->items + group - 1) / group * group : group;
    total *= slice->recipe->is_queued && slice->device->info.is_cpu ? SPARE_ITEMS : 1;
    if (code == CL_SUCCESS)
        code = clEnqueueNDRangeKernel(slice->device->queue, kernel, 1, NULL, &total, &group, 0,
                                      NULL, NULL);
    return opencl_ok(slice->device, code, "launching a kernel", slice->error);
}

static size_t progress_bytes(const Slice *slice) {
    return (slice->items + COUNTERS) * sizeof(cl_int);
}

/* The marks go along, since Oclgrind loses track of a buffer that is written in part. */
static bool reset_tickets(const Slice *slice) {
    ((cl_int *)slice->device->buffers[PROGRESS].staging)[slice->items + 1] = 0;
    return upload(slice, PROGRESS, progress_bytes(slice));
}

/* A launch without items makes the kernel tell the size of its state. */
static bool ask_state_size(const Slice *slice) {
    for (int which = 0; which < ARGUMENTS; which++)
        if (which != SAVED && !reserve(slice, which, sizeof(cl_int)))
            return false;
    if (!enqueue(slice, 0) || !download(slice, PROGRESS, sizeof(cl_int), true))
        return false;
    slice->kernel->state_bytes = (size_t)(*(cl_int *)slice->device->buffers[PROGRESS].staging);
    return true;
}

static double parallel_items(const Device *device) {
    return (double)device->info.units * (device->info.is_cpu ? 1 : 256);
}

/* Rounds of one work-item that the whole device does in a launch. The speeds, in operations per
 * second of one compute unit, are those of a slow CPU and of a GPU with few double units. */
static double rounds_per_launch(const Slice *slice) {
    const DeviceInfo *info = &slice->device->info;
    double speed = info->is_cpu ? 5e8 : 2e9;
    return launch_seconds * slice->kernel->pace * speed * info->units / (slice->recipe->work + 100);
}

/* Enough to fill the device, and otherwise so few that most finish in one launch. A queue is best
 * as long as it can be. */
static size_t points_per_slice(const Slice *slice) {
    const Batch *batch = slice->batch;
    size_t point_bytes = 8 * (size_t)slice->recipe->inputs + 17 * (size_t)batch->result_count;
    size_t lanes = slice->kernel->lanes;
    if (slice->recipe->is_queued)
        return USUAL_BYTES / point_bytes + 1;
    size_t item_bytes = slice->kernel->state_bytes + lanes * point_bytes;
    double wanted =
        fmax(rounds_per_launch(slice) / USUAL_ROUNDS, 32 * parallel_items(slice->device));
    double fitting = (double)USUAL_BYTES / (double)item_bytes;
    fitting =
        fmax(fitting, fmin(parallel_items(slice->device), (double)MOST_BYTES / (double)item_bytes));
    return lanes * (size_t)fmax(1, fmin(wanted, fitting));
}

/* The length of a column of inputs or results. */
static size_t padded_count(const Slice *slice) {
    size_t lanes = slice->kernel->lanes;
    return (slice->count + lanes - 1) / lanes * lanes;
}

static size_t items_of(const Slice *slice) {
    size_t items = padded_count(slice) / slice->kernel->lanes;
    double most = fmin(parallel_items(slice->device),
                       (double)MOST_BYTES / (double)slice->kernel->state_bytes + 1);
    return slice->recipe->is_queued ? (size_t)fmin((double)items, most) : items;
}

/* Spare lanes repeat the last point. */
static bool send_inputs(const Slice *slice) {
    const Batch *batch = slice->batch;
    size_t lanes = slice->kernel->lanes, padded = padded_count(slice), used = 0;
    size_t inputs = (size_t)slice->recipe->inputs;
    if (!reserve(slice, INPUTS, inputs * padded * sizeof(double)) ||
        !reserve(slice, PLACES, inputs * 2 * sizeof(cl_uint)))
        return false;
    double *numbers = slice->device->buffers[INPUTS].staging;
    cl_uint *places = slice->device->buffers[PLACES].staging;
    for (size_t k = 0; k < inputs; k++) {
        const Input *input = &batch->inputs[k];
        places[2 * k] = (cl_uint)used;
        places[2 * k + 1] = input->values != NULL;
        for (size_t i = 0; input->values && i < padded; i++)
            numbers[used++] = input->values[slice->points[i < slice->count ? i : slice->count - 1]];
        for (size_t i = 0; !input->values && i < lanes; i++)
            numbers[used++] = input->shared;
    }
    return upload_numbers(slice, INPUTS, used) &&
           upload(slice, PLACES, inputs * 2 * sizeof(cl_uint));
}

static bool send_cells(const Slice *slice) {
    size_t size = slice->batch->cell_count * sizeof(double);
    if (size == 0)
        return true;
    if (!reserve(slice, CELLS, size))
        return false;
    memcpy(slice->device->buffers[CELLS].staging, slice->batch->cells, size);
    return upload_numbers(slice, CELLS, slice->batch->cell_count);
}

static size_t result_numbers(const Slice *slice) {
    return (size_t)slice->batch->result_count * padded_count(slice);
}

static bool start_slice(const Slice *slice) {
    size_t numbers = result_numbers(slice), marks = progress_bytes(slice);
    if (!reserve(slice, SAVED, slice->items * slice->kernel->state_bytes) ||
        !reserve(slice, PROGRESS, marks) || !reserve(slice, VALUES, numbers * sizeof(double)) ||
        !reserve(slice, SCALES, numbers * sizeof(double)) || !reserve(slice, STATUSES, numbers))
        return false;
    memset(slice->device->buffers[PROGRESS].staging, PROGRESS_NEW, marks);
    return upload(slice, PROGRESS, marks) && send_inputs(slice);
}

/* Every work-item must have left a mark: a driver may drop work without a word. */
static bool count_marks(const Slice *slice, size_t *unfinished, bool *is_cut) {
    const cl_int *progress = slice->device->buffers[PROGRESS].staging;
    *unfinished = 0;
    *is_cut = false;
    for (size_t i = 0; i < slice->items; i++) {
        if (progress[i] <= PROGRESS_NEW || progress[i] > PROGRESS_CUT + 2)
            return FAIL_SYSTEM(slice->error, "%s skipped part of a launch",
                               slice->device->info.name);
        *unfinished += progress[i] == PROGRESS_SAVED;
        *is_cut |= progress[i] >= PROGRESS_CUT;
    }
    return true;
}

/* Where a driver cut a launch short, the slice starts again in shorter ones. */
static bool launch_until_done(const Slice *slice) {
    const Batch *batch = slice->batch;
    Kernel *kernel = slice->kernel;
    for (size_t unfinished = slice->items; unfinished > 0;) {
        if (batch->keep_going && !batch->keep_going(batch->context)) {
            clFinish(slice->device->queue);
            error_set(slice->error, ERROR_STOPPED, "stopped");
            return false;
        }
        double sharing = fmax((double)unfinished, parallel_items(slice->device));
        double rounds =
            floor(fmax(fmin(rounds_per_launch(slice) / sharing, kernel->most_rounds), 1));
        double began = clock_seconds();
        bool is_cut = false;
        if ((slice->recipe->is_queued && !reset_tickets(slice)) ||
            !enqueue(slice, (cl_int)rounds) ||
            !download(slice, PROGRESS, progress_bytes(slice), true) ||
            !count_marks(slice, &unfinished, &is_cut))
            return false;
        double seconds = clock_seconds() - began, share = seconds / launch_seconds;
        slice->device->effort.busy_seconds += seconds;
        if (share > 1.5 || (share < 0.5 && (double)unfinished > 0.5 * sharing &&
                            rounds < floor(kernel->most_rounds)))
            kernel->pace *= fmin(fmax(1 / share, 0.25), 2);
        if (is_cut && rounds > 1) {
            kernel->most_rounds = rounds / 4;
            return start_slice(slice) && launch_until_done(slice);
        }
    }
    return true;
}

/* One round was more than the driver allows. A queued item may have held any point. */
static void fail_cut_points(const Slice *slice, ResultColumn column) {
    const cl_int *progress = slice->device->buffers[PROGRESS].staging;
    bool is_queued = slice->recipe->is_queued;
    size_t step = is_queued ? 0 : slice->kernel->lanes, held = is_queued ? slice->count : step;
    for (size_t item = 0; item < slice->items; item++)
        for (size_t i = item * step;
             progress[item] >= PROGRESS_CUT && i < item * step + held && i < slice->count; i++) {
            column.values[slice->points[i]] = NAN;
            column.statuses[slice->points[i]] = STATUS_STEP_LIMIT;
        }
}

static bool fetch_results(const Slice *slice) {
    size_t numbers = result_numbers(slice), stride = padded_count(slice);
    if (!download(slice, VALUES, numbers * number_bytes(slice), false) ||
        !download(slice, SCALES, numbers * number_bytes(slice), false) ||
        !download(slice, STATUSES, numbers, true))
        return false;
    const Buffer *buffers = slice->device->buffers;
    if (slice->kernel->is_single) {
        widen_numbers(buffers[VALUES].staging, numbers);
        widen_numbers(buffers[SCALES].staging, numbers);
    }
    const double *values = buffers[VALUES].staging, *scales = buffers[SCALES].staging;
    const uint8_t *statuses = buffers[STATUSES].staging;
    for (size_t k = 0; k < (size_t)slice->batch->result_count; k++) {
        ResultColumn column = slice->batch->results[k];
        for (size_t i = 0; i < slice->count; i++) {
            uint32_t point = slice->points[i];
            column.values[point] = values[k * stride + i];
            column.scales[point] = scales[k * stride + i];
            column.statuses[point] = statuses[k * stride + i];
        }
        fail_cut_points(slice, column);
    }
    return true;
}

bool device_solve(Device *device, const Recipe *recipe, const Batch *batch, Error *error) {
    if (batch->count == 0)
        return true;
    Slice slice = {
        device, find_kernel(device, recipe, batch->accuracy.arithmetic != IN_DOUBLE, error),
        recipe, batch,
        error,  NULL,
        0,      0};
    if (!slice.kernel || (!slice.kernel->state_bytes && !ask_state_size(&slice)) ||
        !send_cells(&slice))
        return false;
    for (size_t first = 0; first < batch->count; first += slice.count) {
        size_t room = points_per_slice(&slice), left = batch->count - first;
        slice.points = batch->points + first;
        slice.count = left < room ? left : room;
        slice.items = items_of(&slice);
        if (!start_slice(&slice) || !launch_until_done(&slice) || !fetch_results(&slice))
            return false;
    }
    return true;
}
