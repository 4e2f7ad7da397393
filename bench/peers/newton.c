/* The peer for stays: the growth rate of seir-fixed-latency, one point at a time on all cores. See
 * serve.h.
 *
 * It is a damped Newton method, from above, on the determinant of the tridiagonal Fourier matrix
 * (Bacaër et al., Matemática e Epidemias, 2022, equation 10.8). */
#include "serve.h"

#include <complex.h>
#include <math.h>

enum { MOST_MODES = 32, MOST_STEPS = 200 };

static const double CONTACT = 4.2, RECOVERY = 3.5, FREQUENCY = 6.283185307179586;
static const double WORST_CONDITION = 1e8;

typedef struct {
    double latency, amplitude;
    int modes;
    double complex phases[MOST_MODES + 1]; /* exp(-i*n*w*L) */
} Point;

typedef struct {
    double length, generation_time, condition;
} Step;

static double norm(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* The root of contact*exp(-s*L) = s + b. It is only a bound, so few digits do. */
static double unforced_rate(double contact, double latency) {
    double s = (contact - RECOVERY) / (1 + contact * latency), move = 1;
    for (int pass = 0; pass < MOST_STEPS && fabs(move) > 1e-5; pass++) {
        const double births = contact * exp(-s * latency);
        move = (births - s - RECOVERY) / (1 + births * latency);
        s += move;
    }
    return s;
}

/* One sweep of the continued fraction q and its derivative, from the highest mode down. */
static Step newton_step(const Point *point, double s) {
    const double coupling = point->amplitude * point->amplitude / 4, decay = s + RECOVERY;
    const double scale = CONTACT * exp(-s * point->latency);
    double complex q = 0, dq = 0;
    double pivot_slopes = 0, sizes = 0, rounding = 0;
    for (int n = point->modes; n > 0; n--) {
        const double turn = n * FREQUENCY, inverse_norm = 1 / (decay * decay + turn * turn);
        const double complex infectious = (decay - turn * I) * inverse_norm;
        const double complex g = scale * point->phases[n] * infectious;
        const double complex h = g * (point->latency + infectious), echo = 1 + coupling * q;
        const double complex d = 1 - g * echo, dd = h * echo - coupling * g * dq;
        const double inverse_pivot_norm = 1 / norm(d);
        const double complex inverse_d = conj(d) * inverse_pivot_norm;
        q = g * inverse_d;
        dq = -(h + q * dd) * inverse_d;
        pivot_slopes += 2 * creal(dd * inverse_d);
        sizes += 2 * scale * sqrt(inverse_norm);
        rounding = sqrt(norm(h)) * inverse_pivot_norm + coupling * norm(q) * rounding;
    }
    const double g = scale / decay, time = point->latency + 1 / decay, h = g * time;
    const double feedback = 2 * coupling * creal(q);
    const double d = 1 - g * (1 + feedback), dd = h * (1 + feedback) - 2 * coupling * g * creal(dq);
    const double damping = 0.5 + fmin(point->modes, (1 + point->amplitude) * sizes);
    return (Step){d / (dd + d * (pivot_slopes + time * damping)), time,
                  (h * (1 + fabs(feedback)) + 2 * coupling * g * rounding) / fabs(dd)};
}

static double growth_rate(Point *point, double tolerance) {
    const double e = point->amplitude;
    const double lowest = unforced_rate(CONTACT * (1 + sqrt(1 - e * e)) / 2, point->latency);
    double s = unforced_rate(CONTACT * (1 + e), point->latency);
    point->modes = 8 + (int)ceil(4 * (RECOVERY + fmax(s, 0)) / FREQUENCY);
    for (int pass = 0; pass < MOST_STEPS; pass++) {
        const Step step = newton_step(point, s);
        s = fmax(s - step.length, lowest);
        if (fabs(step.length * step.generation_time) < tolerance)
            return step.condition < WORST_CONDITION ? s : NAN;
    }
    return NAN;
}

static void scan(const Grid *grid, double *values) {
#pragma omp parallel for schedule(dynamic)
    for (size_t row = 0; row < grid->rows; row++) {
        Point point = {.latency = grid->row[row], .phases = {1}};
        const double complex turn = cexp(-I * FREQUENCY * point.latency);
        for (int n = 1; n <= MOST_MODES; n++)
            point.phases[n] = point.phases[n - 1] * turn;
        for (size_t column = 0; column < grid->columns; column++) {
            point.amplitude = grid->column[column];
            values[row * grid->columns + column] = growth_rate(&point, grid->tolerance);
        }
    }
}

int main(int argc, char **argv) {
    return serve(argc, argv, &(Workload){"resonance", 1, NULL, scan}, 1);
}
