"""What must hold for models with stays (Bacaër et al. 2022, chapters 10-11), and their limits."""

import numpy as np
import pytest

from oracle_stages import growth_bracket, unforced_growth
from program import Scan, floqscan, read_model, write_model

THRESHOLD = ["R0", "growth_rate"]
A, B = 4.2, 3.5  # the defaults of the SEIR models
DURATIONS = np.sort(np.random.default_rng(2).uniform(0.2, 3, 24))


def close(expected):
    return pytest.approx(expected, rel=1e-7, abs=1e-8)


@pytest.mark.parametrize(
    ("model", "duration"),
    [
        ("seir-fixed-latency", "L"),
        ("seir-gamma-latency", "L"),
        ("seir-fixed-fixed", "L"),
        ("sir-fixed-infectious", "D"),
    ],
)
def test_sign_symmetry_and_proportion(model, duration):
    axes = {"a": [0.9, 4.2, 9], "e": [-0.9, 0.9], duration: DURATIONS}
    scan = Scan(model, THRESHOLD, axes)
    r0, rate = scan["R0"], scan["growth_rate"]
    assert np.array_equal(np.sign(rate), np.sign(r0 - 1))
    assert rate[:, 0] == close(rate[:, 1])
    per_contact = r0 / scan.grid("a")
    assert per_contact == close(np.broadcast_to(per_contact[0, 0], r0.shape))


def test_a_fixed_latency_stays_in_its_bracket():
    axes = {"a": [2, A, 17], "L": "0:3:121", "e": [0, 0.4, 1]}
    scan = Scan("seir-fixed-latency", THRESHOLD, axes)
    a, L, e = map(scan.grid, axes)
    low, high = growth_bracket(a, B, L, e)
    assert np.all((low - 1e-8 <= scan["growth_rate"]) & (scan["growth_rate"] <= high + 1e-8))
    effect = scan["R0"] / (a / B)
    assert np.all(((1 + np.sqrt(1 - e**2)) / 2 - 1e-8 <= effect) & (effect <= 1 + e + 1e-8))


def test_r0_repeats_with_the_latency():
    scan = Scan("seir-fixed-latency", ["R0", "with(R0, L=L + T)"], {"L": DURATIONS})
    assert scan["R0"] == close(scan["with(R0, L=L + T)"])


def test_discounting_at_the_growth_rate_gives_the_threshold():
    output = "with(R0, a=a*exp(-growth_rate*L), b=b + growth_rate)"
    assert Scan("seir-fixed-latency", [output], {"L": DURATIONS})[output] == close(1)


def test_forcing_does_nothing_to_a_latency_of_whole_periods():
    scan = Scan("seir-fixed-latency", THRESHOLD, {"L": [1, 2, 3], "e": [0, 0.5, 1]})
    assert scan["R0"] == close(A / B)
    assert scan["growth_rate"] == close(unforced_growth(A, B, scan.grid("L")))


def test_forcing_does_nothing_to_an_infectious_period_of_whole_periods():
    scan = Scan("sir-fixed-infectious", THRESHOLD, {"D": [1, 2, 3], "e": [0, 0.5, 1]}, {"a": 1.3})
    D, rate = scan.grid("D"), scan["growth_rate"]
    assert scan["R0"] == close(1.3 * D)
    assert -np.log1p(-rate / 1.3) / rate == pytest.approx(D, rel=1e-6)


def test_forcing_does_nothing_without_a_latency():
    scan = Scan("sir-periodic", THRESHOLD, {"e": [0.3, 1], "T": [0.2, 1, 7]})
    assert scan["R0"] == close(A / B)
    assert scan["growth_rate"] == close(A - B)


@pytest.mark.parametrize(
    ("model", "quantity", "coefficient", "axes"),
    [
        ("seir-fixed-latency", "growth_rate", "alpha", {"L": [0, 0.3, 0.82, 1, 1.8]}),
        ("seir-gamma-latency", "growth_rate", "alpha", {"L": [0.3, 0.9], "nu": [1, 7.5, np.inf]}),
        ("seir-exp-latency", "growth_rate", "alpha", {"c": [0.3, 2, 20]}),
        ("sir-fixed-infectious", "growth_rate", "alpha", {"D": [0.6, 1, 1.0004, 1.17, 2.2]}),
        ("seis-fixed-latency", "R0", "R02", {"L": [0, 0.25, 0.9, 1]}),
        ("fixed-infectious-period", "R0", "(R0_order2 - a*tau)/e^2", {"tau": [0.5, 1.2]}),
    ],
)
def test_the_coefficient_of_e_squared(model, quantity, coefficient, axes):
    # Richardson's extrapolation from e and 2e, which cancels the term in e^4.
    steps = f"16*{quantity} - with({quantity}, e=2*e) - 15*with({quantity}, e=0)"
    measured = f"({steps})/(12*e^2)"
    scan = Scan(model, [measured, coefficient], axes, {"e": 0.01}, tol=1e-11)
    assert scan[coefficient] == pytest.approx(scan[measured], rel=1e-4, abs=1e-6)


