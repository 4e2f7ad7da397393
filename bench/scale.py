"""What large runs cost besides solving, and how ranks share them."""

import json
from pathlib import Path
from typing import Any

from processes import Cost, run_process
from tools import Setup

STUDY: dict[str, Any] = {
    "model": "chikungunya-reunion",
    "study": {"method": "sobol", "samples": 2**20},
    "factors": {
        "a": {"uniform": [0.2, 0.3]},
        "gamma": {"uniform": [0.1, 0.2]},
        "mu": {"uniform": [0.025, 0.035]},
        "c": {"uniform": [0.2, 0.3]},
        "b": {"uniform": [0.12, 0.2]},
        "kmax": {"uniform": [0.1, 0.25]},
        "ratio": {"uniform": [0.15, 0.6]},
        "phi": {"uniform": [0, 1]},
        "T": {"uniform": [350, 380]},
        "N": {"uniform": [7e5, 8e5]},
    },
}
ONE_THREAD = {
    "POCL_MAX_PTHREAD_COUNT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}


def grid(side: int) -> list[object]:
    return ["sir-seasonal", "--vary", f"t0=0:1:{side}", "--vary", f"e=0:1:{side}"]


def cost(setup: Setup, scratch: Path, words: list[object], output: str, ranks: int = 0) -> Cost:
    result = scratch / "result.h5"
    launcher = ["mpirun", "-n", ranks] if ranks else []
    spent = run_process(
        *[*launcher, setup.floqscan, "run", *words, "--compute", f"x={output}"],
        *["--no-plot", "--quiet", "-o", result],
        cache=scratch,
        **(ONE_THREAD if ranks else {}),
    )
    result.unlink()
    return spent


def write_studies(scratch: Path) -> tuple[Path, Path]:
    """The study, and the same design over a model that has nothing to check or solve."""
    study, bare, model = (scratch / f"{name}.yaml" for name in ("study", "bare", "nothing"))
    parameters = dict.fromkeys(STUDY["factors"], 1)
    model.write_text(
        json.dumps({"parameters": parameters, "states": {"u": 1}, "equations": {"u": "-u"}})
    )
    study.write_text(json.dumps(STUDY))
    bare.write_text(json.dumps(STUDY | {"model": model.name}))
    return study, bare


def print_row(name: str, points: int, full: Cost, bare: Cost) -> None:
    print(
        f"| {name} | {points:,} | {full.seconds:.1f} | {1e6 * full.seconds / points:.2f} "
        f"| {full.megabytes:.0f} | {bare.seconds:.2f} ({bare.seconds / full.seconds:.1%}) "
        f"| {bare.core_seconds / full.core_seconds:.1%} |",
        flush=True,
    )


def print_overheads(setup: Setup, scratch: Path) -> None:
    print("| run | points | seconds | µs per point | MB | bare: seconds | bare: core time |")
    print("|---" * 7 + "|")
    study, bare = write_studies(scratch)
    cost(setup, scratch, [study, "--samples", 64], "R0")
    costs = cost(setup, scratch, [study], "R0"), cost(setup, scratch, [bare], "a + b")
    print_row("Sobol study of a periodic R0, 10 factors", 12 * 2**20, *costs)
    cost(setup, scratch, grid(8), "final_size")
    for side in (3163, 10000):
        full, plain = (cost(setup, scratch, grid(side), each) for each in ("final_size", "t0 + e"))
        print_row("final size on a grid", side**2, full, plain)


def print_scale(setup: Setup, scratch: Path, _: int | None) -> None:
    print_overheads(setup, scratch)
    one, two = (cost(setup, scratch, grid(4000), "final_size", ranks).seconds for ranks in (1, 2))
    print(f"\nOne rank takes {one:.1f} s and two take {two:.1f} s: {one / two:.2f} times faster.\n")
