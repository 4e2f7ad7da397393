"""The scans that are timed, each with a tight reference, and the ODEs with a SciPy solver."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.optimize import newton

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Workload:
    name: str  # as the baseline knows it
    title: str
    model: str
    output: str
    axes: dict[str, tuple[float, float]]
    side: int
    scipy: Callable[[float, float, float], float] | None  # one point, at a tolerance
    reference: Callable[[Array, Array], Array]  # many points, to 1e-10 or better
    baseline: str = "odeint"  # a program that bench/run compiles
    floor: float = 0  # the least that errors are relative to, for an output that crosses zero
    settings: dict[str, float] = field(default_factory=dict)
    variant: "Workload | None" = None  # that floqscan is also timed on

    def coordinates(self, points: NDArray[np.int64]) -> tuple[Array, Array]:
        rows, columns = (np.linspace(*ends, self.side) for ends in self.axes.values())
        return rows[points // self.side], columns[points % self.side]


CONTACT, RECOVERY, SEED = 150, 100, 1e-4


def scipy_final_size(t0: float, e: float, tolerance: float) -> float:
    """The method of odeint.cpp, with DOP853."""

    def slope(t: float, x: Array) -> list[float]:
        force = CONTACT * (1 + e * math.cos(2 * math.pi * t)) * x[0]
        return [-force * math.exp(min(x[1], 0)), force - RECOVERY]

    x = np.array([1 - SEED, math.log(SEED)])
    while True:
        before = x
        year = solve_ivp(slope, (t0, t0 + 1), x, "DOP853", rtol=1e-13, atol=tolerance, max_step=0.1)
        x = year.y[:, -1]
        q = math.exp(x[1] - before[1])
        removed = before[0] - x[0] + math.exp(before[1]) * (1 - q)
        if q < 1 and removed * q / (1 - q) <= 1e-8 * (1 - x[0]):
            return float(1 - x[0])


def reference_final_size(t0: Array, e: Array) -> Array:
    """All points as one system, in (ln S, ln I), with tiny steps and a fixed horizon."""

    def slope(elapsed: float, x: Array) -> Array:
        contact = CONTACT * (1 + e * np.cos(2 * np.pi * (t0 + elapsed)))
        s, i = np.exp(np.maximum(x, -300)).reshape(2, -1)
        return np.concatenate([-contact * i, contact * s - RECOVERY])

    start = np.repeat([math.log1p(-SEED), math.log(SEED)], len(t0))
    end = solve_ivp(slope, (0, 6), start, "DOP853", [6], rtol=1e-13, atol=1e-13, max_step=1e-3)
    s, i = np.exp(end.y.reshape(2, -1))
    if np.any(CONTACT * s >= RECOVERY) or np.any(i > 1e-12):
        raise ArithmeticError("an epidemic outlasted the horizon")
    return np.asarray(1 - s)


BITING, GAMMA, MU, ONSET, CURE, PERIOD = 1 / 4, 1 / 7, 1 / 30, 1 / 4, 1 / 7, 364
EXITS = np.array([GAMMA + MU, MU, ONSET, CURE])


def scipy_r0(kmax: float, ratio: float, tolerance: float) -> float:
    """The method of odeint.cpp, with DOP853."""
    mean, swing = kmax * (1 + ratio) / 2, kmax * (1 - ratio) / 2

    def log_radius(log_r: float) -> float:
        scale = math.exp(-log_r)
        rates = np.diag([GAMMA, scale * BITING, ONSET], -1) - np.diag(EXITS)

        def slope(t: float, x: Array) -> Array:
            rates[0, 3] = scale * (mean + swing * math.cos(2 * math.pi * t / PERIOD - math.pi / 6))
            return np.ravel(rates @ x.reshape(4, 4))

        start = np.eye(4).ravel()
        year = solve_ivp(slope, (0, PERIOD), start, "DOP853", rtol=tolerance, atol=tolerance)
        return math.log(max(abs(np.linalg.eigvals(year.y[:, -1].reshape(4, 4)))))

    averaged = math.log(mean * GAMMA * BITING * ONSET / EXITS.prod()) / 2
    return math.exp(newton(log_radius, averaged, x1=averaged - 0.02, tol=1e-5))


def reference_r0(kmax: Array, ratio: Array) -> Array:
    """By the Fourier matrix (Bacaër et al. 2022, equation 9.21), which integrates nothing."""
    frequencies = 2j * np.pi / PERIOD * np.arange(-24, 25)
    transform = GAMMA * BITING * ONSET / np.prod(EXITS[:, None] + frequencies, axis=0)
    same, neighbours = np.eye(49), np.eye(49, k=1) + np.eye(49, k=-1)
    ratios, which = np.unique(ratio, return_inverse=True)
    matrices = [((1 + r) / 2 * same + (1 - r) / 4 * neighbours) * transform for r in ratios]
    return np.asarray(np.sqrt(kmax * abs(np.linalg.eigvals(matrices)).max(axis=1)[which]))


def reference_growth(latency: Array, e: Array) -> Array:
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


def reference_dengue(speed: float, sigma1: Array, sigma2: Array) -> Array:
    """All points as one banded system, whose error LSODA controls in every state."""

    def rates(_: float, x: Array) -> Array:
        me, mi, hs, he, hi = x.reshape(-1, 5).T
        bites = sigma2 * hs * mi
        mosquitoes = speed * (sigma1 * (1 - me - mi) * hi - 1.5 * me), speed * (me - 0.5 * mi)
        people = 0.1 * (1 - hs) - bites, bites - 0.9 * he, 0.8 * he - 0.6 * hi
        return np.column_stack([*mosquitoes, *people]).ravel()

    start = np.tile([0, 0, 0.99, 0, 0.01], len(sigma1))
    run = solve_ivp(rates, (0, 5), start, "LSODA", [5], rtol=1e-12, atol=1e-16, lband=2, uband=4)
    return np.asarray(run.y[4::5, -1], np.float64)


DENGUE = {"theta_m": 1, "mu_m": 0.5, "mu_h": 0.1, "theta_h": 0.8, "alpha_h": 0.5, "Hi0": 0.01}
MILD_DENGUE = Workload(
    name="stiff",
    title="eps_v = 0.1",
    model="dengue-sei-seir",
    output="at(Hi, 5)",
    axes={"sigma1": (0.5, 4), "sigma2": (0.1, 5)},
    side=256,
    scipy=None,
    reference=partial(reference_dengue, 10),
    baseline="cvode",
    settings=DENGUE | {"eps_v": 0.1},
)

MONODROMY_R0 = Workload(
    name="r0",
    title="method=floquet",
    model="chikungunya-reunion",
    output="R0(method=floquet)",
    axes={"kmax": (0.02, 0.3), "ratio": (0.06, 1)},
    side=512,
    scipy=scipy_r0,
    reference=reference_r0,
)

WORKLOADS = [
    Workload(
        name="final-size",
        title="Final size of sir-seasonal",
        model="sir-seasonal",
        output="final_size",
        axes={"t0": (0, 1), "e": (0, 1)},
        side=1024,
        scipy=scipy_final_size,
        reference=reference_final_size,
    ),
    replace(MONODROMY_R0, title="R0 of chikungunya-reunion", output="R0", variant=MONODROMY_R0),
    Workload(
        name="resonance",
        title="Growth rate of seir-fixed-latency",
        model="seir-fixed-latency",
        output="growth_rate",
        axes={"L": (0, 3), "e": (0, 1)},
        side=1024,
        scipy=None,
        reference=reference_growth,
        baseline="newton",
        floor=0.1,
    ),
    replace(
        MILD_DENGUE,
        title="Hi of dengue-sei-seir at t = 5, with eps_v = 1e-8",
        reference=partial(reference_dengue, 1e8),
        settings=DENGUE | {"eps_v": 1e-8},
        variant=MILD_DENGUE,
    ),
]
