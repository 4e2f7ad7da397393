"""Models on which the obvious method gives a plausible wrong number."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import gamma

from program import Scan, evaluate, floqscan, values, write_model


def sir(contact, parameters, flows=(), **more):
    return {
        "period": 1,
        "parameters": parameters,
        "states": {"S": 0.999, "I": 0.001, "R": 0},
        "infected": ["I"],
        "flows": [{"S -> I": f"({contact})*S*I"}, {"I -> R": "I"}, *flows],
    } | more


@pytest.mark.parametrize("shape", ["((1 + cos(2*pi*(t - p)))/2)^k", "(sin(pi*(t - p))^2)^k"])
def test_a_power_whose_base_touches_zero(shape):
    model = sir(shape, {"k": 2, "p": 0})
    scan = Scan(model, ["R0"], {"k": [0.5, 1, 1.5, 2, 7], "p": "0:1:201"})
    k = scan.grid("k")
    assert_allclose(scan["R0"], gamma(k + 0.5) / gamma(k + 1) / np.sqrt(np.pi), rtol=1e-8)


@pytest.mark.parametrize("step", ["(1 + tanh(x))/2", "1/(1 + exp(-2*x))"])
def test_a_steep_pulse_at_every_phase(step):
    x = "k*(cos(2*pi*(t - p)) - cos(3/sqrt(k)))"
    model = sir(f"1 + sqrt(k)*{step}", {"k": 1e6, "p": 0}, define={"x": x})
    scan = Scan(model, ["R0"], {"p": "0:1:201"})

    def height(u):
        return (1 + np.tanh(2e6 * (np.sin(1.5e-3) ** 2 - np.sin(u / 2e3) ** 2))) / 2

    assert_allclose(scan["R0"], 1 + quad(height, 0, 12, epsrel=1e-12)[0] / np.pi, rtol=1e-8)


def test_a_pulse_that_does_not_repeat_is_refused():
    model = write_model(sir("1 + exp(-((t - 0.3)/0.001)^2)", {}))
    assert "does not repeat" in floqscan("eval", model, status=2).stderr


def test_a_period_far_shorter_than_the_rates():
    rates = {"a": 2, "b": 1, "c": 1, "e": 1}
    scan = Scan("seir-seasonal", ["growth_rate"], {"T": [1e-5, 1e-7, 1e-12]}, rates)
    assert list(scan.status["growth_rate"]) == ["ok", "ill_conditioned", "ill_conditioned"]
    assert scan.raw["growth_rate"][0] == pytest.approx(np.sqrt(2) - 1, rel=1e-8)


def test_a_reservoir_is_not_a_case():
    model = {
        "states": {"S": 1, "I": 0, "W": 1000},
        "infected": ["I", "W"],
        "equations": {"S": "-1e-4*S*W", "I": "1e-4*S*W - I", "W": "2e4*I - W"},
        "new_infections": {"I": "1e-4*S*W"},
    }
    size, rest = values(model, ["final_size", "final(S)"])
    assert size == pytest.approx(1 - rest, rel=1e-8)


def test_limits_of_what_vanishes():
    model = sir("3", {}, [{"S -> R": "0.1*S"}])
    found = evaluate(model, ["final(S)", "final(log(S))", "final(I/(S + I))"])
    assert [one["value"] for one in found.values()] == [0, None, None]


def test_exponents_that_are_parameters():
    model = sir("2", {"p": 1})
    model["flows"][0] = {"S -> I": "2*S*I^p"}
    (size,) = values(model, ["final_size"])
    assert 1 - size == pytest.approx(0.999 * np.exp(-2 * size), rel=1e-7)


def test_seasonal_births_in_proportion_to_the_population():
    births = {"-> S": "mu*(1 + 0.8*cos(2*pi*t))*(S + I + R)"}
    deaths = [{f"{state} ->": f"mu*{state}"} for state in "SIR"]
    scan = Scan(sir("10", {"mu": 0.02}, [births, *deaths]), ["R0"], {"mu": [0.002, 0.02, 0.5]})
    mu = scan.axes["mu"]
    assert_allclose(scan["R0"], 10 * np.i0(0.8 * mu / (2 * np.pi)) / (1 + mu), rtol=1e-8)


def test_an_allee_effect_needs_a_start():
    model = sir("M", {}, [{"-> M": "4*M^2/(M + 10)"}, {"M ->": "M + M^2/100"}])
    model["states"]["M"] = "disease_free(M)"
    assert "where it starts" in floqscan("eval", write_model(model), status=2).stderr


def test_eigenvalues_around_a_circle_all_converge():
    stages = [f"R{k}" for k in range(1, 7)]
    waning = [{f"{a} -> {b}": f"6/D*{a}"} for a, b in zip(stages, [*stages[1:], "S"], strict=True)]
    model = {
        "parameters": {"r": 2, "D": 0.5},
        "states": {"S": 0.99, "I": 0.01} | dict.fromkeys(stages, 0),
        "infected": ["I"],
        "flows": [{"S -> I": "r*52*S*I"}, {"I -> R1": "52*I"}, *waning],
    }
    scan = Scan(model, ["max_re"], {"D": "0.1:10:40:log", "r": "1.02:6:30"})
    for index, p in scan.points():
        rate = 6 / p["D"]
        jacobian = np.diag([52] + [rate] * 5, -1) - rate * np.eye(7)
        jacobian[0] = -52 * (p["r"] - 1) / (1 + 52 * p["D"])
        spectrum = np.linalg.eigvals(jacobian)
        leading = spectrum[spectrum.real.argmax()]
        assert abs(scan["max_re"][index] - leading.real) < 1e-8 * abs(leading), p
