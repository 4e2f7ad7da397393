// The workloads for heyoka, through its C++ library: a batch integrator on each core, with each
// lane refilled as soon as its point is done.
#include "../scans.hpp"

#include <heyoka/heyoka.hpp>

#include <atomic>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>

namespace {

namespace hy = heyoka;
using Integrator = hy::taylor_adaptive_batch<double>;

// The width of a batch, in SIMD registers. Two were a little faster than one or four.
constexpr unsigned REGISTERS = 2;

// The season is an oscillator of two more states, whose Taylor terms cost less than a cosine's.
template <class Task> Integrator compile(double tolerance) {
    Array<STATE_COUNT<Task>, hy::expression> x;
    Array<PARAMETER_COUNT<Task>, hy::expression> parameters;
    for (unsigned k = 0; k < x.size(); k++)
        x[k] = hy::expression("x" + std::to_string(k));
    for (unsigned k = 0; k < parameters.size(); k++)
        parameters[k] = hy::par[k];
    const auto [cosine, sine] = hy::make_vars("cosine", "sine");
    const auto change = Task::rates(cosine, parameters, x);
    std::vector<std::pair<hy::expression, hy::expression>> system;
    for (size_t k = 0; k < x.size(); k++)
        system.emplace_back(x[k], change[k]);
    system.emplace_back(cosine, -2 * M_PI / Task::PERIOD * sine);
    system.emplace_back(sine, 2 * M_PI / Task::PERIOD * cosine);
    return Integrator(system, REGISTERS * hy::recommended_simd_size<double>(),
                      hy::kw::tol = tolerance, hy::kw::fast_math = true);
}

// A serialised integrator holds its machine code, so a later process need not compile.
template <class Task> Integrator cached(double tolerance) {
    const std::string path = cache_folder() + fmt::format("/{}-{}", Task::NAME, tolerance);
    Integrator integrator;
    if (std::ifstream file{path, std::ios::binary}) {
        boost::archive::binary_iarchive(file) >> integrator;
        return integrator;
    }
    integrator = compile<Task>(tolerance);
    std::ofstream file(path, std::ios::binary);
    boost::archive::binary_oarchive(file) << integrator;
    return integrator;
}

template <class Task> class Batch {
    static constexpr size_t N = STATE_COUNT<Task>;
    static inline std::vector<Integrator> integrators; // one for each thread

    Integrator &integrator = integrators[omp_get_thread_num()];
    const size_t lanes = integrator.get_batch_size();
    double *const states = integrator.get_state_data(), *const values = integrator.get_pars_data();
    std::vector<std::optional<Task>> tasks{lanes};
    std::vector<double> left = std::vector<double>(lanes); // of the leg; 0 in an idle lane
    size_t busy = 0, steps = 0;                            // since any lane began a leg

    void begin_leg(size_t lane) {
        const Task &task = *tasks[lane];
        for (size_t k = 0; k < N; k++)
            states[k * lanes + lane] = task.x[k];
        states[N * lanes + lane] = task.phase.cosine;
        states[(N + 1) * lanes + lane] = task.phase.sine;
        for (size_t k = 0; k < task.parameters.size(); k++)
            values[k * lanes + lane] = task.parameters[k];
        left[lane] = task.leg;
        steps = 0;
    }

    bool end_leg(size_t lane) {
        for (size_t k = 0; k < N; k++)
            tasks[lane]->x[k] = states[k * lanes + lane];
        return tasks[lane]->is_done();
    }

    template <class Next> void refill(size_t lane, Next &next) {
        busy -= tasks[lane].has_value();
        tasks[lane] = next();
        busy += tasks[lane].has_value();
        left[lane] = 0;
        if (tasks[lane])
            begin_leg(lane);
    }

    template <class Next> void run(Next next) {
        for (size_t lane = 0; lane < lanes; lane++)
            refill(lane, next);
        const std::vector<double> &taken = integrator.get_last_h();
        while (busy) {
            integrator.step(left);
            steps++;
            for (size_t lane = 0; lane < lanes; lane++) {
                if (!tasks[lane])
                    continue;
                if ((left[lane] -= taken[lane]) > 0) {
                    if (steps == MOST_STEPS)
                        give_up_at(tasks[lane]->leg - left[lane], tasks[lane]->leg);
                } else if (end_leg(lane)) {
                    refill(lane, next);
                } else {
                    begin_leg(lane);
                }
            }
        }
    }

  public:
    static void prepare(double tolerance) {
        integrators.assign(omp_get_max_threads(), cached<Task>(tolerance));
    }

    template <class Make> static void sweep(size_t count, Make make) {
        std::atomic<size_t> taken = 0;
#pragma omp parallel
        {
            size_t index = 0, end = 0;
            Batch().run([&]() -> std::optional<Task> {
                if (index == end)
                    end = (index = taken.fetch_add(run_length(count))) + run_length(count);
                return index < count ? std::optional(make(index++)) : std::nullopt;
            });
        }
    }
};

} // namespace

int main(int argc, char **argv) {
    return Scans<Batch>::main(argc, argv);
}
