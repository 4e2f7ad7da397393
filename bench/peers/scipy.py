"""The workloads for SciPy, with a process on each core. A thousand neighbouring points are one
system, so that NumPy and not Python does the work: by DOP853, or if stiff by LSODA with a band."""

import sys
from functools import partial
from multiprocessing import Pool

import numpy as np
from scipy.integrate import DOP853, odeint

from basics import Array, cores
from peers.methods import METHODS, System
from peers.resonance import growth_rates
from peers.serve import serve

LEAST_RELATIVE = 3e-14  # that SciPy takes


def advance_stiff(tolerance: float, system: System, x: Array, p: Array, leg: float) -> Array:
    def slope(now: Array, _: float) -> Array:
        return np.column_stack(system.rates(np, 0, p, now.reshape(-1, len(x)).T)).ravel()

    rtol, atol = max(system.relative * tolerance, LEAST_RELATIVE), system.absolute * tolerance
    path = odeint(slope, x.T.ravel(), [0, leg], ml=2, mu=4, rtol=rtol, atol=atol, mxstep=100000)
    return np.asarray(path[-1].reshape(-1, len(x)).T)


def advance(
    tolerance: float, system: System, x: Array, p: Array, phase: Array | float, leg: float
) -> Array:
    if system.is_stiff:
        return advance_stiff(tolerance, system, x, p, leg)
    angle = phase if np.ptp(phase) else np.max(phase)  # one cosine often serves all

    def slope(t: float, now: Array) -> Array:
        cosine = np.cos(2 * np.pi / system.period * t + angle)
        return np.concatenate(system.rates(np, cosine, p, now.reshape(x.shape)))

    solver = DOP853(
        slope,
        0,
        x.ravel(),
        leg,
        max_step=system.longest_step,
        rtol=max(system.relative * tolerance, LEAST_RELATIVE),
        atol=system.absolute * tolerance,
        first_step=system.first_step,
    )
    while solver.status == "running":
        solver.step()
    return np.where(solver.status == "finished", solver.y, np.nan).reshape(x.shape)


def solve(workload: str, tolerance: float, goal: float, points: Array) -> Array:
    if workload == "resonance":
        return growth_rates(tolerance, *points.T)
    return METHODS[workload][0](partial(advance, tolerance), goal, *points.T)


if __name__ == "__main__":
    with Pool(cores()) as pool:
        serve(partial(solve, sys.argv[1]), partial(pool.starmap, chunksize=1))
