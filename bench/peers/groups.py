"""The method of groups.cpp in NumPy. Many points are stepped together, so that their contacts are
one product of matrices in OpenBLAS. Arguments: GROUPS SIDE TOLERANCE OUTPUT."""

import math
import sys
from functools import partial
from multiprocessing import Pool

import numpy as np
from scipy.integrate import DOP853

from basics import Array, cores

PERIOD = 365


def log_growth(
    x: Array, e: Array, onset: Array, gain: Array, tolerance: float
) -> tuple[Array, Array]:
    """`x` has a column for each point. Also returns its image, scaled back."""
    size = len(x) // 2
    place = np.arange(size) / size
    contacts = (0.2 + np.exp(-((16 * np.subtract.outer(place, place)) ** 2) / 2)) / size
    recovery = (0.2 + 0.1 * place)[:, None]

    def slope(t: float, now: Array) -> Array:
        latent, infectious = now.reshape(2, size, -1)
        rates = np.empty((2, size, len(e)))
        np.matmul(contacts, infectious, out=rates[0])
        rates[0] *= gain * (1 + e * math.cos(2 * math.pi / PERIOD * t))
        np.multiply(onset, latent, out=rates[1])
        rates[0] -= rates[1]
        rates[1] -= recovery * infectious
        return rates.ravel()

    solver = DOP853(slope, 0, x.ravel(), PERIOD, rtol=tolerance, atol=1e-200, first_step=2)
    while solver.status == "running":
        solver.step()
    image = solver.y.reshape(x.shape)
    return np.log(image.sum(axis=0)), image / image.sum(axis=0)


def r0(size: int, tolerance: float, points: Array, enough: float = 2e-7) -> Array:
    e, onset = points.T
    gain, x = np.full(len(e), 0.72), np.full((2 * size, len(e)), 0.5 / size)
    excess, earlier = log_growth(x, e, onset, gain, tolerance)
    move, x, going = -excess * gain / (PERIOD * 0.12), earlier.copy(), np.arange(len(e))
    gain += move
    for _ in range(50):
        now, image = log_growth(x[:, going], e[going], onset[going], gain[going], tolerance)
        share = -now / (now - excess[going])
        x[:, going] = image + (image - earlier[:, going]) * share
        is_open = abs(share * move[going]) >= enough * gain[going]
        move[going] *= share
        gain[going] += move[going]
        excess[going], earlier[:, going] = now, image
        going = going[is_open]
        if not len(going):
            return np.asarray(1 / gain, dtype=np.float64)
    raise ArithmeticError("an R0 did not settle")


def grid(side: int) -> Array:
    axes = np.meshgrid(np.linspace(0, 1, side), np.linspace(0.1, 0.5, side), indexing="ij")
    return np.column_stack([axis.ravel() for axis in axes])


def main() -> None:
    size, side, tolerance = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
    order = np.arange(side * side).reshape(side, side).T.ravel()  # like rates step together
    batches = np.array_split(grid(side)[order], math.ceil(side * side * size / 4096))
    found = np.empty(side * side)
    with Pool(cores()) as pool:
        found[order] = np.concatenate(pool.map(partial(r0, size, tolerance), batches, 1))
    found.tofile(sys.argv[4])


if __name__ == "__main__":
    main()
