// The baseline for ODEs: two workloads written by hand for Boost.odeint's RKF78, on all cores.
//     odeint final-size|r0 SIDE TOLERANCE OUTPUT
// writes SIDE x SIDE doubles, on the same grid and in the same order as floqscan.
#include "odeint.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <string>
#include <vector>

namespace {

// Fehlberg's error estimate is blind to a pure quadrature, which is what ln I is in a trough. So
// steps are capped, at the length that was fastest for the accuracy.
constexpr double LONGEST_STEP_IN_YEARS = 1.0 / 8;

// sir-seasonal in (S, ln I). Once I has fallen by a factor q < 1 over a period, the removals of
// each later period are at most q times those of the one before, which bounds what is to come.
double final_size(double t0, double e, double tolerance) {
    using State = std::array<double, 2>;
    constexpr double a = 150, b = 100, seed = 1e-4;
    const auto system = [e](const State &x, State &slope, double t) {
        const double force = a * (1 + e * std::cos(2 * M_PI * t)) * x[0];
        slope = {-force * std::exp(std::min(x[1], 0.0)), force - b};
    };
    // An absolute error in ln I is a relative one in I.
    auto method = stepper<State>(tolerance, 0, LONGEST_STEP_IN_YEARS);
    State x = {1 - seed, std::log(seed)};
    double step = 0.01;
    for (int year = 0; year < 1000; year++) {
        const State before = x;
        advance(method, system, x, t0, t0 + 1, step);
        const double q = std::exp(x[1] - before[1]);
        const double removed = before[0] - x[0] + std::exp(before[1]) * (1 - q);
        if (q < 1 && removed * q / (1 - q) <= 1e-8 * (1 - x[0]))
            return 1 - x[0];
    }
    return NAN;
}

using Matrix = std::array<double, 16>; // by rows: ev, iv, E, I

// The matrix is positive and its second eigenvalue is far smaller, so power iteration is quick.
double spectral_radius(const Matrix &m) {
    std::array<double, 4> v = {0.25, 0.25, 0.25, 0.25};
    double radius = 0;
    for (int pass = 0; pass < 100; pass++) {
        std::array<double, 4> image{};
        for (size_t k = 0; k < m.size(); k++)
            image[k / 4] += m[k] * v[k % 4];
        const double sum = image[0] + image[1] + image[2] + image[3];
        if (std::abs(sum - radius) <= 1e-12 * sum)
            return sum;
        radius = sum;
        for (size_t k = 0; k < v.size(); k++)
            v[k] = image[k] / sum;
    }
    return NAN;
}

struct Chikungunya {
    static constexpr double a = 1.0 / 4, gamma = 1.0 / 7, mu = 1.0 / 30, c = 1.0 / 4, b = 1.0 / 7;
    static constexpr double period = 364, phi = M_PI / 6;
    double mean, swing; // of the bites per person

    // Of the monodromy matrix, with both kinds of bite divided by R.
    double log_radius(double log_r, double tolerance) const {
        const double scale = std::exp(-log_r);
        const auto system = [this, scale](const Matrix &x, Matrix &slope, double t) {
            const double bites = scale * (mean + swing * std::cos(2 * M_PI / period * t - phi));
            for (size_t k = 0; k < 4; k++) {
                slope[k] = bites * x[12 + k] - (gamma + mu) * x[k];
                slope[4 + k] = gamma * x[k] - mu * x[4 + k];
                slope[8 + k] = scale * a * x[4 + k] - c * x[8 + k];
                slope[12 + k] = c * x[8 + k] - b * x[12 + k];
            }
        };
        auto method = stepper<Matrix>(tolerance, tolerance, period);
        Matrix x = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
        double step = 4;
        advance(method, system, x, 0, period, step);
        return std::log(spectral_radius(x));
    }
};

// The secant method on log radius against log R. The averaged model gives the first point and the
// first slope. The error is about the product of the last two moves, which saves a last solve.
double chikungunya_r0(double kmax, double ratio, double tolerance) {
    using M = Chikungunya;
    const M model = {kmax * (1 + ratio) / 2, kmax * (1 - ratio) / 2};
    double log_r = std::log(model.mean * M::gamma * M::a / ((M::gamma + M::mu) * M::mu * M::b)) / 2;
    double slope = -2 * M::period / (1 / (M::gamma + M::mu) + 1 / M::mu + 1 / M::c + 1 / M::b);
    double excess = model.log_radius(log_r, tolerance), earlier_move = 1;
    for (int pass = 0; pass < 50; pass++) {
        const double move = -excess / slope;
        log_r += move;
        if (std::abs(move * earlier_move) < 1e-7)
            return std::exp(log_r);
        const double next = model.log_radius(log_r, tolerance);
        slope = (next - excess) / move;
        excess = next;
        earlier_move = move;
    }
    return NAN;
}

std::vector<double> scan(bool wants_r0, size_t side, double tolerance) {
    std::vector<double> values(side * side);
#pragma omp parallel for schedule(dynamic)
    for (size_t row = 0; row < side; row++) {
        for (size_t column = 0; column < side; column++) {
            const double u = double(row) / double(side - 1), v = double(column) / double(side - 1);
            values[row * side + column] =
                wants_r0 ? chikungunya_r0(0.02 + 0.28 * u, 0.06 + 0.94 * v, tolerance)
                         : final_size(u, v, tolerance);
        }
    }
    return values;
}

} // namespace

int main(int argc, char **argv) try {
    const std::string workload = argc == 5 ? argv[1] : "";
    if (workload != "final-size" && workload != "r0") {
        std::fputs("usage: odeint final-size|r0 SIDE TOLERANCE OUTPUT\n", stderr);
        return 2;
    }
    if (save(scan(workload == "r0", std::stoul(argv[2]), std::stod(argv[3])), argv[4]))
        return 0;
    std::perror(argv[4]);
    return 1;
} catch (const std::exception &error) {
    std::fprintf(stderr, "odeint: %s\n", error.what());
    return 1;
}
