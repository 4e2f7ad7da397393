"""Shards, and merging them."""

import shutil
from pathlib import Path

import pytest

from program import DATA, floqscan, write_model
from runs import GRID, SCANS, assert_finished_as, fail_part_way, uninterrupted

VECTORS = {
    "model": "seir-seasonal",
    "axes": {"e": [0, 0.5, 2], "c": [9, 90, 900]},
    "outputs": ["multipliers"],
}
DRAWS = {"model": "seir-seasonal", "points": "draws.csv", "outputs": ["R0"]}


def write_draws(last=0.5):
    Path("draws.csv").write_text(
        "a,e\n" + "".join(f"{120 + i},0.25\n" for i in range(300)) + f"99,{last}\n"
    )


def run_shards(count, *flags):
    for index in range(count):
        floqscan("run", "scan.yaml", "--shard", f"{index}/{count}", *flags)
    return [f"scan.shard-{index}-of-{count}.h5" for index in range(count)]


@pytest.mark.parametrize(
    "scan", [*SCANS.values(), VECTORS, DRAWS], ids=[*SCANS, "vectors", "draws"]
)
def test_seven_shards_merge_into_the_same_bits(scan):
    write_draws()
    expected = uninterrupted(scan)
    shards = run_shards(7)
    assert not list(Path().glob("*.png"))
    assert "nothing is left" in floqscan("run", "scan.yaml", "--shard", "3/7", "--resume").stdout
    assert "shard: 3/7" in floqscan("info", shards[3]).stdout
    Path("draws.csv").unlink()
    floqscan("merge", *reversed(shards), "-o", "out.h5")
    assert list(Path().glob("out_*.png"))
    floqscan("run", "out.h5", "-o", "again.h5", "--no-plot")
    rows = [row for shard in shards for row in floqscan("export", shard).stdout.splitlines()[1:]]
    rows.sort(key=lambda row: int(row.split(",")[0]))
    whole = floqscan("export", "again.h5").stdout.splitlines()[1:]
    assert [row.split(",", 1)[1] if "axes" in scan else row for row in rows] == whole
    assert_finished_as(expected)


def test_a_shard_resumes():
    expected = uninterrupted(GRID)
    first, _ = run_shards(2)
    fail_part_way("--shard", "1/2")
    assert "from the journal" in floqscan("run", "out.h5.journal").stdout
    assert not list(Path().glob("*.png"))
    Path("out.h5").rename("second.h5")
    floqscan("merge", first, "second.h5", "-o", "out.h5", "--no-plot")
    assert_finished_as(expected)


def test_merge_refuses_missing_repeated_and_foreign_shards():
    write_draws()
    write_model(DRAWS, "scan.yaml")
    shards = run_shards(3)
    others = {
        "whole": [],
        "quarter": ["--shard", "2/4"],
        "changed": ["--shard", "2/3", "--set", "b=9"],
    }
    for name, flags in others.items():
        floqscan("run", "scan.yaml", *flags, "-o", f"{name}.h5", "--no-plot")
    write_draws(last=0.6)
    floqscan("run", "scan.yaml", "--shard", "2/3", "-o", "redrawn.h5")
    shutil.copy(shards[0], "copy.h5")
    for extra, words in (
        ([], "missing: 2/3"),
        ([shards[2], "copy.h5"], "0/3 is repeated"),
        (["whole.h5"], "not a shard"),
        (["quarter.h5"], "one of 4 shards"),
        (["changed.h5"], "the scan differs"),
        (["redrawn.h5"], "list of points differs"),
        (["absent.h5"], "cannot read absent.h5"),
    ):
        assert words in floqscan("merge", *shards[:2], *extra, "-o", "out.h5", status=2).stderr
    assert "exists" in floqscan("merge", *shards, "-o", "whole.h5", status=2).stderr
    assert (
        "one of the shards"
        in floqscan("merge", *shards, "-o", shards[0], "--force", status=2).stderr
    )
    assert not list(Path().glob("out*"))


@pytest.mark.parametrize(
    ("shard", "words"),
    [("3/3", "count from 0"), ("1", "as I/N"), ("0/0", "from 1 to"), ("0/10", "too few")],
)
def test_a_bad_shard_is_refused(shard, words):
    assert words in floqscan("run", write_model(VECTORS), "--shard", shard, status=2).stderr


def test_shards_of_every_format_merge():
    floqscan("merge", *(DATA / "results" / "shards").glob("*.h5"), "-o", "out.h5", "--no-plot")
    assert floqscan("export", "out.h5").stdout == (
        DATA / "results" / "shards" / "merged.csv"
    ).read_text(encoding="utf-8")
