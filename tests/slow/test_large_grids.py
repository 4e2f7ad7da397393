"""Fig. 13.4 at a million points and at ten million, and a resonance map at a million."""

from pathlib import Path

import numpy as np
import pytest

from oracle_groups import Groups
from oracle_stages import Renewal, growth_bracket
from program import ROOT, Scan, floqscan, write_model


def test_every_point_is_ok_and_above_the_bound():
    scan = Scan("sir-seasonal", ["final_size"], {"t0": "0:1:1024", "e": "0:1:1024"})
    size = scan["final_size"]
    assert size.min() >= 1 - 1 / 1.5  # stopping in a trough would break this
    assert size.max() == pytest.approx(0.94, abs=0.005)
    assert size[:, 0] == pytest.approx(0.5829230925, rel=1e-8)
    assert size[0] == pytest.approx(size[-1], rel=1e-7)


def peak_megabytes(side, *words, source=ROOT / "scans" / "final-size.yaml", first="t0=0:1"):
    axes = ["--vary", f"{first}:{side}", "--vary", f"e=0:1:{side}", *words]
    # GNU time starts the program from a small process; a child of pytest would inherit its peak.
    time = ["time", "--format=%M", "--output=peak.txt"]
    floqscan("run", source, *axes, "-o", "peak.h5", under=time)
    Path("peak.h5").unlink()
    return int(Path("peak.txt").read_text()) * 1024 / 1e6


def test_memory_does_not_grow_with_the_grid():
    compiling, million, ten_million = (peak_megabytes(side) for side in (100, 1000, 3163))
    assert max(compiling, million, ten_million) < 500
    assert ten_million < million + 9  # less than a byte for each further point


def test_memory_of_a_large_model_follows_the_tile():
    # Both grids fill a tile and the audit's sample, and hold points that are equally hard.
    model = write_model(Groups.random(1, 4, "dense").model())
    compiling, few, many = (
        peak_megabytes(side, "--compute", "R0", source=model, first="c[1]=0.5:0.6")
        for side in (2, 400, 800)
    )
    assert max(compiling, few, many) < 500
    assert many < few + 9  # each further point's vector alone would add 30 MB


def test_the_resonance_map_has_no_wrong_root():
    scan = Scan("seir-fixed-latency", ["growth_rate"], {"L": "0:3:1024", "e": "0:1:1024"})
    rate, L, e = scan["growth_rate"], scan.grid("L"), scan.grid("e")
    low, high = growth_bracket(4.2, 3.5, L, e)
    assert np.all((low - 1e-8 <= rate) & (rate <= high + 1e-8))
    # The other roots on the ridges lie 0.1 or more below, so one speck would stand far out.
    for axis in (0, 1):
        assert abs(np.diff(rate, 4, axis)).max() < 1e-3
    for k in map(tuple, np.random.default_rng(3).integers(1024, size=(200, 2))):
        oracle = Renewal(lambda z, k=k: 4.2 * np.exp(-z * L[k]) / (z + 3.5), e[k], modes=12)
        assert rate[k] == pytest.approx(oracle.growth_rate(-3, 6), rel=1e-8, abs=2e-9), k
