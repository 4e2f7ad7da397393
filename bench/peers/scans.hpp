// The workloads as sweeps of tasks. For each kind of task, a Solver<Task> has
//     prepare(tolerance)    which compiles what it needs
//     sweep(count, make)    which runs the tasks make(0) to make(count - 1) to their ends
#pragma once

#include "serve.h"
#include "tasks.hpp"

#include <exception>
#include <string>
#include <vector>

[[noreturn]] inline void give_up_at(double reached, double end) {
    std::fprintf(stderr, "it has no stiff method: %u steps reach t = %.2g of %g\n", MOST_STEPS,
                 reached, end);
    std::_Exit(GAVE_UP);
}

inline std::string cache_folder() {
    const char *folder = std::getenv("PEER_CACHE");
    return folder ? folder : ".";
}

template <template <class> class Solver> struct Scans {
    template <class... Tasks> static void prepare(double tolerance) {
        (Solver<Tasks>::prepare(tolerance), ...);
    }

    // Sweeps make(row, column, point).
    template <class Make> static void sweep(const Grid *grid, Make make) {
        Solver<decltype(make(0, 0, 0))>::sweep(grid->rows * grid->columns, [&](size_t point) {
            return make(point / grid->columns, point % grid->columns, point);
        });
    }

    static void final_sizes(const Grid *grid, double *values) {
        std::vector<Phase> phases(grid->rows);
        for (size_t row = 0; row < grid->rows; row++)
            phases[row] = {2 * M_PI * grid->row[row]};
        sweep(grid, [&](size_t row, size_t column, size_t point) {
            const double swing = Outbreak::CONTACT * grid->column[column];
            return Outbreak{phases[row], {swing}, grid->goal, &values[point]};
        });
    }

    template <class Task> static void thresholds(const Grid *grid, double *values) {
        sweep(grid, [&](size_t row, size_t column, size_t point) {
            const double kmax = grid->row[row], mean = kmax * (1 + grid->column[column]) / 2;
            return Task{Chikungunya{mean, kmax - mean, grid->goal, &values[point]}};
        });
    }

    static void attractors(const Grid *grid, double *values) {
        std::vector<Measles<0>> ends(grid->rows * grid->columns);
        sweep(grid, [&](size_t row, size_t column, size_t point) {
            const double e = grid->row[row], a = grid->column[column];
            return Transient{{{a, a * e}, Transient::equilibrium(a), &values[2 * point]},
                             &ends[point]};
        });
        const auto is_open = [](const Measles<0> &end) { return std::isnan(end.result[0]); };
        const size_t open = std::partition(ends.begin(), ends.end(), is_open) - ends.begin();
        Solver<Chaos>::sweep(open, [&](size_t k) {
            const auto &[parameters, x, result, years] = ends[k];
            return Chaos{{parameters, {x[0], x[1], x[2], 0.01, 0, 1}, result}};
        });
        Solver<Orbit>::sweep(ends.size() - open, [&](size_t k) {
            const auto &[parameters, x, result, years] = ends[open + k];
            return Orbit{{parameters, {x[0], x[1], x[2], 1, 0, 0, 0, 1, 0, 0, 0, 1}, result}};
        });
    }

    static void stiff(const Grid *grid, double *values) {
        sweep(grid, [&](size_t row, size_t column, size_t point) {
            return Stiff{{grid->row[row], grid->column[column]}, &values[point]};
        });
    }

    // A solver's own workloads come before the shared ones of the same name.
    static int main(int argc, char **argv, std::vector<Workload> all = {}) try {
        all.push_back({"final-size", 1, prepare<Outbreak>, final_sizes});
        all.push_back({"r0", 1, prepare<Threshold>, thresholds<Threshold>});
        all.push_back({"attractors", 2, prepare<Transient, Chaos, Orbit>, attractors});
        all.push_back({"stiff", 1, prepare<Stiff>, stiff});
        return serve(argc, argv, all.data(), all.size());
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s\n", error.what());
        return GAVE_UP;
    }
};

// How many points a thread takes at a time: few enough to share the work out evenly, and in a large
// grid enough not to share cache lines.
inline size_t run_length(size_t count) {
    return 1 + count / 4096;
}
