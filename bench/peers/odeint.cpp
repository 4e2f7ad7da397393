// The workloads for Boost.odeint, on all cores: RKF78, and rosenbrock4 for the stiff one.
#include "odeint.hpp"
#include "scans.hpp"

namespace {

template <class Task> struct Fehlberg {
    using State = decltype(Task::x);
    static inline double tolerance = 0;

    static void prepare(double wanted) {
        tolerance = wanted;
    }

    static void run(Task task) {
        const auto system = [&task](const State &x, State &change, double t) {
            const double cosine = std::cos(2 * M_PI / Task::PERIOD * t + task.phase.angle);
            change = Task::rates(cosine, task.parameters, x);
        };
        auto method =
            stepper<State>(tolerance, Task::STEPS.is_relative ? tolerance : 0, Task::STEPS.longest);
        double step = Task::STEPS.first;
        do
            advance(method, system, task.x, 0, task.leg, step);
        while (!task.is_done());
    }

    template <class Make> static void sweep(size_t count, Make make) {
#pragma omp parallel for schedule(dynamic, run_length(count))
        for (size_t k = 0; k < count; k++)
            run(make(k));
    }
};

// R0 by the whole monodromy matrix, as the textbooks have it.
struct Monodromy : Chikungunya {
    static constexpr double leg = PERIOD;
    static constexpr Array<16> IDENTITY = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
    Array<16> x = IDENTITY;

    // The matrix is positive and its second eigenvalue is far smaller, so power iteration is quick.
    double spectral_radius() const {
        Array<4> v = ROUGH_EIGENVECTOR;
        double radius = 0;
        for (int pass = 0; pass < 100; pass++) {
            Array<4> image{};
            for (size_t k = 0; k < x.size(); k++)
                image[k / 4] += x[k] * v[k % 4];
            const double earlier = std::exchange(radius, normalise(image, 1));
            if (std::abs(radius - earlier) <= 1e-12 * radius)
                return radius;
            v = image;
        }
        return NAN;
    }

    bool is_done() {
        const double multiplier = spectral_radius();
        x = IDENTITY;
        return has_settled(multiplier);
    }
};

double by_rosenbrock(const Dengue &point, double tolerance) {
    using State = boost::numeric::ublas::vector<double>;
    using Matrix = boost::numeric::ublas::matrix<double>;
    const auto system = [&](const State &x, State &change, double) {
        DENGUE_RATES(point.sigma1, point.sigma2, x, change);
    };
    const auto jacobian = [&](const State &x, Matrix &j, double, State &by_time) {
        j.clear();
        by_time.clear();
        dengue_jacobian(&point, &x[0], &j(0, 0), STATES, 1);
    };
    State x(STATES);
    dengue_start(&x[0]);
    auto method =
        odeint::make_controlled<odeint::rosenbrock4<double>>(DENGUE_FLOOR * tolerance, tolerance);
    double step = 1e-3;
    advance(method, std::make_pair(system, jacobian), x, 0, DENGUE_END, step);
    return x[HI];
}

void stiff(const Grid *grid, double *values) {
#pragma omp parallel for schedule(dynamic, 16)
    for (size_t k = 0; k < grid->rows * grid->columns; k++) {
        const Dengue point = {grid->row[k / grid->columns], grid->column[k % grid->columns]};
        values[k] = by_rosenbrock(point, grid->tolerance);
    }
}

} // namespace

int main(int argc, char **argv) {
    using All = Scans<Fehlberg>;
    return All::main(argc, argv,
                     {{"r0-matrix", 1, All::prepare<Monodromy>, All::thresholds<Monodromy>},
                      {"stiff", 1, nullptr, stiff}});
}
