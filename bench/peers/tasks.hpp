// The methods that Boost.odeint, heyoka and clODE share, so that only the solver differs;
// methods.py has the same for the peers in Python. A task is one point, advanced a leg at a time:
//     x, parameters          its states, and what its rates depend on
//     leg, phase             the length of the next leg, and the season's phase at its start
//     is_done()              called after each leg, and free to change all of those
//     rates(cosine, p, x)    for numbers or a solver's expressions, given the season's cosine
//     NAME, PERIOD           constants
//     STEPS                  advice for Runge-Kutta methods
#pragma once

#include "dengue.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

template <size_t N, class T = double> using Array = std::array<T, N>;
template <class Task> constexpr size_t STATE_COUNT = std::tuple_size_v<decltype(Task::x)>;
template <class Task>
constexpr size_t PARAMETER_COUNT = std::tuple_size_v<decltype(Task::parameters)>;

constexpr unsigned MOST_STEPS = 1000000; // in a leg

struct Steps {
    double first, longest;
    bool is_relative; // an absolute error in ln I is a relative one in I already
};

struct Phase {
    double angle = 0, cosine = std::cos(angle), sine = std::sin(angle);

    Phase quarter_later() const {
        return {angle + M_PI / 2, -sine, cosine};
    }
};

// The cap keeps a trial step from overflowing. Taylor's method makes none.
inline double prevalence(double logarithm) {
    return std::exp(std::min(logarithm, 0.0));
}

template <class T> T prevalence(const T &logarithm) {
    return exp(logarithm);
}

// The final size of sir-seasonal, in (S, ln I).
struct Outbreak {
    static constexpr auto NAME = "outbreak";
    static constexpr double PERIOD = 1, leg = PERIOD, CONTACT = 150, RECOVERY = 100, SEED = 1e-4;
    static constexpr int MOST_YEARS = 1000;
    // Fehlberg's error estimate is blind to a pure quadrature, which is what ln I is in a trough.
    // So steps are capped, at the length that was fastest for the accuracy.
    static constexpr Steps STEPS = {0.01, 1.0 / 8, false};
    Phase phase;
    Array<1> parameters; // the swing of contact
    double goal, *result;
    Array<2> x = {1 - SEED, std::log(SEED)}, before = x;
    int years = 0;

    template <class T>
    static Array<2, T> rates(const T &cosine, const Array<1, T> &p, const Array<2, T> &x) {
        const T force = (CONTACT + p[0] * cosine) * x[0];
        return {-force * prevalence(x[1]), force - RECOVERY};
    }

    // Once I has fallen by a factor q < 1 over a period, the removals of each later period are at
    // most q times those of the one before, which bounds what is to come.
    bool is_done() {
        const double q = std::exp(x[1] - before[1]);
        const double removed = before[0] - x[0] + std::exp(before[1]) * (1 - q);
        const bool is_over = q < 1 && removed * q / (1 - q) <= 0.1 * goal * (1 - x[0]);
        *result = is_over ? 1 - x[0] : NAN;
        before = x;
        return is_over || ++years == MOST_YEARS;
    }
};

// R0 of chikungunya-reunion: the R by which both kinds of bite are divided when the multiplier is
// 1. It is the secant method on the log multiplier against ln R. The averaged model gives the first
// point and the first slope. The error is about the product of the last two moves, which saves a
// last solve.
struct Chikungunya {
    static constexpr double BITING = 0.25, GAMMA = 1.0 / 7, MU = 1.0 / 30, ONSET = 0.25;
    static constexpr double CURE = 1.0 / 7, PERIOD = 364;
    static constexpr int MOST_PASSES = 50;
    static constexpr Steps STEPS = {4, PERIOD, true};
    static constexpr Array<4> ROUGH_EIGENVECTOR = {0.15, 0.6, 0.1, 0.15};
    double mean, swing; // of the bites per person
    double goal, *result;
    Phase phase = {-M_PI / 6};
    double log_r = std::log(mean * GAMMA * BITING / ((GAMMA + MU) * MU * CURE)) / 2;
    double slope = -2 * PERIOD / (1 / (GAMMA + MU) + 1 / MU + 1 / ONSET + 1 / CURE);
    double excess = 0, move = 1;
    int passes = 0;
    Array<3> parameters = bites();

    // Of a matrix by rows, whose columns are solutions (ev, iv, E, I).
    template <class T, size_t N>
    static Array<N, T> rates(const T &cosine, const Array<3, T> &p, const Array<N, T> &x) {
        constexpr size_t W = N / 4;
        const T on_people = p[0] + p[1] * cosine;
        Array<N, T> change;
        for (size_t k = 0; k < W; k++) {
            change[k] = on_people * x[3 * W + k] - (GAMMA + MU) * x[k];
            change[W + k] = GAMMA * x[k] - MU * x[W + k];
            change[2 * W + k] = p[2] * x[W + k] - ONSET * x[2 * W + k];
            change[3 * W + k] = ONSET * x[2 * W + k] - CURE * x[3 * W + k];
        }
        return change;
    }

    // Scales to a sum of `size`, and returns the factor by which the sum exceeded that.
    static double normalise(Array<4> &v, double size) {
        const double factor = (v[0] + v[1] + v[2] + v[3]) / size;
        for (double &each : v)
            each /= factor;
        return factor;
    }

    Array<3> bites() const {
        const double scale = std::exp(-log_r);
        return {scale * mean, scale * swing, scale * BITING};
    }

    bool has_settled(double multiplier) {
        const double earlier_excess = std::exchange(excess, std::log(multiplier));
        if (passes++)
            slope = (excess - earlier_excess) / move;
        const double earlier_move = std::exchange(move, -excess / slope);
        log_r += move;
        parameters = bites();
        const bool is_close = std::abs(move * earlier_move) < goal;
        *result = is_close ? std::exp(log_r) : NAN;
        return is_close || passes == MOST_PASSES;
    }
};

