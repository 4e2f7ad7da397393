"""Equilibria, Hopf points, orbits and attractors, against closed forms and identities."""

import numpy as np
import pytest

from program import Scan, evaluate, floqscan, read_model, values, write_model
from small_models import close, seir, sir

pytestmark = pytest.mark.slow

FIRST_DOUBLING, SECOND_DOUBLING = 0.05417261766, 0.2395544424


def test_leprosy_has_two_endemic_states_beyond_its_fold():
    outputs = ["equilibria", "equilibrium(I)", "equilibrium(I, branch=2)", "max_re(branch=2)"]
    scan = Scan("leprosy-5", outputs, {"k": [1, 26.16, 26.17, 40, 1e4]})
    h, critical = 0.06 * 0.075 / (0.075 * 0.74), 0.215 * 0.015 * 0.74 / (0.06 * 0.075)
    gap = np.sqrt(h**2 - 4 * h * critical / scan.axes["k"][2:])
    assert scan["equilibria"].tolist() == [1, 1, 3, 3, 3]
    assert scan["equilibrium(I)"] == close([0, 0, *(h + gap) / 2])
    assert scan.raw[outputs[2]][2:] == close((h - gap) / 2)
    assert scan.status[outputs[2]][:2].tolist() == ["undefined"] * 2
    assert all(scan.raw[outputs[3]][2:] > 0)


@pytest.mark.parametrize("model", ["leprosy-5", "leprosy-5-immune"])
def test_no_endemic_state_is_missed(model):
    axes = {
        "k": "1:1e7:36:log",
        "lam": [0, 0.01, 0.06, 1],
        "m": [0.5, 1, 1.3, 2, 3],
        "n": [0.5, 1, 2],
    }
    scan = Scan(model, ["equilibria"], axes)
    k, lam, m, n = map(scan.grid, axes)
    critical = 0.215 * 0.015 * (lam + 0.68) / (0.06 * (lam + 0.015))
    h = 0.015 / critical * (1 if "immune" in model else 0.215 / 0.075)
    rise = np.maximum(m - 1, 0)
    highest = (h * rise) ** rise * n**n / (rise + n) ** (rise + n)
    endemic = np.where(m < 1, 1, (k * highest > critical) * np.where(m > 1, 2, 1))
    np.testing.assert_array_equal(scan["equilibria"], 1 + endemic)


def test_a_guess_picks_an_equilibrium():
    outputs = [f"equilibrium(y, near=(y={guess}))" for guess in (0.01, 0.5, 9)]
    root = np.sqrt(1 - 0.8**4)
    assert values("fold-toxin", outputs) == close([0, (1 - root) / 0.64, (1 + root) / 0.64])


def test_a_conserved_total_adds_no_eigenvalue_in_any_units():
    model = sir("a/N", {"a": 3, "N": 1, "w": 0.1})
    model["states"] = {"S": "N*(1 - i)", "I": "N*i", "R": 0}
    model["flows"].append({"R -> S": "w*R"})
    scan = Scan(model, ["equilibrium(I/N)", "eigenvalues"], {"N": [1e-9, 1, 1e12]})
    share = 0.1 / 1.1 * (1 - 1 / 3)
    roots = np.linalg.eigvals([[-3 * share - 0.1, -1.1], [3 * share, 0]])
    assert scan["equilibrium(I/N)"] == close(share)
    assert scan["eigenvalues"] == close(np.tile(sorted(roots, key=lambda z: -z.imag), (3, 1)))


def test_the_product_of_the_eigenvalues_of_a_badly_scaled_model():
    axes = {"beta": [0.8, 0.98], "phi": [0.1, 0.3, 1.5], "N": [1e3, 1e5, 1e7]}
    scan = Scan("vzv-capacity", ["eigenvalues", "R0"], axes)
    mu = 1 / 25560
    expected = mu * (mu + 1 / 7) * (mu + 1 / 18000) * (mu + 1 / 21) * (scan["R0"] - 1)
    assert scan["eigenvalues"].prod(axis=-1) == close(expected, 1e-7)


def test_newton_that_runs_away_finds_no_equilibrium():
    point = {"beta": 0.8988235294117647, "phi": 0.14392156862745098}
    assert values("vzv-capacity", ["equilibria"], point) == [2]


