"""R0 maps of SEIR models in many groups: against the peers, and one route against another."""

import sys
from functools import partial
from pathlib import Path

import h5py
import numpy as np

from groups_numpy import grid, r0
from tools import Trial, cores, fastest, time_process, tuned
from workloads import Array

SIDES = {16: 256, 64: 128, 128: 96}
SAMPLE = 256
MODEL = """
period: 365
groups: {{g: {size}}}
parameters: {{e: 0.3, c: 0.3}}
define:
  C[i, j]: (0.2 + exp(-(16*(i - j)/size(g))^2/2))/size(g)
  b[i]: 0.2 + 0.1*(i - 1)/size(g)
states:
  S[g]: 1 - I[g]
  E[g]: 0
  I[g]: 1e-5
infected: [E, I]
flows:
  - S[i] -> E[i]: (1 + e*cos(2*pi*t/365))*S[i]*sum(j, C[i, j]*I[j])
  - E[i] -> I[i]: c*E[i]
  - I[i] ->: b[i]*I[i]
"""


class Map:
    def __init__(self, build: Path, scratch: Path, size: int, side: int) -> None:
        self.build, self.scratch, self.size, self.side = build, scratch, size, side
        self.model = scratch / "model.yaml"
        self.model.write_text(MODEL.format(size=size))
        self.sample = np.random.default_rng(1).choice(side**2, min(SAMPLE, side**2), replace=False)
        self.exact = r0(size, 1e-12, grid(side)[self.sample], enough=1e-11)

    def _judge(self, seconds: float, found: Array) -> Trial:
        error = np.max(abs(found[self.sample] / self.exact - 1))
        return Trial(seconds, np.nan if np.isnan(found).any() else float(error))

    def run(self, output: str, *words: str, **env: str) -> float:
        axes = ["--vary", f"e=0:1:{self.side}", "--vary", f"c=0.1:0.5:{self.side}"]
        command = [
            "run",
            self.model,
            *axes,
            "--compute",
            f"x={output}",
            "--no-plot",
            "--quiet",
            "--force",
        ]
        return time_process(
            self.build / "floqscan",
            *command,
            *words,
            "-o",
            self.scratch / "result.h5",
            cache=self.scratch,
            **env,
        )

    def floqscan(self, tolerance: float | None) -> Trial:
        seconds = self.run("R0", *(["--tol", str(tolerance)] if tolerance else []))
        with h5py.File(self.scratch / "result.h5") as file:
            return self._judge(seconds, file["x"][...].ravel())

    def _peer(self, tolerance: float, *program: object) -> Trial:
        result = self.scratch / "result.bin"
        seconds = time_process(
            *program,
            self.size,
            self.side,
            tolerance,
            result,
            cache=self.scratch,
            OPENBLAS_NUM_THREADS="1",
        )
        return self._judge(seconds, np.fromfile(result))

    def odeint(self, tolerance: float) -> Trial:
        return self._peer(tolerance, self.build / "bench" / "groups")

    def numpy(self, tolerance: float) -> Trial:
        return self._peer(tolerance, sys.executable, Path(__file__).with_name("groups_numpy.py"))


def print_groups(build: Path, scratch: Path, side: int | None, repeats: int) -> None:
    print("### R0 of an SEIR model in groups with dense contacts\n")
    print(
        "| infected states | grid | tool | tolerance | worst error | seconds | core µs per point | time over floqscan's |"
    )
    print("|---|---|---|---|---|---|---|---|")
    for size, usual_side in SIDES.items():
        work = Map(build, scratch, size, side or usual_side)
        rows = {
            "floqscan": tuned(work.floqscan, repeats),
            "floqscan, as it comes": ("default", fastest(partial(work.floqscan, None), repeats)),
            "Boost.odeint RKF78, OpenMP": tuned(work.odeint, repeats),
            "NumPy, OpenBLAS and DOP853": tuned(work.numpy, repeats),
        }
        for name, (tolerance, trial) in rows.items():
            each, ratio = (
                1e6 * trial.seconds * cores() / work.side**2,
                trial.seconds / rows["floqscan"][1].seconds,
            )
            print(
                f"| {2 * size} | {work.side} x {work.side} | {name} | {tolerance} | {trial.error:.1e} | {trial.seconds:.2f} | {each:.0f} | {ratio:.3g} |"
            )
    print(f"\nErrors are relative, over {SAMPLE} random points.\n")


def cold_and_warm(work: Map, output: str, **env: str) -> str:
    cold, warm = (work.run(output, **env) for _ in range(2))
    return f"{warm:.2f} (+{cold - warm:.0f})"


def print_crossover(build: Path, scratch: Path) -> None:
    print("### Seconds by route, with those of the first compile in brackets\n")
    print("| groups | R0, 64 x 64: registers | vectors | final size, 64 x 64: registers | loops |")
    print("|---|---|---|---|---|")
    for size in (2, 3, 4, 6, 8, 12, 16):
        work = Map(build, scratch, size, 64)
        cells = [
            cold_and_warm(work, output, FLOQSCAN_ROUTE=route)
            for output in ("R0", "final_size")
            for route in ("registers", "vectors")
        ]
        print(f"| {size} | {' | '.join(cells)} |")
    print(
        "\n| infected states | grid | R0 by matrices: own kernel | CLBlast | multipliers: own kernel | CLBlast |"
    )
    print("|---|---|---|---|---|---|")
    for size, side in ((24, 8), (64, 3), (128, 2)):
        work = Map(build, scratch, size, side)
        cells = [
            cold_and_warm(work, output, FLOQSCAN_ROUTE="matrices", FLOQSCAN_PRODUCTS=products)
            for output in ("R0", "multipliers")
            for products in ("own", "clblast")
        ]
        print(f"| {2 * size} | {side} x {side} | {' | '.join(cells)} |")
    print()
