"""Runs each tool on a workload at one tolerance, and measures its time and its error."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from workloads import Array, Workload

SAMPLE, SCIPY_SAMPLE = 16384, 128
ERROR_ALLOWED = 1e-7
LADDER = [float(f"{digit}e-{power}") for power in range(4, 13) for digit in (3, 1)]


@dataclass(frozen=True)
class Trial:
    seconds: float
    error: float  # the worst relative one; NaN if a point has no value


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_process(*command: object, cache: Path, **more: str) -> tuple[float, str]:
    """The seconds it took, and what it wrote to standard error."""
    caches = {"FLOQSCAN_CACHE": str(cache / "floqscan"), "POCL_CACHE_DIR": str(cache / "pocl")}
    words, env = [str(word) for word in command], os.environ | caches | more
    begin = time.perf_counter()
    done = subprocess.run(words, env=env, capture_output=True, text=True)
    seconds = time.perf_counter() - begin
    if done.returncode:
        raise SystemExit(f"{' '.join(words)} failed:\n{done.stderr}")
    return seconds, done.stderr


def time_process(*command: object, cache: Path, **more: str) -> float:
    return run_process(*command, cache=cache, **more)[0]


def loosest(tool: Callable[[float], Trial], first: float = LADDER[0]) -> float:
    for tolerance in LADDER[LADDER.index(first) :]:
        error = tool(tolerance).error
        print(f"{tool.__name__} at {tolerance:g}: error {error:.1e}", file=sys.stderr)
        if error < ERROR_ALLOWED:
            return tolerance
    raise SystemExit(f"{tool.__name__} never reached an error of {ERROR_ALLOWED:g}")


def fastest(run: Callable[[], Trial], repeats: int) -> Trial:
    return min((run() for _ in range(repeats)), key=lambda trial: trial.seconds)


def tuned(
    tool: Callable[[float], Trial], repeats: int, first: float = LADDER[0]
) -> tuple[str, Trial]:
    tolerance = loosest(tool, first)
    return f"{tolerance:g}", fastest(lambda: tool(tolerance), repeats)


class Tools:
    def __init__(self, workload: Workload, build: Path, scratch: Path) -> None:
        self.workload, self.build, self.scratch = workload, build, scratch
        points = workload.side**2
        self.sample = np.random.default_rng(1).choice(points, min(points, SAMPLE), replace=False)
        self.exact = workload.reference(*workload.coordinates(self.sample))

    def _error(self, found: Array) -> float:
        exact = self.exact[: len(found)]
        return float(np.max(abs(found - exact) / np.maximum(abs(exact), self.workload.floor)))

    def _judge(self, seconds: float, grid: Array) -> Trial:
        return Trial(seconds, np.nan if np.isnan(grid).any() else self._error(grid[self.sample]))

    def floqscan(self, tolerance: float | None) -> Trial:
        work, result = self.workload, self.scratch / "result.h5"
        words = [
            "run",
            work.model,
            "--compute",
            f"x={work.output}",
            "--no-plot",
            "--quiet",
            "--force",
        ]
        for name, value in work.settings.items():
            words += ["--set", f"{name}={value}"]
        for name, (low, high) in work.axes.items():
            words += ["--vary", f"{name}={low}:{high}:{work.side}"]
        if tolerance:
            words += ["--tol", str(tolerance)]
        seconds = time_process(self.build / "floqscan", *words, "-o", result, cache=self.scratch)
        with h5py.File(result) as file:
            return self._judge(seconds, file["x"][...].ravel())

    def baseline(self, tolerance: float) -> Trial:
        work, result = self.workload, self.scratch / "result.bin"
        program = self.build / "bench" / work.baseline
        seconds = time_process(program, work.name, work.side, tolerance, result, cache=self.scratch)
        return self._judge(seconds, np.fromfile(result))

    def scipy(self, tolerance: float) -> Trial:
        """A few points on one core, scaled to the grid as if every core helped fully."""
        solve = self.workload.scipy
        assert solve
        points = np.transpose(self.workload.coordinates(self.sample[:SCIPY_SAMPLE])).tolist()
        begin = time.perf_counter()
        found = np.array([solve(u, v, tolerance) for u, v in points])
        each = (time.perf_counter() - begin) / len(points)
        return Trial(each * self.workload.side**2 / cores(), self._error(found))

    def evaluation(self, cache: Path) -> float:
        words = ["eval", self.workload.model, "--compute", self.workload.output]
        return time_process(self.build / "floqscan", *words, cache=cache)
