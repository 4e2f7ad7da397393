#include "interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <time.h>
#include <unistd.h>

/* `timeout` and a closing terminal send their signal twice. That is not a second request. */
enum { ECHO_MILLISECONDS = 200, SIGNAL_STATUS_BASE = 128 };

/* Atomic, because the handler may run in any of the OpenCL driver's threads. */
static atomic_bool deferring;
static atomic_int recorded;
static atomic_llong first_time;
static const char *_Atomic doomed_path;

static long long milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

static void on_signal(int number) {
    long long now = milliseconds(), never = 0;
    if (atomic_compare_exchange_strong(&first_time, &never, now))
        recorded = number;
    if (deferring && now - first_time < ECHO_MILLISECONDS)
        return;
    const char *path = doomed_path;
    if (path)
        unlink(path);
    _exit(SIGNAL_STATUS_BASE + number);
}

void interrupt_catch(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART}, before;
    sigemptyset(&action.sa_mask);
    /* A signal that is ignored, as under nohup, stays so. */
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    /* A limit on file size then fails the write, as a full disk does. */
    signal(SIGXFSZ, SIG_IGN);
}

void interrupt_defer(void) {
    deferring = true;
}

int interrupt_status(void) {
    return recorded ? SIGNAL_STATUS_BASE + recorded : 0;
}

void interrupt_removes(const char *path) {
    doomed_path = path;
}
