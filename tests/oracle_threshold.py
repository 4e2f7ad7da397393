"""The threshold quantities by SciPy, straight from their definitions."""

from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from oracle_model import integrate

SAMPLES = 128  # per period; the coefficients are smooth, so their Fourier series is exact


def radius(matrix):
    return max(abs(np.linalg.eigvals(matrix)))


class Threshold:
    """x' = (F - V)x at the disease-free state, for all the infected states or those in `only`."""

    def __init__(self, model, only=None):
        self.names = only or model.infected
        self.period, self.start = model.period, model.start
        dates = np.arange(SAMPLES) * self.period / SAMPLES
        keep = [model.infected.index(name) for name in self.names]

        def sampled(terms):
            whole = [model.jacobian(terms, t, model.disease_free(t)) for t in dates]
            return np.array(whole)[:, keep][:, :, keep]

        self.F = sampled(model.file.get("new_infections", {}))
        self.V = self.F - sampled(model.file["equations"])

    def _propagator(self, samples, begin=0.0):
        """From `begin` to the end of the period."""
        size = len(self.names)
        series = np.fft.rfft(samples, axis=0).reshape(-1, size * size) / SAMPLES
        series[1:] *= 2
        turns = 2j * np.pi * np.arange(len(series)) / self.period

        def slope(t, x):
            return (
                (np.exp(turns * t) @ series).real.reshape(size, -1) @ x.reshape(size, -1)
            ).ravel()

        product = np.eye(size)
        for span in pairwise(np.linspace(begin, self.period, 9)):
            piece = integrate(slope, span, np.eye(size).ravel(), atol=1e-15, first_step=None)
            product = piece.y[:, -1].reshape(size, size) @ product
        return product

    def multipliers(self):
        found = np.linalg.eigvals(self._propagator(self.F - self.V))
        return found[np.argsort(-abs(found))]

    def floquet_multiplier(self):
        return abs(self.multipliers()[0])

    def growth_rate(self):
        return np.log(self.floquet_multiplier()) / self.period

    def log_determinant(self):
        """Of the monodromy matrix, by Liouville's formula."""
        return np.trace((self.F - self.V).mean(axis=0)) * self.period

    def R0_averaged(self):
        return radius(self.F.mean(axis=0) @ np.linalg.inv(self.V.mean(axis=0)))

    def R0(self):
        return self.type_R(*self.names)

    def type_R(self, *targets):
        """NaN where it does not exist."""
        divided = self.F * np.isin(self.names, targets)[:, None]
        rest = self.F - divided - self.V
        if not divided.any() or radius(self._propagator(rest)) >= 1:
            return np.nan

        def excess(log_r):
            return np.log(radius(self._propagator(divided * np.exp(-log_r) + rest)))

        edge = np.log(self.R0_averaged())
        step = np.copysign(0.5, excess(edge))
        while excess(edge + step) * step > 0:
            edge += step
        return np.exp(brentq(excess, edge - step, edge + step, xtol=1e-11))

    def reproductive_value(self, name):
        roots, vectors = np.linalg.eig(self._propagator(self.F - self.V).T)
        at_zero = vectors[:, np.argmax(abs(roots))].real
        date = self.start % self.period
        discount = max(abs(roots)) ** (date / self.period - 1)
        at_start = at_zero / at_zero.sum() @ self._propagator(self.F - self.V, date) * discount
        return at_start[self.names.index(name)]