def test_the_ends_of_the_gamma_family():
    gamma = Scan("seir-gamma-latency", THRESHOLD, {"nu": [1, 1e12, np.inf], "L": DURATIONS})
    exponential = Scan("seir-exp-latency", THRESHOLD, {"c": 1 / DURATIONS})
    fixed = Scan("seir-fixed-latency", THRESHOLD, {"L": DURATIONS})
    for output in THRESHOLD:
        assert gamma[output] == close(np.array([exponential[output], *[fixed[output]] * 2]))


@pytest.mark.parametrize("route", ["", "(method=fourier)"])
def test_a_fast_disease_in_a_slow_season_is_right_or_flagged(route):
    """Rounding ruins the Fourier determinant here, so by default another route must take over."""
    r0, rate = (quantity + route for quantity in THRESHOLD)
    scan = Scan("seis-fixed-latency", [r0, rate], {"b": [52, 122, 365], "L": [0, 1]})
    b, L = scan.grid("b"), scan.grid("L")
    for output, exact in {r0: 1.2 + 0 * b, rate: unforced_growth(1.2 * b, b, L)}.items():
        status = scan.status[output]
        assert set(status.flat) <= {"ok", "ill_conditioned", "not_converged"}
        assert scan.raw[output][status == "ok"] == close(exact[status == "ok"])
        assert route or set(status[:2].flat) == {"ok"}


# As in test_stages.py, whose kernel this reuses.
OUTBREAK = ["final_size", "peak(I)", "at(onsets, 2.3)"]


def test_no_latency_is_the_model_without_the_stage():
    fixed = {"a": 9, "b": B, "e": 1, "i": 1e-2}
    scan = Scan("seir-gamma-latency", THRESHOLD + OUTBREAK, {"nu": [2.5, np.inf]}, fixed | {"L": 0})
    assert scan["R0"] == close(9 / B)
    assert scan["growth_rate"] == close(9 - B)
    for output in ("final_size", "peak(I)"):
        assert scan[output] == close(Scan("sir-seasonal", [output], {"t0": [0]}, fixed)[output][0])


def test_a_negative_duration_or_shape_is_invalid():
    model = read_model("seir-gamma-latency")
    for name in ("L", "nu"):
        del model["parameters"][name]["min"]  # so that the stay itself has to object
    axes = {"L": [-0.5, 0.5], "nu": [-2, 0, 2]}
    scan = Scan(model, THRESHOLD + OUTBREAK, axes, {"a": 9, "i": 1e-2})
    for output, status in scan.status.items():
        assert status.tolist() == [["invalid"] * 3, ["invalid", "invalid", "ok"]], output


# Each row: the flows in place of the latency, an output, and words of the message.
STAY = {"E -> I": {"after": "L"}}
MISTAKES = {
    "rate and stay": ([{"E -> I": {"after": "L", "rate": "E"}}], "R0", "either a 'rate' or"),
    "shape alone": ([{"E -> I": {"rate": "E", "shape": 2}}], "R0", "needs 'after'"),
    "misspelt key": ([{"E -> I": {"after": "L", "shap": 2}}], "R0", "did you mean 'shape'?"),
    "nowhere to stay": ([STAY, {"-> I": {"after": "L"}}], "R0", "needs a state to stay in"),
    "no fractions": ([STAY, {"E -> R": {"after": "L"}}], "R0", "add up to 1"),
    "not per head": ([STAY, {"E -> R": "b"}], "R0", "something times E"),
    "weight in t": ([STAY, {"S -> E": "S*by_age(E, t)"}], "R0", "'age' and the parameters only"),
    "age without stay": ([STAY, {"S -> E": "S*by_age(I, age)"}], "R0", "shape: 1"),
    "no weight": ([STAY, {"S -> E": "S*by_age(E)"}], "R0", "by_age(STATE, WEIGHT)"),
    "monodromy": ([STAY], "R0(method=floquet)", "use fourier or quadrature"),
    "all multipliers": ([STAY], "multipliers", "not available with a stay"),
}


@pytest.mark.parametrize(("flows", "output", "words"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_about_a_stay(flows, output, words):
    model = read_model("seir-fixed-latency")
    model["flows"][1:2] = flows
    message = floqscan("eval", write_model(model), "--compute", output, status=2).stderr
    assert words in message
    assert ("model.yaml:" if output == "R0" else "--compute") in message
