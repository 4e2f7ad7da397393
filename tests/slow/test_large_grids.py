"""Fig. 13.4 at a million points and at ten million."""

from pathlib import Path

import pytest

from program import ROOT, Scan, floqscan


def test_every_point_is_ok_and_above_the_bound():
    scan = Scan("sir-seasonal", ["final_size"], {"t0": "0:1:1024", "e": "0:1:1024"})
    size = scan["final_size"]
    assert size.min() >= 1 - 1 / 1.5  # stopping in a trough would break this
    assert size.max() == pytest.approx(0.94, abs=0.005)
    assert size[:, 0] == pytest.approx(0.5829230925, rel=1e-8)
    assert size[0] == pytest.approx(size[-1], rel=1e-7)


def peak_megabytes(side):
    axes = ["--vary", f"t0=0:1:{side}", "--vary", f"e=0:1:{side}"]
    # GNU time starts the program from a small process; a child of pytest would inherit its peak.
    time = ["time", "--format=%M", "--output=peak.txt"]
    floqscan("run", ROOT / "scans" / "final-size.yaml", *axes, "--force", under=time)
    Path("final-size.h5").unlink()
    return int(Path("peak.txt").read_text()) * 1024 / 1e6


def test_memory_does_not_grow_with_the_grid():
    compiling, million, ten_million = (peak_megabytes(side) for side in (100, 1000, 3163))
    assert max(compiling, million, ten_million) < 500
    assert ten_million < million + 9  # less than a byte for each further point
