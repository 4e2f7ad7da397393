"""SciPy solutions of systems that are smooth between known dates."""

from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq


def flow(rates, x, dates, pulses=None, method="DOP853"):
    """The state after the last date. `rates(t, x, middle)` is told the middle of its piece, and
    `pulses` maps a date to a function of the state that applies on leaving it."""
    x = np.asarray(x, float)
    for begin, end in pairwise(dates):
        x = (pulses or {}).get(begin, np.asarray)(x)
        options = {"method": method, "rtol": 1e-12, "atol": 1e-30, "first_step": 1e-9}
        x = solve_ivp(rates, (begin, end), x, args=((begin + end) / 2,), **options).y[:, -1]
    return x


def monodromy(matrix, size, dates, jumps=None):
    """Of x' = matrix(t, middle) x, where `jumps` maps a date to a matrix."""
    pulses = {
        date: lambda x, jump=jump: (jump @ x.reshape(size, size)).ravel()
        for date, jump in (jumps or {}).items()
    }

    def rates(t, x, middle):
        return (matrix(t, middle) @ x.reshape(size, size)).ravel()

    return flow(rates, np.eye(size).ravel(), dates, pulses).reshape(size, size)


def log_radius(matrix):
    return np.log(abs(np.linalg.eigvals(matrix)).max())


def seir_threshold(contact, c, b, dates, jumps=None):
    """R0 and the growth rate, with `contact(t, middle)` over one period."""

    def growth(log_r):
        def matrix(t, middle):
            return np.array([[-c, contact(t, middle) * np.exp(-log_r)], [c, -b]])

        return log_radius(monodromy(matrix, 2, dates, jumps)) / (dates[-1] - dates[0])

    return np.exp(brentq(growth, -3, 4, xtol=1e-12)), growth(0)
