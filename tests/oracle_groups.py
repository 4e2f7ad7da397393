"""Random SEIR models in groups, and their solution by SciPy alone."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

TIGHT = {"method": "DOP853", "rtol": 1e-12}


def mixing(rng, size, kind):
    weights = rng.uniform(0.2, 1, (size, size))
    own = np.diag(rng.uniform(0.9, 1, size))
    apart = np.subtract.outer(range(size), range(size))
    blocks = np.arange(size) // 2
    if kind == "dense":
        return weights / (0.6 * size)
    if kind == "ring":
        return own + 0.03 * weights * (abs(apart) % (size - 2) == 1)
    if kind == "nearly-decoupled":
        return own + 1e-9 * weights
    feeds = np.subtract.outer(
        blocks, blocks
    )  # reducible: pairs, each of which feeds the later ones
    return weights * np.where(feeds == 0, 0.8, 0.3 * (feeds > 0) / size)


@dataclass
class Groups:
    """Its period is 1. The seasons differ from group to group."""

    contacts: np.ndarray
    phase: np.ndarray
    onset: np.ndarray
    recovery: np.ndarray
    amplitude: float = 0.5
    seed: float = 1e-3

    @classmethod
    def random(cls, seed, size, kind):
        rng = np.random.default_rng(seed)
        rates = rng.uniform(8, 12, size), rng.uniform(4, 5, size)
        return cls(7 * mixing(rng, size, kind), rng.uniform(0, 1, size), *rates)

    def model(self):
        return {
            "period": 1,
            "start": "t0",
            "groups": {"g": len(self.phase)},
            "arrays": {
                "C": self.contacts.tolist(),
                "phase": self.phase.tolist(),
                "c": self.onset.tolist(),
                "b": self.recovery.tolist(),
            },
            "parameters": {"a": 1, "e": self.amplitude, "t0": 0},
            "define": {"season[i]": "a*(1 + e*cos(2*pi*(t - phase[i])))"},
            "states": {"S[g]": "1 - I[g]", "E[g]": 0, "I[g]": 0, "I[1]": self.seed},
            "infected": ["E", "I"],
            "flows": [
                {"S[i] -> E[i]": "sum(j, season[i]*S[i]*C[i, j]*I[j])"},
                {"E[i] -> I[i]": "c[i]*E[i]"},
                {"I[i] ->": "b[i]*I[i]"},
            ],
        }

    def infection(self, t):
        return (1 + self.amplitude * np.cos(2 * np.pi * (t - self.phase)))[:, None] * self.contacts

    def monodromy(self, gain):
        size = len(self.phase)

        def slope(t, x):
            latent, infectious = x.reshape(2, size, -1)
            onsets = self.onset[:, None] * latent
            new = np.reshape(gain, (-1, 1)) * (self.infection(t) @ infectious)
            return np.ravel([new - onsets, onsets - self.recovery[:, None] * infectious])

        run = solve_ivp(slope, (0, 1), np.eye(2 * size).ravel(), t_eval=[1], atol=1e-16, **TIGHT)
        return run.y.reshape(2 * size, -1)

    def multipliers(self, gain=1):
        found = np.linalg.eigvals(self.monodromy(gain))
        return found[np.lexsort((-found.imag, -abs(found).round(13)))]

    def growth_rate(self, gain=1):
        return np.log(abs(self.multipliers(gain)[0]))

    def reproduction(self, divided=True):
        return brentq(lambda r: self.growth_rate(np.where(divided, 1 / r, 1)), 0.5, 8, xtol=1e-11)

    def outbreak(self, dates):
        """S, E and I, by group and date."""

        def slope(t, x):
            s, latent, infectious = x.reshape(3, -1)
            new, onsets = s * (self.infection(t) @ infectious), self.onset * latent
            return np.ravel([-new, new - onsets, onsets - self.recovery * infectious])

        first = self.seed * np.eye(len(self.phase))[0]
        start = np.ravel([1 - first, 0 * first, first])
        run = solve_ivp(slope, (0, dates[-1]), start, t_eval=dates, atol=1e-24, **TIGHT)
        return run.y.reshape(3, len(self.phase), -1)

    def survival(self, date, horizon):
        """From one infectious case, by group."""

        def slope(t, y):
            latent, infectious = y.reshape(2, -1)
            births = (1 - infectious) * (latent @ self.infection(t))
            return -np.ravel(
                [self.onset * (infectious - latent), births - self.recovery * infectious]
            )

        run = solve_ivp(
            slope, (date + horizon, date), np.ones(2 * len(self.phase)), atol=1e-30, **TIGHT
        )
        return run.y[len(self.phase) :, -1]