def test_a_neutral_saddle_is_no_hopf_point():
    outputs = ["hopf(k, 905, 920)", "hopf(k, 905, 3000)"]
    saddle, hopf = evaluate("leprosy-5-immune", outputs, {"lam": 0.005}).values()
    assert saddle["status"] == "undefined"
    assert hopf["value"] == close(1656.499157699)


def test_two_hopf_points_on_one_axis():
    outputs = ["hopf(lam, 1e-5, 1)", "hopf(lam, 1, 1e-5)"]
    assert values("leprosy-4", outputs, {"beta": 20}) == close([1.735870594e-4, 0.1742096495])


def test_the_limit_cycle_of_the_normal_form_stable_or_not():
    outputs = ["orbit_period", "orbit_multiplier", "orbit_max(x)"]
    scan = Scan("hopf-normal-form", outputs, {"a": [-0.3, 0.04, 0.5], "s": [-1, 2], "w": [1, 7]})
    a, s, w = map(scan.grid, "asw")
    exists = a * s < 0
    assert all(scan.status["orbit_period"][~exists] != "ok")
    a, s, w = a[exists], s[exists], w[exists]
    expected = [2 * np.pi / w, np.exp(-4 * np.pi * a / w), np.sqrt(-a / s)]
    for output, value in zip(outputs, expected, strict=True):
        assert scan.raw[output][exists] == close(value, 1e-7)


def test_no_threshold_without_a_disease_free_state():
    assert evaluate("leprosy-1", ["R0"])["R0"]["status"] == "undefined"


def test_a_slow_transient_never_doubles_the_period():
    gaps = np.array([1e-2, 1e-3, 1e-4, 1e-6])
    for doubling, period in (FIRST_DOUBLING, 1), (SECOND_DOUBLING, 2):
        scan = Scan(
            "seir-measles", ["attractor_period"], {"e": [*doubling - gaps, *doubling + gaps]}
        )
        found, status = scan.raw["attractor_period"], scan.status["attractor_period"]
        is_right = found == np.repeat([period, 2 * period], len(gaps))
        assert all(is_right | (status == "not_converged"))
        assert is_right[[0, 1, 4, 5]].all()


def test_chaos_has_an_uncertain_exponent_and_no_period():
    outputs = ["lyapunov", "lyapunov_error", "attractor_period"]
    scan = Scan("seir-measles", outputs, {"e": "0.27999:0.28001:16"})
    exponents, error = scan["lyapunov"], scan["lyapunov_error"].mean()
    assert exponents.mean() == pytest.approx(0.318, abs=0.008)
    assert 0.5 * error < exponents.std() < 2 * error
    assert set(scan.status["attractor_period"]) == {"undefined"}


def test_a_point_does_not_depend_on_its_place_in_the_queue():
    outputs, amplitudes = ["lyapunov"], [k / 200 for k in range(1, 61)]  # more than are seated
    together = Scan("seir-measles", outputs, {"e": amplitudes}).raw["lyapunov"]
    backward = Scan("seir-measles", outputs, {"e": amplitudes[::-1]}).raw["lyapunov"]
    apart = Scan("seir-measles", outputs, {"e": amplitudes[-4:]}).raw["lyapunov"]
    np.testing.assert_array_equal(together, backward[::-1])
    np.testing.assert_array_equal(together[-4:], apart)


def test_rounding_does_not_choose_between_attractors():
    scan = Scan("seir-measles", ["attractor_period"], {"e": "0.26:0.36:16"}, {"a": 885})
    assert np.mean(scan.status["attractor_period"] == "ill_conditioned") > 0.3


def test_strobe_samples_the_orbit():
    outputs = ["strobe(I, 4)", "orbit_at(I, 0, cycles=2)", "orbit_at(I, 1, cycles=2)"]
    samples, *orbit = values("seir-measles", outputs, {"e": 0.2})
    assert sorted(samples[:2]) == close(sorted(orbit), 1e-7)
    assert samples[2:] == close(samples[:2], 1e-7)


def test_an_orbit_balances_its_flows_stable_or_not():
    force, infected = "orbit_mean(a*(1 + e*cos(2*pi*t))*S)", "orbit_mean(51*I + S)"
    scan = Scan("sir-endemic-seasonal", [force, infected], {"e": [0, 0.05, 0.3], "a": [45, 60, 90]})
    assert set(scan.status[force][:, 0]) == {"undefined"}
    assert scan.raw[force][:, 1:] == close(51, 1e-7)
    assert scan.raw[infected][:, 1:] == close(1, 1e-7)


