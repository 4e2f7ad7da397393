// The workloads for clODE, through its C++ library: Dormand and Prince's method, which is its
// highest, in double precision on the CPU's OpenCL device. Each leg is one launch over the points
// that are still open. CLODE_ROOT is the folder of its kernels.
#include "../scans.hpp"

#include <CLODE.hpp>
#include <spdlog/spdlog.h>

#include <fstream>
#include <memory>
#include <string>

namespace {

// An expression in OpenCL C, by which the rates of a task write themselves out.
struct Code {
    std::string text;

    Code() = default;
    Code(std::string text) : text(std::move(text)) {
    }
    Code(double number) : text(fmt::format("({:#.17g})", number)) {
    }
};

#define BINARY(op)                                                                                 \
    Code operator op(const Code &a, const Code &b) {                                               \
        return "(" + a.text + " " #op " " + b.text + ")";                                          \
    }
BINARY(+)
BINARY(-)
BINARY(*)

Code operator-(const Code &a) {
    return "(-" + a.text + ")";
}

Code prevalence(const Code &logarithm) {
    return "prevalence(" + logarithm.text + ")";
}

template <size_t N> Array<N, Code> entries(const char *name) {
    Array<N, Code> all;
    for (size_t k = 0; k < N; k++)
        all[k] = fmt::format("{}[{}]", name, k);
    return all;
}

// The last parameter is the phase.
template <class Task> std::string write_rates() {
    const std::string path = fmt::format("{}/{}.cl", cache_folder(), Task::NAME);
    std::ofstream file(path);
    file << "#define prevalence(logarithm) exp(fmin(logarithm, 0.0))\n"
            "void getRHS(const realtype t, const realtype x[], const realtype p[],\n"
            "            realtype change[], realtype aux[], const realtype noise[]) {\n"
         << "realtype cosine = cos(" << Code(2 * M_PI / Task::PERIOD).text << "*t + p[N_PAR-1]);\n";
    const auto change = Task::rates(Code("cosine"), entries<PARAMETER_COUNT<Task>>("p"),
                                    entries<STATE_COUNT<Task>>("x"));
    for (size_t k = 0; k < change.size(); k++)
        file << "change[" << k << "] = " << change[k].text << ";\n";
    file << "}\n";
    return path;
}

template <class Task> class Ensemble : CLODE {
    static constexpr size_t N = STATE_COUNT<Task>, P = PARAMETER_COUNT<Task>;
    static constexpr size_t MOST_AT_ONCE = 65536;
    static inline Ensemble *instance; // never freed: OpenCL may be gone by the time of exit

    Ensemble()
        : CLODE({write_rates<Task>(), std::vector<std::string>(N), std::vector<std::string>(P + 1)},
                "dopri5", false, OpenCLResource(cl_deviceType(CL_DEVICE_TYPE_CPU)), CLODE_ROOT) {
        buildCL();
    }

    void load(const std::vector<Task> &tasks) {
        const size_t count = tasks.size();
        std::vector<double> states(N * count), parameters((P + 1) * count);
        for (size_t point = 0; point < count; point++) {
            for (size_t k = 0; k < N; k++)
                states[k * count + point] = tasks[point].x[k];
            for (size_t k = 0; k < P; k++)
                parameters[k * count + point] = tasks[point].parameters[k];
            parameters[P * count + point] = tasks[point].phase.angle;
        }
        setProblemData(std::move(states), std::move(parameters));
        setTspan({0, double(tasks[0].leg)}); // all are at the same stage
        // clODE would start from the sliver of a step with which the last leg ended.
        cl::copy(opencl.getQueue(), dt.begin(), dt.end(), d_dt);
    }

    void advance(std::vector<Task> &tasks) {
        load(tasks);
        transient();
        const std::vector<double> ends = getXf(), dates = getTf();
        size_t open = 0;
        for (size_t point = 0; point < tasks.size(); point++) {
            if (dates[point] < tasks[point].leg)
                give_up_at(dates[point], tasks[point].leg);
            for (size_t k = 0; k < N; k++)
                tasks[point].x[k] = ends[k * tasks.size() + point];
            if (!tasks[point].is_done())
                tasks[open++] = tasks[point];
        }
        tasks.erase(tasks.begin() + open, tasks.end());
    }

  public:
    // Errors are relative to at least abstol/reltol, so a large ratio makes them absolute.
    static void prepare(double tolerance) {
        if (!instance)
            instance = new Ensemble;
        const double relative = Task::STEPS.is_relative ? tolerance : 1e-6 * tolerance;
        instance->setSolverParams(
            {Task::STEPS.first, Task::STEPS.longest, tolerance, relative, MOST_STEPS, 0, 1});
    }

    template <class Make> static void sweep(size_t count, Make make) {
        std::vector<Task> tasks;
        for (size_t k = 0; k < count;) {
            while (k < count && tasks.size() < MOST_AT_ONCE)
                tasks.push_back(make(k++));
            while (!tasks.empty())
                instance->advance(tasks);
        }
    }
};

} // namespace

int main(int argc, char **argv) {
    spdlog::set_level(spdlog::level::off);
    return Scans<Ensemble>::main(argc, argv);
}
