"""The threshold quantities of random models, against the oracle."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import random_models
from oracle_model import Model
from oracle_threshold import Threshold
from program import Scan

AXES = {"k": [0.45, 1.6], "t0": [1.37]}  # on both sides of the threshold


def check(scan, index, expected):
    """NaN stands for a quantity that does not exist."""
    for output, value in expected.items():
        assert scan.status[output][index] == ("undefined" if np.isnan(value) else "ok"), output
        floor = 1e-7 if output.startswith("growth_rate") else 0
        assert_allclose(scan.raw[output][index], value, rtol=1e-7, atol=floor, err_msg=output)


def check_multipliers(scan, index, oracle):
    found, expected = scan["multipliers"][index], oracle.multipliers()
    log_abs = scan.log_abs["multipliers"][index]
    # The oracle's small multipliers are noise; Liouville's formula speaks for those.
    for value in expected[abs(expected) > 1e-4 * abs(expected[0])]:
        assert min(abs(found - value)) <= 1e-6 * abs(value)
    assert sum(log_abs) == pytest.approx(oracle.log_determinant(), abs=1e-6)
    assert_allclose(np.exp(log_abs), abs(found), rtol=1e-12)
    assert all(np.diff(log_abs) <= 1e-12)


@pytest.mark.parametrize(
    ("family", "seed"),
    [
        (random_models.staged, 1),
        (random_models.staged, 2),
        (random_models.staged_equations, 3),
        (random_models.overridden, 4),
        (random_models.births_and_waning, 5),
        (random_models.mosquitoes, 6),
    ],
)
def test_periodic_model(family, seed):
    model = family(seed)
    first, last = model["infected"][0], model["infected"][-1]
    queries = {
        "R0": Threshold.R0,
        "R0_averaged": Threshold.R0_averaged,
        "growth_rate": Threshold.growth_rate,
        "floquet_multiplier": Threshold.floquet_multiplier,
        f"type_R({first})": lambda oracle: oracle.type_R(first),
        f"reproductive_value({last})": lambda oracle: oracle.reproductive_value(last),
    }
    scan = Scan(model, [*queries, "multipliers"], AXES)
    for index, point in scan.points():
        oracle = Threshold(Model(model, point))
        check(scan, index, {output: query(oracle) for output, query in queries.items()})
        check_multipliers(scan, index, oracle)


def test_constant_model():
    model = random_models.staged_constant(7)
    last = model["infected"][-1]
    value = f"reproductive_value({last})"
    absent = dict.fromkeys(["floquet_multiplier", f"type_R({last})"], np.nan)
    scan = Scan(model, ["R0", "R0_averaged", "growth_rate", value, "multipliers", *absent], AXES)
    assert set(scan.status["multipliers"].flat) == {"undefined"}
    for index, point in scan.points():
        oracle = Threshold(Model(model, point))
        check(scan, index, dict.fromkeys(["R0", "R0_averaged"], oracle.R0_averaged()) | absent)
        check(scan, index, {"growth_rate": oracle.growth_rate()})
        check(scan, index, {value: oracle.reproductive_value(last)})


def test_two_strains():
    model = random_models.two_strains(8)
    outputs = ["R0", "R0(infected=I2)", "growth_rate(infected=I2)", "type_R(E1)", "type_R(E1, I2)"]
    scan = Scan(model, outputs, AXES)
    for index, point in scan.points():
        both, second = (Threshold(Model(model, point), only) for only in (None, ["I2"]))
        expected = [both.R0(), second.R0(), second.growth_rate(), both.type_R("E1"), both.R0()]
        check(scan, index, dict(zip(outputs, expected, strict=True)))
    # At the higher contact rate the second strain sustains itself.
    assert list(scan.status["type_R(E1)"].flat) == ["ok", "undefined"]


@pytest.mark.parametrize("seed", [9, 10])
def test_system_without_infected_states(seed):
    model = random_models.linear_system(seed)
    scan = Scan(model, ["growth_rate", "multipliers"], {"k": [0, 0.7, 2, 5]})
    for index, point in scan.points():
        oracle = Threshold(Model(model, point))
        check(scan, index, {"growth_rate": oracle.growth_rate()})
        check_multipliers(scan, index, oracle)
