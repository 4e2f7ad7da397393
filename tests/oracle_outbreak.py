"""The outbreak quantities by SciPy: one stored trajectory under purely relative error control."""

import numpy as np
from scipy.integrate import OdeSolution
from scipy.optimize import brentq
from scipy.signal import peak_prominences

from oracle_model import integrate, read_flows

NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)


class Outbreak:
    """From the start to `until`, or else until the infection is negligible and cannot return."""

    def __init__(self, model, until=None):
        self.model = model
        dates, pieces, state = [model.start], [], model.initial()
        while True:
            span = (dates[-1], until or dates[-1] + model.period)
            leg = integrate(model.slope, span, state, dense_output=True, max_step=model.period / 16)
            dates += list(leg.t[1:])
            pieces += leg.sol.interpolants
            before, state = state[model.rows], leg.y[:, -1]
            now = state[model.rows]
            if until or (all(now < before) and sum(now) < 1e-12 * sum(model.initial()[model.rows])):
                break
        self.dates, self.path = np.array(dates), OdeSolution(dates, pieces)
        self.start, self.end = dates[0], dates[-1]

    def at(self, text, date):
        return self.model.evaluate([text], date, self.path(date))[0]

    def _steps(self, begin, end):
        begin, end = begin or self.start, end or self.end
        return np.array([begin, *self.dates[(self.dates > begin) & (self.dates < end)], end])

    def integral(self, text, begin=None, end=None):
        steps = self._steps(begin, end)
        half = np.diff(steps)[:, None] / 2
        nodes = steps[:-1, None] + half * (1 + NODES)
        return self.at(text, nodes.ravel()) @ (half * WEIGHTS).ravel()

    def infections(self, source=None, begin=None, end=None):
        """New cases out of `source`, or out of any uninfected state."""
        infected = self.model.infected
        rates = [
            rate
            for origin, target, rate, _, _ in read_flows(self.model.source)
            if origin and origin not in infected and target in infected and source in (None, origin)
        ]
        rates = rates or self.model.file["new_infections"].values()
        return sum(self.integral(rate, begin, end) for rate in rates)

    def final_size(self, end=None):
        return sum(self.model.initial()[self.model.rows]) + self.infections(end=end)

    def fade_out(self, level):
        """The date on which the last infected state first falls below `level`."""

        def excess(t):
            return self.path(t)[self.model.rows].max(axis=0) - level

        step = np.flatnonzero(np.diff(np.sign(excess(self.dates))) < 0)[0]
        return brentq(excess, *self.dates[step : step + 2], xtol=1e-14)

    def turns(self, text, begin=None, end=None):
        """The dates and heights of both ends and of every local extreme."""

        def change(t):
            return self.model.rate_of_change(text, t, self.path(t))

        steps = self._steps(begin, end)
        crossings = np.flatnonzero(change(steps[:-1]) * np.sign(change(steps[1:])) < 0)
        roots = [brentq(change, *steps[k : k + 2], xtol=1e-14) for k in crossings]
        dates = np.array([steps[0], *roots, steps[-1]])
        return dates, self.at(text, dates)

    def peak(self, text, begin=None, end=None):
        """(date, height)"""
        dates, heights = self.turns(text, begin, end)
        return dates[np.argmax(heights)], max(heights)

    def waves(self, text, prominence=1e-3, end=None):
        """[(date, height), ...]"""
        dates, heights = self.turns(text, end=end)
        # The end can be a wave, and so can the start if nothing is higher.
        stands_out = max(heights) - heights[0] < prominence * np.ptp(heights)
        padded = np.array([-np.inf if stands_out else np.inf, *heights, -np.inf])
        tops = np.flatnonzero((heights > padded[:-2]) & (heights > padded[2:]))
        tall = peak_prominences(padded, tops + 1)[0] >= prominence * np.ptp(heights)
        return [(dates[k], heights[k]) for k in tops[tall]]

    def trough(self, text, prominence=1e-3, end=None):
        dates, heights = self.turns(text, end=end)
        return min(heights[dates <= self.waves(text, prominence, end)[-1][0]])
