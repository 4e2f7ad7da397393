"""Times floqscan and other solvers at equal measured error, and prints Markdown tables. All that is
measured stays in the build folder, and the tables give the latest of each figure."""

import argparse
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import records
from groups import print_crossover, print_groups
from judge import reference
from measure import Contest
from plot import draw
from scale import print_scale
from tables import print_all
from tools import Setup
from workloads import WORKLOADS, Workload

PARTS = {
    "references": lambda contest: reference(contest.setup, contest.work),
    "start": Contest.start,
    "speed": Contest.speed,
    "precision": Contest.precision,
    "fma": Contest.fma,
}
EXTRAS = {"groups": print_groups, "crossover": print_crossover, "scale": print_scale}


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)  # bench/run supplies it
    names = [work.name for work in WORKLOADS]
    tools = dict.fromkeys(entry.tool for work in WORKLOADS for entry in work.entries)
    parser.add_argument(
        "--only",
        nargs="+",
        default=[],
        choices=[*names, *PARTS, *EXTRAS],
        metavar="NAME",
        help=f"some workloads ({', '.join(names)}), some parts of each ({', '.join(PARTS)}), or "
        f"what is otherwise left out ({', '.join(EXTRAS)}); precision and fma use the tolerances "
        "that speed has found",
    )
    parser.add_argument("--tool", nargs="+", default=[], choices=tools, help="measure only these")
    parser.add_argument("--redraw", action="store_true", help="measure nothing")
    parser.add_argument(
        "--floqscan", type=Path, help="the program to time, in place of a new build"
    )
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the best of")
    parser.add_argument("--side", type=int, help="points along each axis, for a quick look")
    options = parser.parse_args()
    if options.repeats < 1 or not 2 <= (2 if options.side is None else options.side) <= 16384:
        parser.error("--repeats must be at least 1, and --side from 2 to 16384")
    return options


def measure(setup: Setup, works: list[Workload], only: list[str], tools: list[str]) -> None:
    chosen = [work for work in works if work.name in only] or works
    contests = [Contest(setup, work, tools) for work in chosen]
    for part in [part for part in PARTS if part in only] or PARTS:
        for work, contest in zip(chosen, contests, strict=True):
            begin = time.perf_counter()
            PARTS[part](contest)
            print(f"{work.name}: {part} took {time.perf_counter() - begin:.0f} s", file=sys.stderr)


def report(home: Path, works: list[Workload]) -> None:
    results = [(work, records.load(home, work)) for work in works]
    print_all(results)
    swept = [pair for pair in results if any(each.precision for each in pair[1].values())]
    if swept:
        draw(swept, picture := home / "work-precision.png")
        print(f"The work-precision plot is {picture}", file=sys.stderr)


def main() -> None:
    options = read_options()
    program = (options.floqscan or options.build / "floqscan").resolve()
    setup = Setup(options.build / "bench", program, options.repeats)
    works = [replace(work, side=options.side or work.side) for work in WORKLOADS]
    if not options.only or set(options.only) - set(EXTRAS):
        if not options.redraw:
            measure(setup, works, options.only, options.tool)
        report(setup.home, works)
    for name in EXTRAS:
        if name in options.only and not options.redraw:
            with tempfile.TemporaryDirectory(dir=setup.home) as scratch:
                EXTRAS[name](setup, Path(scratch), options.side)


if __name__ == "__main__":
    main()
