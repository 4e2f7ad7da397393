"""The error of a run, at those of its points that lie on the workload's judged subgrid."""

import sys
from multiprocessing import Pool

import numpy as np

from basics import Array, cores, points_of
from tools import Peer, Setup, coordinates, thinned
from workloads import Entry, Workload

TIGHT_ODEINT = Entry("odeint", "RKF78", 1e-12)


def reference(setup: Setup, work: Workload) -> Array:
    path = setup.home / "references" / f"{work.name}-{work.side}-{work.judged_side}.npy"
    if not path.exists():
        print(f"{work.name}: computing the reference", file=sys.stderr)
        shape = work.judged_side, work.judged_side
        if work.reference:
            rows, columns = coordinates(work, shape)
            bands = [points_of(band, columns) for band in np.array_split(rows, 1 + len(rows) // 8)]
            with Pool(cores()) as pool:
                parts = pool.starmap(work.reference, bands, 1)
            values = np.concatenate(parts).reshape(len(rows), -1, 1)
        else:
            values = Peer(setup, work, TIGHT_ODEINT).run(shape, TIGHT_ODEINT.tolerance).values
        path.parent.mkdir(exist_ok=True)
        np.save(path, values)
    return np.asarray(np.load(path))


class Judge:
    def __init__(self, setup: Setup, work: Workload) -> None:
        self.work, self.exact = work, reference(setup, work)

    def _pairs(self, values: Array) -> tuple[Array, Array]:
        """The found and the true values, with a row for each output."""
        judged = thinned(self.work.side, self.work.judged_side)
        rows, columns = (
            np.intersect1d(thinned(self.work.side, count), judged, return_indices=True)
            for count in values.shape[:2]
        )
        found, exact = values[np.ix_(rows[1], columns[1])], self.exact[np.ix_(rows[2], columns[2])]
        return found.reshape(-1, values.shape[2]).T, exact.reshape(-1, values.shape[2]).T

    def error(self, values: Array) -> float:
        """The worst relative one, or infinity if any point has no value. Among attractors, rounding
        decides where some transients end, so it is the upper quartile over periodic points."""
        found, exact = self._pairs(values)
        errors = abs(found[-1] - exact[-1]) / np.maximum(abs(exact[-1]), self.work.floor)
        if self.work.reference:
            return np.inf if np.isnan(values).any() else float(errors.max())
        periodic = np.where(np.isnan(errors), np.inf, errors)[~np.isnan(exact[0])]
        return float(np.quantile(periodic, 0.75, method="lower"))

    def agreement(self, values: Array) -> float:
        """The share of points with the same attractor: the same period and exponent, or without a
        period an exponent within five standard errors."""
        (period, exponent), (true_period, true_exponent) = self._pairs(values)
        same = (period == true_period) | (np.isnan(period) & np.isnan(true_period))
        allowed = np.where(np.isnan(true_period), 0.06, 2e-3)
        return float(np.mean(same & (abs(exponent - true_exponent) < allowed)))
