"""Models in discrete time, against products of matrices."""

from functools import reduce

import numpy as np
import pytest

from program import Scan, evaluate, floqscan, read_model, values, write_model
from small_models import close

STAYING = np.array([[0.5, 0], [0.5, 0.6]])


def births(t, a, period):
    return np.array([[0, a * (1 + 0.8 * np.cos(2 * np.pi * t / period))], [0, 0]])


def product(a, period, dates, divisor=1):
    return reduce(lambda m, t: (births(t, a, period) / divisor + STAYING) @ m, dates, np.eye(2))


def test_the_threshold_quantities():
    outputs = ["R0", "R0_averaged", "growth_rate", "multipliers", "reproductive_value(I)"]
    scan = Scan(
        "matrix-periodic-ei", outputs, {"a": [0.1, 0.6, 7], "T": [2, 12, 365], "t0": [0, -5]}
    )
    for index, point in scan.points():
        a, period = point["a"], int(point["T"])
        dates = range(period)
        multipliers, vectors = np.linalg.eig(product(a, period, dates).T)
        leading = multipliers.argmax()
        growth = np.log(multipliers[leading]) / period
        lead = range(int(point["t0"]), 0)
        worth = vectors[:, leading] / vectors[:, leading].sum() @ product(a, period, lead)
        assert scan["growth_rate"][index] == close(growth)
        assert scan["reproductive_value(I)"][index] == close(worth[1] * np.exp(-growth * len(lead)))
        critical = product(a, period, dates, scan["R0"][index])
        assert max(np.linalg.eigvals(critical)) == close(1, 1e-6)
        steps = [abs(np.linalg.det(births(t, a, period) + STAYING)) for t in dates]
        log_determinant = np.log(steps).sum() if min(steps) > 1e-14 else -np.inf
        assert scan.log_abs["multipliers"][index].sum() == pytest.approx(log_determinant, abs=1e-6)
    assert scan["R0_averaged"] == close(scan.grid("a") / 0.4)


def test_poisson_extinction_by_date_and_horizon():
    scan = Scan("matrix-periodic-ei", ["extinction", "extinction(horizon=17)"], {"t0": [0, 5, 30]})
    for output, horizon in ("extinction", 3000), ("extinction(horizon=17)", 17):
        for start, found in zip([0, 5, 30], scan[output], strict=True):
            y = np.ones(2)
            for t in reversed(range(start, start + horizon)):
                y = 1 - np.exp(-y @ births(t, 0.6, 12)) * (1 - y @ STAYING)
            assert found == close(1 - y[1])


def test_a_trajectory_and_its_peak():
    path = np.array([product(0.6, 12, range(t)) @ [0, 1] for t in range(21)])
    rows = floqscan("simulate", "matrix-periodic-ei", "--until", 20).stdout.split()[1:]
    assert np.loadtxt(rows, delimiter=",") == close(np.column_stack([range(21), path]))
    outputs = ["at(I, 7)", "peak(I, until=20)", "peak_time(I, until=20)", "integral(I, 2, 9)"]
    expected = [path[7, 1], path[:, 1].max(), path[:, 1].argmax(), path[2:9, 1].sum()]
    assert values("matrix-periodic-ei", outputs) == close(expected)


def test_the_final_size_of_a_reed_frost_epidemic():
    model = {
        "time": "discrete",
        "states": {"S": 0.999, "I": 0.001},
        "infected": ["I"],
        "equations": {"S": "S*exp(-2*I)", "I": "-S*expm1(-2*I)"},
        "new_infections": {"I": "-S*expm1(-2*I)"},
        "disease_free": {"S": 1},
    }
    r0, size = values(model, ["R0", "final_size"])
    assert r0 == close(2)
    assert 1 - size == close(0.999 * np.exp(-2 * size))


def test_stages_that_take_turns():
    setting = {"K11": 0, "K22": 0, "K12": 8, "K21": 0.5}
    outputs = ["R0", "type_R(I1)", "reproductive_value(I2)", "sensitivity(I1, I2)"]
    assert values("next-generation-matrix", outputs, setting) == close([2, 4, 0.8, 0.125])


def test_a_date_is_exact_in_a_quotient():
    model = {"time": "discrete", "states": {"x": 0}, "equations": {"x": "x + floor(t/49)"}}
    assert values(model, ["at(x, 50)"]) == [1]


def test_a_season_in_which_nobody_infects():
    model = read_model("matrix-periodic-ei") | {"period": 2}
    model["define"]["infections"] = "if(mod(t, 2) == 0, a, 0)*I"
    model["equations"]["I"] = "if(mod(t, 2) == 0, E, 0)"
    assert values(model, ["R0"], {"c": 1}) == [0]


@pytest.mark.parametrize(
    ("setting", "output"),
    [({"T": 2.5}, "R0"), ({"t0": 0.5}, "R0"), ({}, "at(I, 2.5)"), ({}, "survival(I, horizon=0.5)")],
)
def test_dates_are_whole(setting, output):
    assert evaluate("matrix-periodic-ei", [output], setting)[output]["status"] == "invalid"


def test_more_than_all_cannot_survive_a_step():
    found = evaluate("poisson-two-season", ["extinction"], {"B0": 1.2})
    assert found["extinction"]["status"] == "invalid"


def test_check_shows_the_next_values():
    text = floqscan("check", write_model(read_model("matrix-periodic-ei"))).stdout
    assert "I(t + 1) = c*E + (1 - b)*I" in text
    assert "B[I, E] = c" in text
