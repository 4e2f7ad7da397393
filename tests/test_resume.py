"""Nothing that was computed is lost, and going on gives the same bits."""

import re
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest
import xarray

from program import DATA, floqscan, read_model, started, write_model
from runs import (
    GRID,
    JOURNAL,
    RUN,
    SCANS,
    SMALL_TILES,
    TINY_TILES,
    TWO_DEVICES,
    assert_finished_as,
    contents,
    fail_part_way,
    sabotage,
    uninterrupted,
    wait_for_journal,
)

each_scan = pytest.mark.parametrize("scan", SCANS.values(), ids=SCANS)


def kept_points(done):
    return int(re.search(r"(\d+) of them from the journal", done.stdout)[1])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_loses_nothing(number):
    expected = uninterrupted(GRID)
    with started(*RUN, env=TINY_TILES) as process:
        wait_for_journal(process, 100000)
        process.send_signal(number)
        process.wait(60)
        assert number == signal.SIGKILL or "--resume" in process.stderr.read()
    assert kept_points(floqscan(*RUN, "--resume")) > 3000
    assert_finished_as(expected)


@each_scan
def test_a_torn_or_damaged_journal_is_resumed(scan):
    expected = uninterrupted(scan)
    assert "--resume" in fail_part_way().stderr
    whole = JOURNAL.read_bytes()
    middle = len(whole) // 2
    damaged = whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]
    for text in (
        b"",
        whole[:9],
        whole[:300],
        bytes(4096),
        whole[:middle],
        whole[:-1],
        damaged,
        whole + b"x" * 99,
    ):
        JOURNAL.write_bytes(text)
        done = floqscan(*RUN, "--resume")
        assert len(text) < middle or kept_points(done) > 0
        assert_finished_as(expected)


