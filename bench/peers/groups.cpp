// R0 of the model of bench/groups.py, by Boost.odeint. It carries one vector and no monodromy
// matrix, as floqscan does, but proves no bounds, which saves it work.
#include "odeint.hpp"
#include "serve.h"

#include <array>
#include <cmath>
#include <exception>
#include <string>
#include <vector>

namespace {

constexpr double period = 365;

template <size_t N> struct Model {
    using State = std::array<double, 2 * N>;
    std::vector<double> contacts = std::vector<double>(N * N); // column by column
    std::array<double, N> recovery = {};

    Model() {
        for (size_t j = 0; j < N; j++) {
            recovery[j] = 0.2 + 0.1 * double(j) / N;
            for (size_t i = 0; i < N; i++) {
                const double apart = 16 * (double(i) - double(j)) / N;
                contacts[j * N + i] = (0.2 + std::exp(-apart * apart / 2)) / N;
            }
        }
    }

    // Carries x over a period, scales it back, and returns the logarithm of its growth.
    double log_growth(State &x, double e, double onset, double gain, double tolerance) const {
        const auto system = [=](const State &now, State &slope, double t) {
            std::array<double, N> force = {};
            for (size_t j = 0; j < N; j += 4)
                for (size_t i = 0; i < N; i++) {
                    const double *c = &contacts[j * N + i], *by = &now[N + j];
                    force[i] += c[0] * by[0] + c[N] * by[1] + c[2 * N] * by[2] + c[3 * N] * by[3];
                }
            const double season = gain * (1 + e * std::cos(2 * M_PI / period * t));
            for (size_t i = 0; i < N; i++) {
                slope[i] = season * force[i] - onset * now[i];
                slope[N + i] = onset * now[i] - recovery[i] * now[N + i];
            }
        };
        auto method = stepper<State>(1e-200, tolerance, period);
        double step = 2, sum = 0;
        advance(method, system, x, 0, period, step);
        for (const double one : x)
            sum += one;
        for (double &one : x)
            one /= sum;
        return std::log(sum);
    }

    // The secant method in the gain 1/R. The last two images give the next vector.
    double r0(double e, double onset, double tolerance) const {
        State x, image, earlier = {};
        x.fill(0.5 / N);
        double gain = 0.72, move = 0, excess = 0;
        for (int pass = 0; pass < 50; pass++) {
            image = x;
            const double next = log_growth(image, e, onset, gain, tolerance), last_move = move;
            move = -next / (pass ? (next - excess) / last_move : period * 0.12 / gain);
            gain += move;
            if (pass > 0 && std::abs(move) < 2e-7 * gain)
                return 1 / gain;
            for (size_t i = 0; i < 2 * N; i++)
                x[i] = image[i] + (pass ? (image[i] - earlier[i]) * move / last_move : 0);
            earlier = image;
            excess = next;
        }
        return NAN;
    }
};

template <size_t N> std::vector<double> scan(size_t side, double tolerance) {
    const Model<N> model;
    std::vector<double> values(side * side);
#pragma omp parallel for schedule(dynamic)
    for (size_t point = 0; point < side * side; point++) {
        const size_t row = point / side, column = point % side;
        values[point] = model.r0(double(row) / double(side - 1),
                                 0.1 + 0.4 * double(column) / double(side - 1), tolerance);
    }
    return values;
}

} // namespace

int main(int argc, char **argv) try {
    const std::string groups = argc == 5 ? argv[1] : "";
    if (groups != "16" && groups != "64" && groups != "128") {
        std::fputs("usage: groups 16|64|128 SIDE TOLERANCE OUTPUT\n", stderr);
        return 2;
    }
    const auto run = groups == "16" ? scan<16> : groups == "64" ? scan<64> : scan<128>;
    const std::vector<double> values = run(std::stoul(argv[2]), std::stod(argv[3]));
    return !save(values.data(), values.size(), argv[4]);
} catch (const std::exception &error) {
    std::fprintf(stderr, "groups: %s\n", error.what());
    return 1;
}