// A quarter of a period leaves the leading eigenvector so pure that R0 is good to 1e-8, and two
// leave nothing else. So one vector can stand for the monodromy matrix: it runs on through all
// passes, and each measures its growth over the period that follows such a lead-in.
struct Threshold : Chikungunya {
    static constexpr auto NAME = "threshold";
    static constexpr double SIZE = 1e20; // heyoka's error control is relative only above 1
    Array<4> x = ROUGH_EIGENVECTOR;
    int quarters = goal < 5e-8 ? 2 : 1;
    double leg = quarters * PERIOD / 4;

    explicit Threshold(const Chikungunya &point) : Chikungunya(point) {
        normalise(x, SIZE);
    }

    bool is_done() {
        const double growth = normalise(x, SIZE);
        if (leg == PERIOD) {
            leg = quarters * PERIOD / 4;
            return has_settled(growth);
        }
        leg = PERIOD;
        for (int k = 0; k < quarters; k++)
            phase = phase.quarter_later();
        return false;
    }
};

// scans/measles-attractors.yaml in (S, E/I, ln I), which takes one exponential, and then so many
// tangents. A point goes through Transient, and then through Orbit if it has closed, or else Chaos.
template <size_t Tangents> struct Measles {
    static constexpr size_t N = 3 + 3 * Tangents;
    static constexpr double PERIOD = 1, ONSET = 35.84, RECOVERY = 100, MU = 0.02;
    static constexpr Steps STEPS = {0.01, 0.04, false}; // the cap keeps the fast mode stable
    static constexpr Phase phase = {0, 1, 0};
    Array<2> parameters; // the mean and the swing of contact
    Array<N> x;
    double *result; // the period, or NaN, and the exponent
    int years = 0;

    template <class T>
    static Array<N, T> rates(const T &cosine, const Array<2, T> &p, const Array<N, T> &x) {
        const T contact = p[0] + p[1] * cosine, exposure = contact * x[0];
        const T infectious = prevalence(x[2]), onsets = ONSET * x[1];
        Array<N, T> change;
        change[0] = MU - MU * x[0] - exposure * infectious;
        change[1] = exposure + (RECOVERY - ONSET - onsets) * x[1];
        change[2] = onsets - (RECOVERY + MU);
        for (size_t k = 3; k < N; k += 3) {
            const T exposed = contact * x[k];
            change[k] = -MU * x[k] - (exposed + exposure * x[k + 2]) * infectious;
            change[k + 1] = exposed + (RECOVERY - ONSET - 2.0 * onsets) * x[k + 1];
            change[k + 2] = ONSET * x[k + 1];
        }
        return change;
    }
};

// Looks for the least period that closes to 1e-5 after 600 years, and leaves its state in `end`.
struct Transient : Measles<0> {
    static constexpr auto NAME = "transient";
    static constexpr int MOST_CYCLES = 64;
    Measles<0> *end;
    Array<3> settled{};
    double leg = 600;

    static Array<3> equilibrium(double a) {
        const double s = (RECOVERY + MU) * (ONSET + MU) / (a * ONSET);
        return {s, (RECOVERY + MU) / ONSET, std::log(MU * (1 / s - 1) / a)};
    }

    bool is_done() {
        if (std::exchange(leg, PERIOD) != PERIOD) {
            settled = x;
            return false;
        }
        const double gap = std::max({std::abs(x[0] / settled[0] - 1),
                                     std::abs(x[1] / settled[1] - 1), std::abs(x[2] - settled[2])});
        years++;
        result[0] = gap < 1e-5 ? years : double(NAN);
        *end = static_cast<Measles<0> &>(*this);
        return gap < 1e-5 || years == MOST_CYCLES;
    }
};

struct Orbit : Measles<3> {
    static constexpr auto NAME = "orbit";
    static constexpr double leg = PERIOD;

    // The third multiplier is about exp(-136), so the trace and the minors give the other two.
    bool is_done() {
        const double *m = &x[3], half = (m[0] + m[4] + m[8]) / 2;
        const double minors =
            m[0] * m[4] - m[1] * m[3] + m[0] * m[8] - m[2] * m[6] + m[4] * m[8] - m[5] * m[7];
        const double gap = half * half - minors;
        const double radius = gap < 0 ? std::sqrt(minors) : std::abs(half) + std::sqrt(gap);
        result[1] = std::log(radius) / ++years;
        return years == result[0];
    }
};

struct Chaos : Measles<1> {
    static constexpr auto NAME = "chaos";
    static constexpr int YEARS = 5000, leg = 5;

    bool is_done() {
        const double length = std::abs(x[3]) + std::abs(x[4]) + std::abs(x[5]);
        for (size_t k = 3; k < N; k++)
            x[k] /= length;
        result[1] += std::log(length) / YEARS;
        return (years += leg) == YEARS;
    }
};

// The stiff workload, for solvers that have no stiff method to try it with.
struct Stiff {
    static constexpr auto NAME = "stiff";
    static constexpr double PERIOD = 1, leg = DENGUE_END;
    static constexpr Steps STEPS = {1e-9, leg, false};
    static constexpr Phase phase = {0, 1, 0};
    Array<2> parameters;
    double *result;
    Array<STATES> x = {0, 0, 1 - DENGUE_SEED, 0, DENGUE_SEED};

    template <class T>
    static Array<STATES, T> rates(const T &, const Array<2, T> &p, const Array<STATES, T> &x) {
        Array<STATES, T> change;
        DENGUE_RATES(p[0], p[1], x, change);
        return change;
    }

    bool is_done() const {
        *result = x[HI];
        return true;
    }
};
