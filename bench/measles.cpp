// The baseline for attractors: scans/measles-attractors.yaml with RKF78 in logarithms, on all
// cores.
//     measles plain|thrifty SIDE TOLERANCE OUTPUT
// writes the period (NaN for none) and the Lyapunov exponent of each point. `plain` follows a
// tangent for 5000 years everywhere. `thrifty` does so only where the transient has left no period.
#include "odeint.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <exception>
#include <string>

namespace {

constexpr double ONSET = 35.84, RECOVERY = 100, MU = 0.02;
constexpr int TRANSIENT = 600, YEARS = 5000, MOST_CYCLES = 64;

// ln S, ln E and ln I, and then that many tangents.
template <size_t Tangents> struct Measles {
    using State = std::array<double, 3 + 3 * Tangents>;
    double a, e;

    void operator()(const State &x, State &slope, double t) const {
        const double s = std::exp(x[0]), ratio = std::exp(x[1] - x[2]);
        const double contact = a * (1 + e * std::cos(2 * M_PI * t));
        const double births = MU / s, force = contact * std::exp(x[2]);
        const double infections = contact * s / ratio, onsets = ONSET * ratio;
        slope[0] = births - force - MU;
        slope[1] = infections - ONSET - MU;
        slope[2] = onsets - RECOVERY - MU;
        for (size_t k = 3; k < x.size(); k += 3) {
            slope[k] = -births * x[k] - force * x[k + 2];
            slope[k + 1] = infections * (x[k] - x[k + 1] + x[k + 2]);
            slope[k + 2] = onsets * (x[k + 1] - x[k + 2]);
        }
    }
};

using Logs = Measles<0>::State;

// The cap keeps the fast mode stable, without which a trial step can overflow.
template <size_t Tangents> struct Run {
    Measles<Tangents> system;
    double tolerance, step = 0.01;
    typename Measles<Tangents>::State x{};

    void year() {
        auto method = stepper<decltype(x)>(tolerance, 0, 0.04);
        advance(method, system, x, 0, 1, step);
    }
};

// Runs through the transient. Returns the least period that closes to 1e-5 after it, or 0.
int settle(Run<0> &run) {
    for (int year = 0; year < TRANSIENT; year++)
        run.year();
    const Logs start = run.x;
    const auto is_close = [](double u, double v) { return std::abs(u - v) < 1e-5; };
    for (int cycles = 1; cycles <= MOST_CYCLES; cycles++) {
        run.year();
        if (std::equal(start.begin(), start.end(), run.x.begin(), is_close))
            return cycles;
    }
    return 0;
}

double tangent_growth(const Run<0> &from) {
    Run<1> run = {{from.system.a, from.system.e}, from.tolerance};
    run.x = {from.x[0], from.x[1], from.x[2], 0.1, 1, 1};
    double growth = 0;
    for (int year = 0; year < YEARS; year++) {
        run.year();
        const double length = std::abs(run.x[3]) + std::abs(run.x[4]) + std::abs(run.x[5]);
        growth += std::log(length);
        for (size_t k = 3; k < run.x.size(); k++)
            run.x[k] /= length;
    }
    return growth / YEARS;
}

// The third multiplier is about exp(-136), so the trace and the minors give the other two.
double orbit_growth(const Run<0> &from, int cycles) {
    Run<3> run = {{from.system.a, from.system.e}, from.tolerance};
    run.x = {from.x[0], from.x[1], from.x[2], 1, 0, 0, 0, 1, 0, 0, 0, 1};
    for (int year = 0; year < cycles; year++)
        run.year();
    const double *m = &run.x[3], half = (m[0] + m[4] + m[8]) / 2;
    const double minors =
        m[0] * m[4] - m[1] * m[3] + m[0] * m[8] - m[2] * m[6] + m[4] * m[8] - m[5] * m[7];
    const double gap = half * half - minors;
    return std::log(gap < 0 ? std::sqrt(minors) : std::abs(half) + std::sqrt(gap)) / cycles;
}

std::vector<double> scan(bool is_thrifty, size_t side, double tolerance) {
    std::vector<double> values(2 * side * side);
#pragma omp parallel for schedule(dynamic)
    for (size_t point = 0; point < side * side; point++) {
        const size_t row = point / side, column = point % side;
        const double e = 0.4 * double(row) / double(side - 1);
        const double a = 500 + 1500 * double(column) / double(side - 1);
        const double s = (RECOVERY + MU) * (ONSET + MU) / (a * ONSET), i = MU * (1 / s - 1) / a;
        Run<0> run = {{a, e}, tolerance};
        run.x = {std::log(s), std::log((RECOVERY + MU) * i / ONSET), std::log(i)};
        const int cycles = settle(run);
        values[2 * point] = cycles ? cycles : double(NAN);
        values[2 * point + 1] =
            cycles && is_thrifty ? orbit_growth(run, cycles) : tangent_growth(run);
    }
    return values;
}

} // namespace

int main(int argc, char **argv) try {
    const std::string way = argc == 5 ? argv[1] : "";
    if (way != "plain" && way != "thrifty") {
        std::fputs("usage: measles plain|thrifty SIDE TOLERANCE OUTPUT\n", stderr);
        return 2;
    }
    if (save(scan(way == "thrifty", std::stoul(argv[2]), std::stod(argv[3])), argv[4]))
        return 0;
    std::perror(argv[4]);
    return 1;
} catch (const std::exception &error) {
    std::fprintf(stderr, "measles: %s\n", error.what());
    return 1;
}
