"""Independent answers about chance: random paths, and backward equations solved by SciPy."""

import numpy as np
from scipy.integrate import solve_ivp


def random_paths(rates, changes, counts, start, is_over, bound, paths, seed):
    """Runs many chains side by side until each `is_over`, and returns their counts and durations.

    `rates(t, counts)` has a row for each row of `changes`. Jumps are proposed at the rate
    `bound(counts)` and thinned, which is exact for rates that change with time.
    """
    rng = np.random.default_rng(seed)
    counts, t = np.tile(counts, (paths, 1)), np.full(paths, float(start))
    changes = np.vstack([changes, np.zeros(counts.shape[1], int)])
    going = np.arange(paths)
    while len(going):
        most = bound(counts[going].T)
        t[going] += rng.exponential(1 / most)
        totals = np.cumsum(rates(t[going], counts[going].T), axis=0)
        assert np.all(totals[-1] <= most * (1 + 1e-12))
        counts[going] += changes[(totals < most * rng.random(len(going))).sum(axis=0)]
        going = going[~is_over(counts[going].T)]
    return counts, t - start


def backward(matrices, y, dates, method="DOP853"):
    """The chances of survival at the first date from those at the last, with a halt at each.

    `matrices(t)` gives the births A and the losses D of x' = (A - D)x.
    """
    for late, early in zip(dates[:0:-1], dates[-2::-1], strict=True):

        def slope(t, y, late=late, early=early):
            births, losses = matrices(np.clip(t, early + 1e-13, late - 1e-13))
            return np.transpose(losses) @ y - (1 - y) * (np.transpose(births) @ y)

        y = solve_ivp(slope, (late, early), y, method, rtol=1e-12, atol=1e-300).y[:, -1]
    return y


def generator(up, down):
    """Of the master equation on n = 1, 2, ..., given the rates at each."""
    return np.diag(up[:-1], -1) + np.diag(down[1:], 1) - np.diag(up + down)
