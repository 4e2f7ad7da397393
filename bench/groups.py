"""R0 maps of SEIR models in many groups: against the peers, and one route against another."""

import sys
from collections.abc import Callable
from functools import cached_property, partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

from basics import Array
from measure import loosest
from peers.groups import grid, r0
from processes import run_process
from tables import print_head, print_row
from tools import Setup, installed

SIDES = {16: 128, 64: 64, 128: 48}
SAMPLE = 256
FIRST_TOLERANCE = 3e-6  # far above it the peers may not settle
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


class Trial(NamedTuple):
    seconds: float
    error: float  # the worst relative one; NaN if a point has no value


def fastest(run: Callable[[], Trial], repeats: int) -> Trial:
    return min(run() for _ in range(repeats))


def tuned(tool: Callable[[float], Trial], repeats: int) -> tuple[str, Trial]:
    tolerance = loosest(lambda each: tool(each).error, FIRST_TOLERANCE)
    return f"{tolerance:g}", fastest(partial(tool, tolerance), repeats)


class Run(NamedTuple):
    seconds: float
    terms: float
    product_operations: float
    product_seconds: float


class Map:
    def __init__(self, setup: Setup, scratch: Path, size: int, side: int) -> None:
        self.setup, self.scratch, self.size, self.side = setup, scratch, size, side
        self.terms: dict[str, float] = {}  # by tolerance
        self.model = scratch / "model.yaml"
        self.model.write_text(MODEL.format(size=size))
        self.sample = np.random.default_rng(1).choice(side**2, min(SAMPLE, side**2), replace=False)

    @cached_property
    def exact(self) -> Array:
        return r0(self.size, 1e-12, grid(self.side)[self.sample], enough=1e-11)

    def _judge(self, seconds: float, found: Array) -> Trial:
        error = np.max(abs(found[self.sample] / self.exact - 1))
        return Trial(seconds, np.nan if np.isnan(found).any() else float(error))

    def run(self, output: str, *words: str, **env: str) -> Run:
        command: list[object] = [self.setup.floqscan, "run", self.model, *words]
        command += ["--vary", f"e=0:1:{self.side}", "--vary", f"c=0.1:0.5:{self.side}"]
        command += ["--compute", f"x={output}", "--no-plot", "--quiet", "--force"]
        command += ["-o", self.scratch / "result.h5"]
        cost = run_process(*command, cache=self.scratch, FLOQSCAN_EFFORT="1", **env)
        return Run(cost.seconds, *map(float, cost.stderr.rpartition("effort:")[2].split()[:3]))

    def floqscan(self, tolerance: float | None) -> Trial:
        run = self.run("R0", *(["--tol", str(tolerance)] if tolerance else []))
        self.terms[f"{tolerance:g}" if tolerance else "default"] = run.terms
        with h5py.File(self.scratch / "result.h5") as file:
            return self._judge(run.seconds, file["x"][...].ravel())

    def _peer(self, tolerance: float, *program: object) -> Trial:
        result = self.scratch / "result.bin"
        cost = run_process(*program, self.size, self.side, tolerance, result, cache=self.scratch)
        return self._judge(cost.seconds, np.fromfile(result))

    def odeint(self, tolerance: float) -> Trial:
        return self._peer(tolerance, installed(self.setup, "groups"))

    def numpy(self, tolerance: float) -> Trial:
        return self._peer(tolerance, sys.executable, "-m", "peers.groups")


def print_groups(setup: Setup, scratch: Path, side: int | None) -> None:
    repeats = setup.repeats
    print("### R0 of an SEIR model in groups with dense contacts\n")
    print_head("infected", "grid", "tool", "tolerance", "error", "seconds", "ratio", "GFLOP/s")
    for size, usual_side in SIDES.items():
        work = Map(setup, scratch, size, side or usual_side)
        rows = {
            "floqscan": tuned(work.floqscan, repeats),
            "floqscan, as it comes": ("default", fastest(partial(work.floqscan, None), repeats)),
            "Boost.odeint RKF78, OpenMP": tuned(work.odeint, repeats),
            "NumPy, OpenBLAS and DOP853": tuned(work.numpy, repeats),
        }
        for name, (tolerance, trial) in rows.items():
            ratio = trial.seconds / rows["floqscan"][1].seconds
            terms = work.terms[tolerance] if name.startswith("floqscan") else 0
            rate = f"{2e-9 * size**2 * terms / trial.seconds:.0f}" if terms else ""
            figures = f"{trial.error:.1e}", f"{trial.seconds:.2f}", f"{ratio:.3g}", rate
            print_row(2 * size, f"{work.side} x {work.side}", name, tolerance, *figures)
    print(f"\nErrors are the worst relative ones of {SAMPLE} random points.")
    print("GFLOP/s counts the contact matrix alone, over the time of the whole process.\n")


def cold_and_warm(work: Map, output: str, **env: str) -> str:
    cold, warm = (work.run(output, **env) for _ in range(2))
    text = f"{warm.seconds:.2f} (+{max(cold.seconds - warm.seconds, 0):.0f})"
    if not warm.product_seconds:
        return text
    return f"{text}, {1e-9 * warm.product_operations / warm.product_seconds:.1f} GFLOP/s"


def print_crossover(setup: Setup, scratch: Path, side: int | None) -> None:
    print("### Seconds by route, with those of the first compile in brackets\n")
    side = side or 64
    print_head(
        "groups", f"R0, {side} x {side}: registers", "vectors", "final size: registers", "tape"
    )
    for size in (2, 3, 4, 6, 8, 12, 16):
        work = Map(setup, scratch, size, side)
        cases = product(("R0", "final_size"), ("registers", "vectors"))
        print_row(size, *(cold_and_warm(work, x, FLOQSCAN_ROUTE=route) for x, route in cases))
    print()
    print_head("infected", "grid", "R0 by vectors", "by matrices: own kernel", "CLBlast")
    for size, few in ((16, 16), (64, 4), (128, 2)):
        work = Map(setup, scratch, size, few)
        dense = [
            cold_and_warm(work, "R0", FLOQSCAN_ROUTE="matrices", FLOQSCAN_PRODUCTS=products)
            for products in ("own", "clblast")
        ]
        print_row(2 * size, f"{few} x {few}", cold_and_warm(work, "R0"), *dense)
    print()
