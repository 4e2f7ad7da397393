"""Times floqscan and other solvers at equal measured error, and prints Markdown tables."""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

from attractors import print_attractors
from groups import print_crossover, print_groups
from scale import print_scale
from tools import SCIPY_SAMPLE, Tools, cores, fastest, tuned
from workloads import WORKLOADS

BASELINES = {
    "odeint": "Boost.odeint RKF78, OpenMP",
    "newton": "Scalar Newton in C, OpenMP",
    "cvode": "SUNDIALS CVODE, OpenMP",
}


def print_comparison(tools: Tools, repeats: int) -> None:
    work = tools.workload
    tools.floqscan(None)  # warms the cache
    rows = {
        "floqscan": tuned(tools.floqscan, repeats),
        "floqscan, as it comes": ("default", fastest(lambda: tools.floqscan(None), repeats)),
        BASELINES[work.baseline]: tuned(tools.baseline, repeats),
    }
    if work.scipy:
        rows[f"SciPy DOP853, scaled up from {SCIPY_SAMPLE} points"] = tuned(tools.scipy, repeats)
    if work.variant:
        other = Tools(replace(work.variant, side=work.side), tools.build, tools.scratch)
        rows[f"floqscan, {work.variant.title}"] = tuned(other.floqscan, repeats)
        as_it_comes = fastest(lambda: other.floqscan(None), repeats)
        rows[f"floqscan, {work.variant.title}, as it comes"] = ("default", as_it_comes)
    ours = rows["floqscan"][1].seconds
    print(f"### {work.title}, {work.side} x {work.side}\n")
    print("| tool | tolerance | worst error | seconds | core µs per point | time over floqscan's |")
    print("|---|---|---|---|---|---|")
    for name, (tolerance, trial) in rows.items():
        each = 1e6 * trial.seconds * cores() / work.side**2
        figures = f"{trial.seconds:.2f} | {each:.2f} | {trial.seconds / ours:.3g}"
        print(f"| {name} | {tolerance} | {trial.error:.1e} | {figures} |")
    floor = f" (to at least {work.floor:g})" if work.floor else ""
    few = " (SciPy: its own few)" if work.scipy else ""
    print(f"\nErrors are relative{floor}, over {len(tools.sample)} random points{few}.")


def print_latency(tools: Tools, repeats: int) -> None:
    with tempfile.TemporaryDirectory() as empty:
        first, *later = (tools.evaluation(Path(empty)) for _ in range(1 + repeats))
    print(f"`eval` takes {first:.2f} s with an empty cache, and then {min(later):.3f} s.\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder, which bench/run supplies")
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the best of")
    parser.add_argument("--side", type=int, help="points along each axis, for a quick look")
    names = [*(work.name for work in WORKLOADS), "attractors", "groups", "crossover", "scale"]
    parser.add_argument("--only", choices=names, help="one workload")
    options = parser.parse_args()
    print(f"Whole processes on {cores()} cores, warm cache, best of {options.repeats}.\n")
    for work in WORKLOADS:
        if options.only not in (None, work.name):
            continue
        with tempfile.TemporaryDirectory(dir=options.build) as scratch:
            tools = Tools(
                replace(work, side=options.side or work.side), options.build, Path(scratch)
            )
            print_comparison(tools, options.repeats)
            print_latency(tools, options.repeats)
    if options.only in (None, "attractors"):
        with tempfile.TemporaryDirectory(dir=options.build) as scratch:
            print_attractors(options.build, Path(scratch), options.side or 256)
    if options.only in (None, "groups"):
        with tempfile.TemporaryDirectory(dir=options.build) as scratch:
            print_groups(options.build, Path(scratch), options.side, options.repeats)
    if options.only in (None, "crossover"):
        with tempfile.TemporaryDirectory(dir=options.build) as scratch:
            print_crossover(options.build, Path(scratch))
    if options.only in (None, "scale"):
        with tempfile.TemporaryDirectory(dir=options.build) as scratch:
            print_scale(options.build, Path(scratch))


if __name__ == "__main__":
    main()
