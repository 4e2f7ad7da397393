"""The true values of each workload at many points, by other methods than those that are timed."""

import math
from functools import partial

import numpy as np
from scipy.integrate import solve_ivp

from basics import Array
from peers.methods import (
    BITING,
    CONTACT,
    DENGUE_END,
    DENGUE_START,
    EXITS,
    GAMMA,
    ONSET,
    PERIOD,
    RECOVERY,
    SEED,
    dengue_rates,
    stiff,
)
from peers.scipy import advance


def final_size(t0: Array, e: Array) -> Array:
    """All points as one system, in (ln S, ln I), with tiny steps and a fixed horizon."""

    def slope(elapsed: float, x: Array) -> Array:
        contact = CONTACT * (1 + e * np.cos(2 * np.pi * (t0 + elapsed)))
        s, i = np.exp(np.maximum(x, -300)).reshape(2, -1)
        return np.concatenate([-contact * i, contact * s - RECOVERY])

    start = np.repeat([math.log1p(-SEED), math.log(SEED)], len(t0))
    end = solve_ivp(slope, (0, 6), start, "DOP853", [6], rtol=1e-13, atol=1e-13, max_step=8e-4)
    s, i = np.exp(end.y.reshape(2, -1))
    if np.any(CONTACT * s >= RECOVERY) or np.any(i > 1e-12):
        raise ArithmeticError("an epidemic outlasted the horizon")
    return np.asarray(-np.expm1(end.y[: len(t0), 0]))


def r0(kmax: Array, ratio: Array) -> Array:
    """By the Fourier matrix (Bacaër et al. 2022, equation 9.21), which integrates nothing."""
    frequencies = 2j * np.pi / PERIOD * np.arange(-24, 25)
    transform = GAMMA * BITING * ONSET / np.prod(EXITS[:, None] + frequencies, axis=0)
    same, neighbours = np.eye(49), np.eye(49, k=1) + np.eye(49, k=-1)
    ratios, which = np.unique(ratio, return_inverse=True)
    matrices = [((1 + r) / 2 * same + (1 - r) / 4 * neighbours) * transform for r in ratios]
    return np.asarray(np.sqrt(kmax * abs(np.linalg.eigvals(matrices)).max(axis=1)[which]))


def growth(latency: Array, e: Array) -> Array:
    """Where the spectral radius of the Fourier matrix is 1. Unlike the determinant, which newton.c
    follows, that has a single root."""
    frequencies = 2j * np.pi * np.arange(-8, 9)
    forcing = np.eye(17) + e[:, None, None] / 2 * (np.eye(17, k=1) + np.eye(17, k=-1))

    def log_radius(s: Array) -> Array:
        z = s[:, None] + frequencies
        transform = 4.2 * np.exp(-z * latency[:, None]) / (z + 3.5)
        return np.asarray(np.log(abs(np.linalg.eigvals(forcing * transform[:, None])).max(axis=1)))

    # The secant method, which keeps its slope once the moves are down to rounding.
    rate, slope = np.zeros_like(e), -(latency + 1 / 3.5)
    excess = log_radius(rate)
    for _ in range(20):
        move = -excess / slope
        rate = rate + move
        if abs(move).max() < 1e-11:
            return rate
        before, excess = excess, log_radius(rate)
        np.divide(excess - before, move, out=slope, where=abs(move) > 1e-9)
    raise ArithmeticError("a growth rate did not settle")


def dengue(speed: float, sigma1: Array, sigma2: Array) -> Array:
    """By LSODA, which is good to about 1e-10. `speed` is 1/eps_v."""
    return stiff(partial(advance, 1e-12), 0, sigma1, sigma2, speed)


def dengue_limit(sigma1: Array, sigma2: Array) -> Array:
    """At eps_v = 0, where the mosquitoes are always in equilibrium and nothing is stiff."""

    def slope(_: float, x: Array) -> Array:
        hs, he, hi = x.reshape(3, -1)
        me = sigma1 * hi / (1.5 + 3 * sigma1 * hi)
        return np.concatenate(
            dengue_rates(np, 0, (sigma1, sigma2, 0), (me, 2 * me, hs, he, hi))[2:]
        )

    start, span = np.repeat(DENGUE_START[2:], len(sigma1)), (0, DENGUE_END)
    end = solve_ivp(
        slope, span, start, "DOP853", [DENGUE_END], rtol=1e-13, atol=1e-16, max_step=5e-3
    )
    return np.asarray(end.y.reshape(3, -1)[2], np.float64)


def stiff_dengue(sigma1: Array, sigma2: Array) -> Array:
    """The parabola in eps_v through 0, 1e-5 and 2e-5, at 1e-8, where LSODA's error hardly shows."""
    limit, place = dengue_limit(sigma1, sigma2), 1e-8 / 1e-5
    near, far = (dengue(1 / eps, sigma1, sigma2) - limit for eps in (1e-5, 2e-5))
    return limit + place * near + place * (place - 1) / 2 * (far - 2 * near)
