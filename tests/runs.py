"""Scans to stop, share out and resume, and what they must come to."""

import os
import time
from pathlib import Path

import h5py

from program import PROGRAM, floqscan, write_model

GRID = {
    "model": "seir-seasonal",
    "axes": {"t0": {"from": 0, "to": 1, "points": 101}, "e": {"from": 0, "to": 1.1, "points": 397}},
    "outputs": ["final_size", "R0"],
}
STUDY = {
    "model": "seir-seasonal",
    "study": {"method": "sobol", "samples": 8192},
    "factors": {
        "a": {"uniform": [120, 200]},
        "e": {"uniform": [0, 1.01]},
        "t0": {"uniform": [0, 1]},
    },
    "outputs": ["final_size", "R0"],
}
SCANS = {"grid": GRID, "study": STUDY}
RUN = ["run", "scan.yaml", "-o", "out.h5", "--no-plot"]
JOURNAL = Path("out.h5.journal")
SMALL_TILES = {"FLOQSCAN_TILE": "500"}
TINY_TILES = {"FLOQSCAN_TILE": "20"}  # slow, so that a signal is sure to come in time
TWO_DEVICES = {"POCL_DEVICES": "pthread pthread", "POCL_MAX_PTHREAD_COUNT": "1"}


def sabotage(**settings):
    """The environment for tests/c/saboteur.c."""
    return {
        "LD_PRELOAD": str(PROGRAM.parent / "libsaboteur.so"),
        "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
    } | {name: str(value) for name, value in settings.items()}


def contents(path="out.h5"):
    """Every dataset, bit for bit."""
    with h5py.File(path) as file:
        return {
            name: (one.shape, list(one) if one.dtype.kind == "O" else one[...].tobytes())
            for name, one in file.items()
        }


def uninterrupted(scan):
    """Writes scan.yaml, and returns the contents of its result."""
    write_model(scan, "scan.yaml")
    floqscan(*RUN)
    expected = contents()
    Path("out.h5").unlink()
    return expected


def assert_finished_as(expected):
    """Leaves the folder ready for another run."""
    found = contents()
    assert [name for name in expected | found if found.get(name) != expected.get(name)] == []
    assert sorted(Path().glob("out.*")) == [Path("out.h5")]
    Path("out.h5").unlink()


def wait_for_journal(process, size):
    while not (JOURNAL.exists() and JOURNAL.stat().st_size > size):
        assert process.poll() is None, process.communicate()
        time.sleep(0.002)


def fail_part_way(*flags):
    """A device failure stops a run at the same point every time."""
    env = sabotage(FAIL_QUEUE=0, FAIL_AFTER=40) | SMALL_TILES
    return floqscan(*RUN, *flags, env=env, status=1)
