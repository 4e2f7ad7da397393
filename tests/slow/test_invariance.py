"""No result depends on units, on the lane width, or on the other points of a scan."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import random_models
from oracle_groups import Groups
from program import Scan, values

OUTPUTS = ["R0", "growth_rate", "reproductive_value(E)", "final_size", "peak(I)", "peak_time(I)"]
# Easy, hard and invalid points side by side, in a number that fills no whole lane.
AXES = {"a": [30, 101, 150, 900, -1], "e": [0, 0.6, 1], "t0": [0.1, 0.3, 0.8]}


@pytest.mark.parametrize("unit", [1e-6, 365, 365 * 86400])
def test_unit_of_time(unit):
    def in_unit(k):
        return {"a": 150 / k, "b": 100 / k, "c": 90 / k, "T": k, "t0": 0.3 * k, "e": 1}

    expected = values("seir-seasonal", OUTPUTS, in_unit(1)) * np.array([1, 1 / unit, 1, 1, 1, unit])
    assert_allclose(values("seir-seasonal", OUTPUTS, in_unit(unit)), expected, rtol=1e-7)


@pytest.mark.parametrize("unit", [1e-6, 86400])
def test_unit_of_time_without_a_period(unit):
    outputs = ["R0", "growth_rate", "final_size", "peak_time(I)"]
    expected = values("seir", outputs) * np.array([1, 1 / unit, 1, unit])
    rates = {"a": 0.5 / unit, "b": 0.25 / unit, "c": 1 / 3 / unit}
    assert_allclose(values("seir", outputs, rates), expected, rtol=1e-7)


@pytest.mark.parametrize("scale", [1e-12, 1e-4, 1e9])
def test_counts_against_fractions(scale):
    outputs = ["R0", "final_size(S1)", "peak(I2)", "peak_time(I2)"]
    expected = values("sir-sir-vector", outputs) * np.array([1, scale, scale, 1])
    sizes = {"N1": 1e4 * scale, "N2": 2e4 * scale, "I10": scale}
    assert_allclose(values("sir-sir-vector", outputs, sizes), expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("model", "outputs", "axes"),
    [
        ("seir-seasonal", OUTPUTS, AXES),
        ("sir-seasonal", ["final_size"], {"t0": "0:1:37", "e": "0:1:11"}),
        (random_models.mosquitoes(6), ["R0", "at(V, 2)"], {"k": "0.3:3:11"}),
        (
            Groups.random(1, 22, "ring").model(),
            ["R0", "growth_rate", "abs(multipliers[2])", "final_size", "survival(I[1])"],
            {"e": "0:1.4:11"},
        ),
    ],
    ids=["seir", "sir", "mosquitoes", "groups"],
)
def test_lane_widths_agree(model, outputs, axes):
    one, eight = (Scan(model, outputs, axes, env={"FLOQSCAN_LANES": n}) for n in ("1", "8"))
    for output in outputs:
        assert "ok" in one.status[output]
        assert_array_equal(one.status[output], eight.status[output], output)
        assert_allclose(one.raw[output], eight.raw[output], rtol=2e-8, err_msg=output)


def test_a_point_ignores_its_neighbours():
    grid = Scan("seir-seasonal", OUTPUTS, AXES)
    mirrored = Scan("seir-seasonal", OUTPUTS, {name: axis[::-1] for name, axis in AXES.items()})
    for output in OUTPUTS:
        assert_array_equal(grid.raw[output], np.flip(mirrored.raw[output]), output)
    for index, point in list(grid.points())[:36:7]:
        inside = [grid.raw[output][index] for output in OUTPUTS]
        assert_allclose(values("seir-seasonal", OUTPUTS, point), inside, rtol=1e-14)


@pytest.mark.parametrize(
    ("model", "output", "axes"),
    [
        # A lane skips a season that is switched off, unless a neighbour has it on.
        ("sir-seasonal", "final_size", {"e": [0, 0.3, 0.9], "eb": [0] * 18 + [0.4, 0, 0, 1e-9]}),
        # Some lanes carry a vector, and others still need the matrix.
        ("seir-seasonal", "R0(method=floquet)", {"T": "0.01:3:23:log", "e": [0, 0.9]}),
    ],
)
def test_short_cuts_ignore_the_neighbours(model, output, axes):
    together = Scan(model, [output], axes)[output]
    assert_array_equal(together, Scan(model, [output], axes, env={"FLOQSCAN_TILE": "1"})[output])
