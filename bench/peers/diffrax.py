"""The workloads for diffrax in 64 bits, with a thread on each core. A leg of a block of points is
one call under `jit` and `vmap`: by Dopri8, or if stiff by Kvaerno5."""

import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial

import diffrax  # type: ignore[import-not-found, unused-ignore]
import jax  # type: ignore[import-not-found, unused-ignore]
import numpy as np
import optimistix  # type: ignore[import-not-found, unused-ignore]

from basics import Array, cores
from peers.methods import CHAOS, MEASLES, METHODS, Numbers, System
from peers.serve import serve

MOST_STEPS = 100000
# The default root finder fails at every other step of the stiff model, and takes 30 times as many.
CHORD = optimistix.Chord(rtol=1e-4, atol=1e-4)


def one_leg(
    system: System, tolerance: float, leg: float, x: Array, p: Array, phase: float
) -> Numbers:
    def slope(t: Numbers, now: Numbers, _: None) -> Numbers:
        cosine = jax.numpy.cos(2 * np.pi / system.period * t + phase)
        return tuple(system.rates(jax.numpy, cosine, p, now))

    limits = {"rtol": system.relative * tolerance, "atol": system.absolute * tolerance}
    solution = diffrax.diffeqsolve(
        diffrax.ODETerm(slope),
        diffrax.Kvaerno5(root_finder=CHORD) if system.is_stiff else diffrax.Dopri8(),
        0,
        leg,
        system.first_step,
        tuple(x),  # under vmap a tuple of states is faster than an array
        stepsize_controller=diffrax.PIDController(dtmax=system.longest_step, **limits),
        adjoint=diffrax.ForwardMode(),  # a plain loop, without checkpoints
        max_steps=MOST_STEPS,
        throw=False,
    )
    is_solved = solution.result == diffrax.RESULTS.successful
    return jax.numpy.where(is_solved, jax.numpy.concatenate(solution.ys), np.nan)


@cache
def compiled(system: System) -> Callable[..., Numbers]:
    width = width_of(system)
    block = jax.vmap(partial(one_leg, system), in_axes=(None, None, 1, 1, 0), out_axes=1)
    shapes = (system.states, width), (system.parameters, width), width
    lowered = jax.jit(block).lower(1.0, 1.0, *(np.ones(shape) for shape in shapes))
    program: Callable[..., Numbers] = lowered.compile()
    return program


def width_of(system: System) -> int:
    """From 64 to 256 points in a block it matters little, and more or fewer are slower. But few
    points are chaotic, stiff ones differ much in their steps, and padding is waste."""
    if system.is_stiff or system is CHAOS:
        return 32
    return 160 if system is MEASLES else 128


def advance(
    tolerance: float, system: System, x: Array, p: Array, phase: Array | float, leg: float
) -> Array:
    count, width = x.shape[1], width_of(system)
    padded = np.minimum(np.arange(count + -count % width), count - 1).reshape(-1, width)
    phases, run = np.full(count, phase, float), partial(compiled(system), tolerance, float(leg))
    return np.hstack([run(x[:, k], p[:, k], phases[k]) for k in padded])[:, :count]


def main() -> None:
    jax.config.update("jax_enable_x64", True)
    jax.config.update("jax_cpu_enable_async_dispatch", False)  # each thread does its own work
    jax.config.update("jax_compilation_cache_dir", os.environ.get("PEER_CACHE", "."))
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)
    method, systems = METHODS[sys.argv[1]]
    for system in systems:
        compiled(system)

    def solve(tolerance: float, goal: float, points: Array) -> Array:
        return method(partial(advance, tolerance), goal, *points.T)

    with ThreadPoolExecutor(cores()) as pool:
        serve(solve, lambda work, jobs: pool.map(work, *zip(*jobs, strict=True)))


if __name__ == "__main__":
    main()
