"""The period and Lyapunov map of measles. Chaos has no pointwise error, so tools are judged by the
share of a subgrid on which they agree with a tight run of the baseline."""

from pathlib import Path

import h5py
import numpy as np

from tools import cores, time_process
from workloads import Array

SUBGRID = 18  # whose points lie on a grid of 256
LADDER = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8]


def agreement(found: Array, exact: Array) -> float:
    """The same period and exponent; without a period, within five standard errors."""
    same = (found[:, 0] == exact[:, 0]) | (np.isnan(found[:, 0]) & np.isnan(exact[:, 0]))
    allowed = np.where(np.isnan(exact[:, 0]), 0.06, 2e-3)
    return float(np.mean(same & (abs(found[:, 1] - exact[:, 1]) < allowed)))


def run_baseline(build: Path, scratch: Path, way: str, tolerance: float) -> tuple[float, Array]:
    result = scratch / "result.bin"
    seconds = time_process(
        build / "bench" / "measles", way, SUBGRID, tolerance, result, cache=scratch
    )
    return seconds, np.fromfile(result).reshape(-1, 2)


def run_floqscan(build: Path, scratch: Path, side: int) -> tuple[float, Array]:
    result = scratch / "result.h5"
    words = ["run", "scans/measles-attractors.yaml", "--no-plot", "--quiet", "--force"]
    words += ["--vary", f"e=0:0.4:{side}", "--vary", f"a=500:2000:{side}"]
    seconds = time_process(build / "floqscan", *words, "-o", result, cache=scratch)
    with h5py.File(result) as file:
        return seconds, np.column_stack(
            [file[name][...].ravel() for name in ("period", "lyapunov")]
        )


def print_attractors(build: Path, scratch: Path, side: int) -> None:
    exact = run_baseline(build, scratch, "thrifty", 1e-11)[1]
    share = agreement(run_floqscan(build, scratch, SUBGRID)[1], exact)
    ours = run_floqscan(build, scratch, side)[0]
    rows = [("floqscan", "default", share, ours)]
    ladder = iter(LADDER)
    tolerance = next(ladder)
    while agreement(run_baseline(build, scratch, "thrifty", tolerance)[1], exact) < share - 0.01:
        tolerance = next(ladder)
    for way, name in (
        ("plain", "5000 years everywhere"),
        ("thrifty", "5000 years only without a period"),
    ):
        seconds, found = run_baseline(build, scratch, way, tolerance)
        scaled = seconds * (side / SUBGRID) ** 2
        rows.append(
            (f"Boost.odeint RKF78, {name}", f"{tolerance:g}", agreement(found, exact), scaled)
        )
    print(f"### Period and Lyapunov exponent of seir-measles, {side} x {side}\n")
    print("| tool | tolerance | agreement | seconds | core ms per point | time over floqscan's |")
    print("|---|---|---|---|---|---|")
    for name, setting, agreed, seconds in rows:
        figures = f"{seconds:.0f} | {1e3 * seconds * cores() / side**2:.1f} | {seconds / ours:.3g}"
        print(f"| {name} | {setting} | {agreed:.1%} | {figures} |")
    print(f"\nOne run each. Agreement, and odeint's time, are from {SUBGRID} x {SUBGRID} points.")
