"""What the benchmark and its peers in Python both need."""

import os

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
GAVE_UP = 3  # the exit status of a peer that cannot do a workload


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def points_of(rows: Array, columns: Array) -> tuple[Array, Array]:
    """The two coordinates of each point of a grid, row by row."""
    return np.repeat(rows, len(columns)), np.tile(columns, len(rows))
