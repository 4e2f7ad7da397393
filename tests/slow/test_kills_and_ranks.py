"""Runs that are killed at any moment, and runs over MPI, give the bits of a plain run."""

import os
import random
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest

from program import floqscan, started
from runs import (
    GRID,
    JOURNAL,
    RUN,
    SCANS,
    SMALL_TILES,
    TINY_TILES,
    assert_finished_as,
    contents,
    sabotage,
    uninterrupted,
    wait_for_journal,
)

each_scan = pytest.mark.parametrize("scan", SCANS.values(), ids=SCANS)
# Open MPI wants root to insist, and a test machine may have few cores.
MPI = SMALL_TILES | {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "POCL_MAX_PTHREAD_COUNT": "1",
}


def mpirun(ranks):
    return ["mpirun", "--oversubscribe", "--bind-to", "none", "-n", ranks]


@each_scan
def test_fifty_kills_lose_nothing(scan):
    expected = uninterrupted(scan)
    began = time.monotonic()
    floqscan(*RUN, env=SMALL_TILES)
    seconds = time.monotonic() - began
    assert_finished_as(expected)
    moments, resumed = random.Random(9), 0
    for kill in range(50):
        for _ in range(1 + (kill % 5 == 0)):  # some are killed again as they resume
            with started(*RUN, "--resume", env=SMALL_TILES):
                time.sleep(moments.uniform(0.1, 1.05) * seconds)
        resumed += "from the journal" in floqscan(*RUN, "--resume").stdout
        assert_finished_as(expected)
    assert resumed >= 10


@each_scan
@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_ranks_write_one_result(scan, ranks):
    expected = uninterrupted(scan)
    done = floqscan(*RUN, under=mpirun(ranks), env=MPI)
    assert done.stdout.count("result: out.h5") == done.stderr.count("some points are invalid") == 1
    assert ranks == 1 or len(re.findall(r"\(rank \d\)", done.stdout)) > 1
    assert_finished_as(expected)


def process_of_rank(launcher, rank):
    children = subprocess.run(["pgrep", "-P", str(launcher.pid)], capture_output=True, check=True)
    for child in map(int, children.stdout.split()):
        if (
            f"\0OMPI_COMM_WORLD_RANK={rank}\0".encode()
            in b"\0" + Path(f"/proc/{child}/environ").read_bytes()
        ):
            return child
    raise AssertionError(f"rank {rank} is not running")


@each_scan
@pytest.mark.parametrize(
    ("rank", "number"), [(0, signal.SIGKILL), (2, signal.SIGKILL), (1, signal.SIGTERM)]
)
def test_a_killed_rank_is_resumed_with_another_count(scan, rank, number):
    expected = uninterrupted(scan)
    with started(*RUN, under=mpirun(3), env=MPI | TINY_TILES) as launcher:
        wait_for_journal(launcher, 30000)
        os.kill(process_of_rank(launcher, rank), number)
        assert launcher.wait(60) != 0
        assert number == signal.SIGKILL or "--resume" in launcher.stderr.read()
    assert JOURNAL.exists()
    assert "from the journal" in floqscan(*RUN, "--resume", under=mpirun(2), env=MPI).stdout
    assert_finished_as(expected)


def only_on_rank(rank, settings):
    """A launcher that gives one rank more variables."""
    words = " ".join(f"{name}={value}" for name, value in settings.items())
    return ["sh", "-c", f'[ $OMPI_COMM_WORLD_RANK = {rank} ] && export {words}; exec "$@"', "sh"]


@pytest.mark.parametrize("rank", [0, 1])
@pytest.mark.parametrize(
    "settings",
    [sabotage(FAIL_QUEUE=0, FAIL_AFTER=6), {"OCL_ICD_VENDORS": "/nonexistent"}],
    ids=["fails", "absent"],
)
def test_a_rank_without_a_working_device_leaves_its_work_to_the_other(rank, settings):
    expected = uninterrupted(GRID)
    assert (
        "warning" in floqscan(*RUN, under=mpirun(2) + only_on_rank(rank, settings), env=MPI).stderr
    )
    assert_finished_as(expected)


def test_ranks_end_together_when_there_is_nothing_to_do_or_no_way_to():
    uninterrupted(GRID)
    broken = [*mpirun(2), "env", "OCL_ICD_VENDORS=/nonexistent"]
    assert "no OpenCL device" in floqscan(*RUN, under=broken, env=MPI, status=1).stderr
    floqscan(*RUN)
    assert floqscan(*RUN, under=mpirun(2), env=MPI, status=2).stderr.count("exists") == 1
    assert "nothing is left" in floqscan(*RUN, "--resume", under=mpirun(2), env=MPI).stdout


def test_ranks_with_files_of_their_own_work_alone():
    expected = uninterrupted(GRID)
    own_file = ["sh", "-c", 'exec "$@" -o own-$OMPI_COMM_WORLD_RANK.h5', "sh"]
    floqscan(*RUN, under=mpirun(2) + own_file, env=MPI)
    assert contents("own-0.h5") == contents("own-1.h5") == expected
    two_files = ["sh", "-c", 'exec "$@" -o half-$((OMPI_COMM_WORLD_RANK / 2)).h5', "sh"]
    assert "must all write" in floqscan(*RUN, under=mpirun(3) + two_files, env=MPI, status=2).stderr
    own_value = ["sh", "-c", 'exec "$@" --set b=9$OMPI_COMM_WORLD_RANK', "sh"]
    assert (
        "different models or scans"
        in floqscan(*RUN, under=mpirun(2) + own_value, env=MPI, status=2).stderr
    )


def test_ranks_on_one_machine_share_out_its_devices():
    uninterrupted(GRID)
    done = floqscan(*RUN, under=mpirun(2), env=MPI | {"POCL_DEVICES": "pthread basic"})
    assert "pthread" in done.stdout
    assert "basic" in done.stdout