@each_scan
def test_a_full_disk_is_resumed(scan):
    expected = uninterrupted(scan)
    floqscan(*RUN)
    needed = Path("out.h5").stat().st_size + 18 * 40000
    Path("out.h5").unlink()
    for room in (10, 5000, needed // 3, needed - 20000):
        failed = floqscan(*RUN, env=sabotage(DISK_BYTES=room) | SMALL_TILES, status=1)
        assert "No space left" in failed.stderr
        done = floqscan(*RUN, "--resume")
        assert room < 10000 or kept_points(done) > 0
        assert_finished_as(expected)


def test_resume_refuses_what_has_changed():
    model = read_model("seir-seasonal")
    expected = uninterrupted(GRID | {"model": write_model(model)})
    fail_part_way()
    kept = JOURNAL.read_bytes()
    for flags, words in (
        (["--set", "b=99"], "the scan"),
        (["--tol", "1e-6"], "the scan"),
        (["--precision", "single"], "the precision"),
        (["--shard", "0/2"], "the shard"),
    ):
        assert f"{words} has changed" in floqscan(*RUN, *flags, "--resume", status=2).stderr
    write_model(model | {"define": {"contact": "a*(1 + e*sin(2*pi*t/T))"}})
    assert "the model has changed" in floqscan(*RUN, "--resume", "--force", status=2).stderr
    assert JOURNAL.read_bytes() == kept
    assert kept_points(floqscan("run", JOURNAL, "--no-plot")) > 0
    assert_finished_as(expected)


def test_resume_refuses_changed_draws():
    Path("draws.csv").write_text("a\n" + "".join(f"{120 + i / 1000}\n" for i in range(30000)))
    expected = uninterrupted(
        {"model": "seir-seasonal", "points": "draws.csv", "outputs": ["final_size"]}
    )
    fail_part_way()
    Path("draws.csv").write_text(Path("draws.csv").read_text().replace("120.5\n", "121\n"))
    assert "list of points has changed" in floqscan(*RUN, "--resume", status=2).stderr
    floqscan("run", JOURNAL, "--no-plot")
    assert_finished_as(expected)


def test_a_plain_run_goes_on_or_sets_the_journal_aside():
    expected = uninterrupted(GRID)
    fail_part_way()
    assert kept_points(floqscan(*RUN)) > 0
    assert_finished_as(expected)
    fail_part_way()
    assert "journal" not in floqscan(*RUN, "--force").stdout
    assert_finished_as(expected)
    fail_part_way()
    assert "out.stopped-1.h5.journal" in floqscan(*RUN, "--set", "t0=0").stderr
    assert kept_points(floqscan("run", "out.stopped-1.h5.journal", "--no-plot")) > 0
    assert contents("out.stopped-1.h5") == expected


def test_resume_accepts_a_fresh_start_and_a_finished_run_but_no_other_file():
    write_model(GRID, "scan.yaml")
    floqscan(*RUN, "--resume")
    assert "nothing is left to do" in floqscan(*RUN, "--resume").stdout
    assert "exists" in floqscan(*RUN, "--resume", "--set", "b=99", status=2).stderr
    JOURNAL.write_text("my notes")
    Path("out.h5").unlink()
    assert "not a journal" in floqscan(*RUN, "--resume", status=2).stderr
    assert JOURNAL.read_text() == "my notes"


def test_a_forced_run_resumes_over_the_older_result():
    expected = uninterrupted(GRID)
    floqscan(*RUN, "--set", "t0=0")
    fail_part_way("--force")
    assert "older result" in floqscan("info", "out.h5").stderr
    assert "--resume --force" in floqscan(*RUN, "--resume", status=2).stderr
    assert "takes no -o" in floqscan("run", JOURNAL, "-o", "other.h5", status=2).stderr
    assert kept_points(floqscan("run", JOURNAL, "--force", "--no-plot")) > 0
    assert_finished_as(expected)


def test_a_reader_keeps_its_run_when_another_starts_over():
    write_model(GRID | {"outputs": {f"x{i}": f"final_size + {i}" for i in range(9)}}, "scan.yaml")
    fail_part_way()
    expected = floqscan("export", "out.h5").stdout
    with started("export", "out.h5") as reader:
        first = reader.stdout.readline()
        fail_part_way("--force", "--set", "b=90")
        assert first + reader.stdout.read() == expected


@each_scan
def test_a_stopped_run_can_be_read(scan):
    write_model(scan, "scan.yaml")
    floqscan("run", "scan.yaml", "-o", "whole.h5", "--no-plot")
    fail_part_way()
    report = floqscan("info", "out.h5").stdout
    done = int(re.search(r"unfinished: (\d+) of .* it is stopped", report)[1])
    rows, whole = (floqscan("export", name).stdout.splitlines() for name in ("out.h5", "whole.h5"))
    finished = [row for row in rows[1:] if "not_computed" not in row]
    assert len(rows) == len(whole)
    assert len(finished) == done > 0
    assert set(finished) <= set(whole)
    assert "study" not in scan or "  a  " in report.split("sensitivity")[1]
    floqscan("plot", "out.h5", "R0")
    assert Path("out_R0.png").exists()


def test_a_second_run_is_refused_and_info_sees_the_first():
    expected = uninterrupted(GRID)
    with started(*RUN, env=TINY_TILES) as process:
        wait_for_journal(process, 20000)
        process.send_signal(signal.SIGSTOP)
        for flags in ([], ["--force"], ["--resume"]):
            assert "another run is writing" in floqscan(*RUN, *flags, status=2).stderr
        assert "it is running" in floqscan("info", "out.h5").stdout
        process.send_signal(signal.SIGCONT)
        assert process.wait(60) == 0
    assert_finished_as(expected)


def test_two_runs_without_locks_do_not_mix():
    expected = uninterrupted(GRID)
    env = sabotage(NO_LOCKS=1) | SMALL_TILES
    with started(*RUN, "--force", "--set", "b=90", env=env | TINY_TILES) as other:
        wait_for_journal(other, 50000)
        other.send_signal(signal.SIGSTOP)
        floqscan(*RUN, "--force", env=env | {"FAIL_QUEUE": "0", "FAIL_AFTER": "60"}, status=1)
        other.send_signal(signal.SIGCONT)
        assert other.wait(60) == 0 or not Path("out.h5").exists()
    floqscan(*RUN, "--force", "--resume", env=env)
    assert_finished_as(expected)


@pytest.mark.parametrize(
    "path", sorted((DATA / "results").glob("*.journal")), ids=lambda path: path.stem
)
def test_every_journal_format_is_read_whole(path):
    shutil.copy(path, JOURNAL)
    assert floqscan("export", "out.h5").stdout == path.with_suffix(".csv").read_text(
        encoding="utf-8"
    )
    assert kept_points(floqscan("run", JOURNAL, "--no-plot")) == 12
    floqscan("run", "out.h5", "-o", "again.h5", "--no-plot")
    resumed, again = (
        xarray.load_dataset(name, engine="h5netcdf") for name in ("out.h5", "again.h5")
    )
    np.testing.assert_allclose(resumed.R0, again.R0, rtol=1e-7)


@each_scan
def test_two_devices_share_the_work(scan):
    expected = uninterrupted(scan)
    done = floqscan(*RUN, "--device", "all", env=TWO_DEVICES | SMALL_TILES)
    assert re.search(r"shared out: \d+, \d+\n", done.stdout)
    assert_finished_as(expected)


@pytest.mark.parametrize("queue", [1, 2])
@pytest.mark.parametrize("launches", [0, 10])
def test_a_failed_device_leaves_its_tiles_to_the_other(queue, launches):
    expected = uninterrupted(GRID)
    env = TWO_DEVICES | SMALL_TILES | sabotage(FAIL_QUEUE=queue, FAIL_AFTER=launches)
    assert "take over" in floqscan(*RUN, "--device", "all", env=env).stderr
    assert_finished_as(expected)


def test_a_device_with_wrong_answers_is_not_used(tmp_path):
    expected = uninterrupted(GRID | {"outputs": ["final_size"]})
    env = TWO_DEVICES | sabotage(WRONG_QUEUE=1, FLOQSCAN_CACHE=tmp_path / "cache")
    assert "known-answer test" in floqscan("eval", "sir", env=env, status=1).stderr
    assert "known-answer test" in floqscan(*RUN, "--device", "all", env=env).stderr
    assert_finished_as(expected)
