"""The methods of tasks.hpp, which explains them, on arrays with a column for each point. A solver
supplies `advance`, and each leg takes only the points that are still open."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from types import ModuleType
from typing import Any, TypeAlias

import numpy as np

from basics import Array

Numbers: TypeAlias = Any  # arrays of the library `xp`, which is NumPy or JAX's form of it


@dataclass(frozen=True)
class System:
    rates: Callable[[ModuleType, Numbers, Numbers, Numbers], list[Numbers]]  # xp, cosine, p, x
    states: int
    parameters: int
    period: float
    first_step: float
    longest_step: float
    relative: float = 0  # the relative tolerance over the one given
    absolute: float = 1
    is_stiff: bool = False


# Of a system, its states, its parameters, the season's phase and the length of the leg.
Advance = Callable[[System, Array, Array, Array | float, float], Array]


def prevalence(xp: ModuleType, logarithm: Numbers) -> Numbers:
    return xp.exp(xp.minimum(logarithm, 0))


CONTACT, RECOVERY, SEED, MOST_YEARS = 150, 100, 1e-4, 1000


def outbreak_rates(xp: ModuleType, cosine: Numbers, p: Numbers, x: Numbers) -> list[Numbers]:
    force = (CONTACT + p[0] * cosine) * x[0]
    return [-force * prevalence(xp, x[1]), force - RECOVERY]


OUTBREAK = System(outbreak_rates, 2, 1, 1, 0.01, 1 / 8)


def final_size(advance: Advance, goal: float, t0: Array, e: Array) -> Array:
    found, going = np.full(len(e), np.nan), np.arange(len(e))
    before = np.outer([1 - SEED, math.log(SEED)], np.ones(len(e)))
    for _ in range(MOST_YEARS):
        x = advance(OUTBREAK, before, CONTACT * e[None, going], 2 * np.pi * t0[going], 1)
        q = np.exp(x[1] - before[1])
        removed = before[0] - x[0] + np.exp(before[1]) * (1 - q)
        is_over = (q < 1) & (removed * q <= 0.1 * goal * (1 - x[0]) * (1 - q))
        found[going[is_over]] = 1 - x[0, is_over]
        is_open = ~is_over & np.isfinite(q)
        going, before = going[is_open], x[:, is_open]
        if not len(going):
            break
    return found


BITING, GAMMA, MU, ONSET, CURE, PERIOD, MOST_PASSES = 1 / 4, 1 / 7, 1 / 30, 1 / 4, 1 / 7, 364, 50
EXITS = np.array([GAMMA + MU, MU, ONSET, CURE])


def threshold_rates(_: ModuleType, cosine: Numbers, p: Numbers, x: Numbers) -> list[Numbers]:
    return [
        (p[0] + p[1] * cosine) * x[3] - (GAMMA + MU) * x[0],
        GAMMA * x[0] - MU * x[1],
        p[2] * x[1] - ONSET * x[2],
        ONSET * x[2] - CURE * x[3],
    ]


THRESHOLD = System(threshold_rates, 4, 3, PERIOD, 4, PERIOD, relative=1, absolute=1e-20)


def r0(advance: Advance, goal: float, kmax: Array, ratio: Array) -> Array:
    found, going, ones = np.full(len(kmax), np.nan), np.arange(len(kmax)), np.ones(len(kmax))
    bites = np.array([kmax * (1 + ratio) / 2, kmax * (1 - ratio) / 2, BITING * ones])
    log_r = np.log(bites[0] * GAMMA * BITING * ONSET / EXITS.prod()) / 2
    x, excess, move = np.outer([0.15, 0.6, 0.1, 0.15], ones), ones, ones
    lead_in = 1 / 2 if goal < 5e-8 else 1 / 4
    for passes in range(MOST_PASSES):
        p, phase = bites[:, going] * np.exp(-log_r), 2 * np.pi * passes * lead_in - np.pi / 6
        x = advance(THRESHOLD, x, p, phase, lead_in * PERIOD)
        x = advance(THRESHOLD, x / x.sum(axis=0), p, phase + 2 * np.pi * lead_in, PERIOD)
        now = np.log(x.sum(axis=0))
        slope = (now - excess) / move if passes else -2 * PERIOD / np.sum(1 / EXITS)
        step = -now / slope
        is_open = abs(step * move) >= goal
        found[going[~is_open]] = np.exp(log_r + step)[~is_open]
        going, x = going[is_open], x[:, is_open]
        log_r, excess, move = np.array([log_r + step, now, step])[:, is_open]
        if not len(going):
            break
    return found


LATENT_EXIT, BIRTHS, TRANSIENT, MOST_CYCLES, YEARS, LEG = 35.84, 0.02, 600, 64, 5000, 5


def measles_rates(xp: ModuleType, cosine: Numbers, p: Numbers, x: Numbers) -> list[Numbers]:
    contact, infectious, onsets = p[0] + p[1] * cosine, prevalence(xp, x[2]), LATENT_EXIT * x[1]
    exposure, damping = contact * x[0], RECOVERY - LATENT_EXIT - onsets
    change = [
        BIRTHS - BIRTHS * x[0] - exposure * infectious,
        exposure + damping * x[1],
        onsets - (RECOVERY + BIRTHS),
    ]
    for k in range(3, len(x), 3):
        exposed = contact * x[k]
        change += [
            -BIRTHS * x[k] - (exposed + exposure * x[k + 2]) * infectious,
            exposed + (damping - onsets) * x[k + 1],
            LATENT_EXIT * x[k + 1],
        ]
    return change


MEASLES = System(measles_rates, 3, 2, 1, 0.01, 0.04)
CHAOS, ORBIT = replace(MEASLES, states=6), replace(MEASLES, states=12)


def least_periods(advance: Advance, settled: Array, p: Array) -> Array:
    periods, going, x = np.full(p.shape[1], np.nan), np.arange(p.shape[1]), settled
    for cycles in range(1, MOST_CYCLES + 1):
        x = advance(MEASLES, x, p[:, going], 0, 1)
        gaps = abs(x - settled[:, going])
        gaps[:2] /= settled[:2, going]
        has_closed = gaps.max(axis=0) < 1e-5
        periods[going[has_closed]] = cycles
        going, x = going[~has_closed], x[:, ~has_closed]
        if not len(going):
            break
    return periods


def with_tangents(x: Array, tangents: Array) -> Array:
    return np.vstack([x, np.outer(tangents, np.ones(x.shape[1]))])


def orbit_growth(advance: Advance, x: Array, p: Array, cycles: float) -> Array:
    matrices = advance(ORBIT, with_tangents(x, np.eye(3)), p, 0, cycles)[3:].T.reshape(-1, 3, 3)
    return np.asarray(np.log(abs(np.linalg.eigvals(matrices)).max(axis=1)) / cycles)


def tangent_growth(advance: Advance, x: Array, p: Array) -> Array:
    x, growth = with_tangents(x, np.array([0.01, 0, 1])), np.zeros(x.shape[1])
    for _ in range(YEARS // LEG):
        x = advance(CHAOS, x, p, 0, LEG)
        length = abs(x[3:]).sum(axis=0)
        x[3:] /= length
        growth += np.log(length)
    return growth / YEARS


def attractors(advance: Advance, _: float, e: Array, a: Array) -> Array:
    s = (RECOVERY + BIRTHS) * (LATENT_EXIT + BIRTHS) / (a * LATENT_EXIT)
    ratio = np.full(len(a), (RECOVERY + BIRTHS) / LATENT_EXIT)
    p = np.array([a, a * e])
    x = advance(MEASLES, np.array([s, ratio, np.log(BIRTHS * (1 / s - 1) / a)]), p, 0, TRANSIENT)
    periods, exponents = least_periods(advance, x, p), np.empty(len(a))
    for cycles in np.unique(periods):
        if np.isnan(cycles):
            these = np.isnan(periods)
            exponents[these] = tangent_growth(advance, x[:, these], p[:, these])
        else:
            these = periods == cycles
            exponents[these] = orbit_growth(advance, x[:, these], p[:, these], cycles)
    return np.column_stack([periods, exponents])


DENGUE_START, DENGUE_END = [0, 0, 0.99, 0, 0.01], 5


def dengue_rates(_: ModuleType, __: Numbers, p: Numbers, x: Numbers) -> list[Numbers]:
    (sigma1, sigma2, speed), (me, mi, hs, he, hi) = p, x
    bites = sigma2 * hs * mi
    mosquitoes = [speed * (sigma1 * (1 - me - mi) * hi - 1.5 * me), speed * (me - 0.5 * mi)]
    return [*mosquitoes, 0.1 * (1 - hs) - bites, bites - 0.9 * he, 0.8 * he - 0.6 * hi]


DENGUE = System(dengue_rates, 5, 3, 1, 1e-9, DENGUE_END, relative=1, absolute=1e-3, is_stiff=True)


def stiff(advance: Advance, _: float, sigma1: Array, sigma2: Array, speed: float = 1e8) -> Array:
    ones = np.ones(len(sigma1))
    p = np.array([sigma1, sigma2, speed * ones])
    return np.asarray(advance(DENGUE, np.outer(DENGUE_START, ones), p, 0, DENGUE_END)[4])


METHODS: dict[str, tuple[Callable[[Advance, float, Array, Array], Array], list[System]]] = {
    "final-size": (final_size, [OUTBREAK]),
    "r0": (r0, [THRESHOLD]),
    "attractors": (attractors, [MEASLES, CHAOS, ORBIT]),
    "stiff": (stiff, [DENGUE]),
}