def test_invasion_with_equal_seasons_has_its_closed_form():
    scan = Scan(
        "sis-two-strain", ["invasion_rate_2"], {"a1": [5, 30, 80], "a2": [12, 40]}, {"psi2": 0}
    )
    resident = np.maximum(scan.grid("a1") / 10, 1)
    assert scan["invasion_rate_2"] == close(scan.grid("a2") / resident - 10, 1e-7)


def test_a_seasonal_model_has_equilibria_only_when_frozen():
    found = evaluate("sir-endemic-seasonal", ["equilibrium(S)", "frozen(equilibrium(S))"])
    assert found["equilibrium(S)"]["status"] == "undefined"
    assert found["frozen(equilibrium(S))"]["value"] == close(51 / 90)


@pytest.mark.parametrize(
    ("model", "output", "words"),
    [
        (seir("2", {}, {"after": 1}), "equilibrium(I)", "not available with stays"),
        (sir("if(t < 3, 2, 1)", {}), "max_re", "constant or periodic"),
        (
            sir("if(I < 0.1, 2, 1)*(2 + cos(2*pi*t))", {}, period=1),
            "lyapunov",
            "jumps with a state",
        ),
        (read_model("vzv"), "attractor_period", "no 'period'"),
        (read_model("vzv"), "orbit_period(cycles=2)", "for seasonal models"),
        (read_model("vzv"), "max_re(branch=1, near=(S=1))", "either branch= or near="),
        (read_model("vzv"), "max_re(near=1)", "near=(STATE=value"),
        (read_model("seir-measles"), "strobe(I, e)", "whole number"),
        (read_model("sis-two-strain"), "R0(resident=orbit)", "infected=INVADER"),
    ],
)
def test_a_question_that_has_no_answer_is_refused(model, output, words):
    assert words in floqscan("eval", write_model(model), "--compute", output, status=2).stderr


def endemic_sirs(**parameters):
    return {
        "parameters": {"beta": 0.5, "g": 0.2, "w": 0.01, "mu": 1e-3, "nu": 1e-3, "d": 0}
        | parameters,
        "define": {"N": "S + I + R"},
        "states": {"S": 1e7 - 10, "I": 10, "R": 0},
        "infected": ["I"],
        "flows": [
            {"-> S": "nu*N"},
            {"S -> I": "beta*S*I/N"},
            {"I -> R": "g*I"},
            {"R -> S": "w*R"},
            {"S ->": "mu*S"},
            {"I ->": "(mu + d)*I"},
            {"R ->": "mu*R"},
        ],
    }


def test_a_total_that_the_settings_conserve():
    infected = 1e7 * (1 - 0.201 / 0.5) / (1 + 0.2 / 0.011)
    assert values(endemic_sirs(), ["equilibria", "equilibrium(I)"]) == close([2, infected])
    scan = Scan(endemic_sirs(), ["equilibrium(I)"], {"d": [0]})
    assert scan.status["equilibrium(I)"].tolist() == ["ill_conditioned"]


def test_the_threshold_is_not_a_fold():
    outputs = ["fold(beta, 0.05, 10)", "fold(beta, 10, 0.05)"]
    scan = Scan(endemic_sirs(), outputs, {"g": "0.1:3.3:17"})
    assert {*scan.status[outputs[0]], *scan.status[outputs[1]]} == {"undefined"}


def test_cycles_around_a_focus_and_a_node():
    model = {
        "parameters": {"mu": 1},
        "states": {"x": 2, "y": 0},
        "equations": {"x": "y", "y": "mu*(1 - x^2)*y - x"},
    }
    scan = Scan(model, ["orbit_period"], {"mu": [0.01, 1, 2, 10]})
    periods = [6.283224577, 6.663286859, 7.629874480, 19.07836957]  # van der Pol's oscillator
    assert scan["orbit_period"] == pytest.approx(periods, rel=1e-8)


def test_an_invader_counts_the_cases_that_it_takes_over():
    model = {
        "parameters": {"s": 30},
        "states": {"S": 0.98, "I1": 0.01, "I2": 0.01},
        "infected": ["I1", "I2"],
        "flows": [
            {"S -> I1": "3*S*I1"},
            {"S -> I2": "2*S*I2"},
            {"I1 -> I2": "s*I1*I2"},
            {"I1 -> S": "I1"},
            {"I2 -> S": "I2"},
        ],
    }
    assert values(model, ["R0(infected=I2, resident=orbit)"]) == close([2 / 3 + 30 * 2 / 3])
