"""What theory says of final sizes and peaks (Bacaër et al. 2022, chapters 1, 2 and 13)."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import lambertw

from oracle_model import integrate
from program import Scan, evaluate, values


def classical_size(ratio, i, r=0):
    """The root of 1 - r - Z = (1 - i - r)*exp(-ratio*Z)."""
    return 1 - r + lambertw(-ratio * (1 - i - r) * np.exp(-ratio * (1 - r))).real / ratio


@pytest.mark.parametrize(
    ("model", "parameters"),
    [
        ("sir-seasonal", {"e": 0}),
        ("sir-seasonal", {"e": 0.7, "eb": 0.7}),  # only a change of clock
        ("seir-seasonal", {"e": 0}),
    ],
)
def test_classical_final_size(model, parameters):
    axes = {"a": [40, 95, 130, 400], "i": [1e-5, 0.01], "r": [0, 0.3], "t0": [0, 0.37]}
    scan = Scan(model, ["final_size"], axes, parameters)
    expected = classical_size(scan.grid("a") / 100, scan.grid("i"), scan.grid("r"))
    assert_allclose(scan["final_size"], expected, rtol=1e-7)


@pytest.mark.parametrize(("model", "infected"), [("sir", "I"), ("seir", "E + I")])
def test_classical_peak(model, infected):
    peak = f"peak({infected})/N"
    scan = Scan(model, [peak], {"a": "0.26:2.5:9:log"}, {"N": 1e6})
    r0 = scan.axes["a"] / 0.25
    assert_allclose(scan[peak], 1 - (1 + np.log(r0 * (1 - 1e-6))) / r0, rtol=1e-7)


def test_below_threshold_the_peak_is_the_start():
    assert values("sir", ["peak(I)", "peak_time(I)"], {"a": 0.2, "I0": 7}) == pytest.approx([7, 0])


def test_without_cases_nothing_happens():
    assert values("seir-seasonal", ["final_size"], {"i": 0}) == [0]


@pytest.mark.parametrize("model", ["sir-seasonal", "seir-seasonal"])
def test_final_size_bounds(model):
    axes = {"a": [60, 140, 180, 300], "e": "0.1:0.9:5", "t0": "0:0.9:10", "r": [0, 0.2]}
    scan = Scan(model, ["final_size", "R0"], axes)
    size, ratio, e, r = scan["final_size"], scan.grid("a") / 100, scan.grid("e"), scan.grid("r")
    assert np.all(size >= (1 - r) * (1 - 1 / scan["R0"]))
    assert np.all(size >= classical_size(ratio * (1 - e), 1e-4, r) * (1 - 1e-7))
    assert np.all(size <= classical_size(ratio * (1 + e), 1e-4, r) * (1 + 1e-7))


def test_final_size_symmetries_in_the_start():
    axes = {"e": [0.8, -0.8], "t0": [0.13, 0.63, 1.13, -999.87]}
    size = Scan("sir-seasonal", ["final_size"], axes)["final_size"]
    assert_allclose([size[1, 1], size[0, 2], size[0, 3]], size[0, 0], rtol=1e-7)


def test_a_small_outbreak_is_proportional_to_its_seed():
    per_case = "final_size/i"
    scan = Scan("sir-seasonal", [per_case], {"i": [1e-14, 1e-40, 1e-200]}, {"a": 80})
    assert_allclose(scan[per_case], scan[per_case][0], rtol=1e-7)


def test_people_are_conserved():
    outputs = ["at(S + E + I + R, 400)/N", "(final(S) + final_size)/N"]
    assert values("chikungunya-reunion", outputs) == pytest.approx([1, 1], rel=1e-8)


def in_logarithms(a, b, c):
    """S, the logarithm of all infected, and the infectious share of them; c = None is SIR."""

    def slope(t, state):
        s, log_infected, share = state
        contact = a * (1 + np.cos(2 * np.pi * t))
        growth = (contact * s - b) * share
        return [
            -contact * s * share * np.exp(min(log_infected, 0)),
            growth,
            c * (1 - share) - (b + growth) * share if c else 0,
        ]

    start = [1 - 1e-6, np.log(1e-6), 1]
    return integrate(slope, (0.3, 2.3), start, atol=1e-13, max_step=2 / a, dense_output=True).sol


@pytest.mark.parametrize(
    ("model", "rates"),
    [
        ("sir-seasonal", {"a": 4500, "b": 3000}),
        ("seir-seasonal", {"a": 7500, "b": 5000, "c": 5000}),
    ],
)
def test_return_from_below_the_smallest_double(model, rates):
    path = in_logarithms(rates["a"], rates["b"], rates.get("c"))
    _, log_infected, share = path(0.69)
    assert log_infected < np.log(5e-324)
    found = evaluate(
        model, ["final_size", "at(log(I), 0.69)"], rates | {"e": 1, "t0": 0.3, "i": 1e-6}
    )
    size, depth = found.values()
    assert size == {"value": pytest.approx(1 - path(2.3)[0], rel=1e-7), "status": "ok"}
    if depth["status"] == "ok":  # it may decline to say, but must not be wrong
        assert depth["value"] == pytest.approx(log_infected + np.log(share), rel=1e-7)
