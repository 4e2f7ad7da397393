"""Extinction in a finite population."""

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.special import gammaln, logsumexp

from oracle_chance import generator, random_paths
from program import Scan, evaluate, floqscan, read_model, values, write_model
from small_models import close, seir, sir

pytestmark = pytest.mark.slow


def test_random_paths_last_as_long_as_predicted():
    def rates(t, counts):
        return [
            20 * (1 + 0.5 * np.cos(2 * np.pi * t)) * counts[0] * (1 - counts[0] / 8),
            5 * counts[0],
        ]

    _, times = random_paths(
        rates,
        [[1], [-1]],
        [2],
        0.3,
        lambda n: n[0] == 0,
        lambda n: n[0] * (35 - 30 * n[0] / 8),
        20000,
        seed=1,
    )
    (expected,) = values("sis-stochastic-periodic", ["lifetime"], {"N": 8, "n0": 2, "t0": 0.3})
    assert times.mean() == pytest.approx(expected, abs=3 * times.std() / np.sqrt(len(times)))


def test_without_seasons_both_methods_have_the_closed_form():
    axes = {"N": [1, 2, 49, 1000], "a": [2, 30]}
    outputs = ["log_mean_extinction_time", "log_extinction_rate"]
    stepped = Scan("sis-stochastic-periodic", outputs, axes, {"eps": 0})
    steady = Scan("sis-stochastic", outputs, axes)
    for index, point in steady.points():
        size, k = point["N"], np.arange(1, point["N"] + 1)
        terms = (k - 1) * np.log(point["a"] / 5 / size) + gammaln(size) - gammaln(size - k + 1)
        expected = pytest.approx(logsumexp(terms - np.log(5 * k)), abs=1e-8)
        assert steady[outputs[0]][index] == expected
        assert stepped[outputs[0]][index] == expected
    assert stepped[outputs[1]] == pytest.approx(steady[outputs[1]], abs=1e-8)


def test_a_school_year_against_matrix_exponentials():
    model = read_model("sis-stochastic-periodic")
    model["flows"][0] = {"S -> I": "if(mod(t, 1) < 0.7, a, 0)*S*I/N"}
    n = np.arange(1, 13)
    term, holiday = (generator(a * n * (1 - n / 12), 5 * n) for a in (20, 0))
    year = expm(0.3 * holiday) @ expm(0.7 * term)
    multipliers, laws = np.linalg.eig(year)
    law = laws[:, multipliers.argmax()].real
    dwell = np.linalg.solve(term, expm(0.7 * term) - np.eye(12))
    dwell += np.linalg.solve(holiday, expm(0.3 * holiday) - np.eye(12)) @ expm(0.7 * term)
    expected = {
        "extinction_rate": -np.log(multipliers.max().real),
        "mean_extinction_time": (dwell @ np.linalg.inv(np.eye(12) - year))[:, 2].sum(),
        "quasi_stationary(S)": (12 - n) @ law / law.sum(),
        "extinction(method=master, horizon=2)": 1 - (year @ year)[:, 2].sum(),
        "survival(I, method=master, horizon=0.5)": expm(0.5 * term)[:, 0].sum(),
        "extinction(method=master, horizon=0)": 0,
    }
    assert values(model, list(expected), {"N": 12, "n0": 3}) == close(list(expected.values()))


def test_a_chain_without_a_top():
    model = {
        "parameters": {"a": 1, "c": 0},
        "states": {"I": 1},
        "infected": ["I"],
        "flows": [{"-> I": "a*I"}, {"I ->": "(2 + c*I)*I"}],
    }
    scan = Scan(model, ["extinction_rate"], {"a": [1, 3], "c": [0, 0.1]})
    n = np.arange(1, 150)
    crowded = -np.linalg.eigvals(generator(3 * n, (2 + 0.1 * n) * n)).real.max()
    assert scan.status["extinction_rate"].tolist() == [["ok", "ok"], ["step_limit", "ok"]]
    assert scan.raw["extinction_rate"].diagonal() == close([1, crowded])


@pytest.mark.parametrize(
    ("setting", "status"),
    [
        ({"N": 20.5}, "invalid"),
        ({"n0": 1.5}, "invalid"),
        ({"b": 0}, "undefined"),
        ({"N": 5000}, "ill_conditioned"),
    ],
)
def test_a_time_that_cannot_be_given(setting, status):
    assert evaluate("sis-stochastic", ["lifetime"], setting)["lifetime"]["status"] == status


@pytest.mark.parametrize(
    ("model", "output", "words"),
    [
        (sir("2", {}), "extinction_rate", "S changes"),
        (seir("2", {}), "mean_extinction_time", "2 infected states"),
        (read_model("matrix-two-season"), "extinction_rate", "no flows"),
        (read_model("sis-stochastic"), "extinction(method=master)", "needs horizon="),
    ],
)
def test_another_kind_of_model_is_refused(model, output, words):
    assert words in floqscan("eval", write_model(model), "--compute", output, status=2).stderr
