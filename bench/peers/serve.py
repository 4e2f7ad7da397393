"""How the peers in Python talk to bench/compare.py. serve.h describes it."""

import sys
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from basics import Array, cores, points_of

Solve = Callable[[float, float, Array], Array]  # tolerance, goal and points, with one in each row
CHUNK = 1024  # neighbouring points that are stepped together


def share_out(count: int) -> list[slice]:
    """Runs of neighbours, or an even mixture for each core: in a small grid, and for attractors,
    where all the chaotic points had better be stepped together."""
    if count <= CHUNK * cores() or sys.argv[1] == "attractors":
        return [slice(core, None, cores()) for core in range(min(cores(), count))]
    return [slice(first, first + CHUNK) for first in range(0, count, CHUNK)]


def serve(solve: Solve, starmap: Callable[[Any, list[Any]], Iterable[Array]]) -> None:
    for line in sys.stdin:
        tolerance, goal, rows, _, *axes = map(float, line.split())
        begin = time.perf_counter()
        points = np.column_stack(points_of(*np.split(np.array(axes), [int(rows)])))
        shares = share_out(len(points))
        parts = list(starmap(solve, [(tolerance, goal, points[share]) for share in shares]))
        values = np.empty((len(points), *parts[0].shape[1:]))
        for share, part in zip(shares, parts, strict=True):
            values[share] = part
        seconds = time.perf_counter() - begin
        values.tofile(sys.argv[2])
        print(seconds, flush=True)
