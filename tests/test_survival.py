"""The branching process of the first cases."""

import numpy as np
import pytest
from scipy.integrate import quad

from oracle_chance import backward, random_paths
from program import Scan, evaluate, floqscan, read_model, values, write_model
from small_models import close, seir, sir


def test_random_paths_escape_as_often_as_predicted():
    a, paths = 9, 20000

    def rates(t, counts):
        latent, infectious = counts
        contact = a * (1 + 0.33 * np.cos(2 * np.pi * (t / 12 + 0.07)))
        return [contact * infectious, 3.75 * latent, latent / 840, (6 + 1 / 840) * infectious]

    risk = Scan("measles-seir-linear", ["survival(I)"], {"t0": [3, 9]}, {"a": a})["survival(I)"]
    for start, expected in zip([3, 9], risk, strict=True):
        counts, _ = random_paths(
            rates,
            [[1, 0], [-1, 1], [-1, 0], [0, -1]],
            [0, 1],
            start,
            lambda counts: (counts.sum(axis=0) == 0) | (counts.sum(axis=0) == 150),
            lambda counts: 3.76 * counts[0] + 18 * counts[1],
            paths,
            seed=start,
        )
        error = np.sqrt(expected * (1 - expected) / paths)
        assert np.mean(counts.any(axis=1)) == pytest.approx(expected, abs=3 * error)


def test_one_type_has_its_closed_form_at_every_date():
    axes = {"s0": [0, 1 / 16, 0.3, 0.5, -7.2, 2020.9], "T": [0.01, 1, 30], "a": [1.001, 1.2, 3]}
    scan = Scan("birth-death-periodic", ["survival(I)"], axes)
    for index, point in scan.points():
        a, period, phase = point["a"], point["T"], 2 * np.pi * point["s0"]

        def decay(s, a=a, period=period, phase=phase):
            wave = (np.sin(phase + 2 * np.pi * s) - np.sin(phase)) / (2 * np.pi)
            return period * np.exp(period * ((1 - a) * s - 0.75 * a * wave))

        total = quad(decay, 0, 1, epsabs=0, epsrel=1e-12)[0] / -np.expm1(period * (1 - a))
        assert scan["survival(I)"][index] == close(1 / (1 + total))


def test_nothing_survives_at_or_below_the_threshold():
    outputs = ["survival(I)", "extinction", "log_survival(I)"]
    scan = Scan("birth-death-periodic", outputs, {"a": [0, 0.5, 1 - 1e-9, 1], "T": [0.1, 100]})
    assert not scan["survival(I)"].any()
    assert (scan["extinction"] == 1).all()
    assert set(scan.status["log_survival(I)"].flat) == {"undefined"}


def test_both_chances_keep_their_digits_near_zero():
    outputs = ["extinction(horizon=horizon)", "log_survival(I, horizon=horizon)"]
    axes = {"horizon": [1e-12, 1, 5000]}
    scan = Scan("birth-death-periodic", outputs, axes, {"a": 0.5, "k": 0, "s0": 0})
    times = scan.axes["horizon"]
    log_survival = -0.5 * times - np.log1p(-np.expm1(-0.5 * times))
    assert scan[outputs[1]] == close(log_survival)
    assert scan[outputs[0]] == close(-np.expm1(log_survival))


def test_a_horizon_lost_in_rounding_has_a_status():
    output = "log_survival(I, horizon=horizon)"
    scan = Scan("birth-death-periodic", [output], {"horizon": [0, 1e-12, 1e-4]}, {"s0": 0.25})
    assert scan.status[output].tolist() == ["ok", "ill_conditioned", "ok"]


def test_a_patch_survives_only_through_what_it_reaches():
    scan = Scan("two-patch", ["survival(I1)", "survival(I2)"], {"b2": [1, 0]}, {"c2": 0, "a2": 0})
    assert scan["survival(I2)"].tolist() == [0, 1]
    assert scan["survival(I1)"] == close([1 - 1.3 / 2, max(np.roots([2, -0.7, -0.3]))])


def test_school_terms_and_a_cull():
    contact = "if(mod(t, 1) < 0.6, 14, 0)"
    events = [{"at": 0.25, "set": {"E": "0.5*E", "I": "0.8*I + 0.1*E"}}]
    model = seir(contact, {"t0": 0}, period=1, start="t0", events=events)
    outputs = ["survival(E)", "survival(I, horizon=2.5)"]
    scan = Scan(model, outputs, {"t0": [0, 0.25, 0.7]})

    def matrices(t):
        return [[0, 14 * (t % 1 < 0.6)], [0, 0]], [[5, 0], [-5, 3]]

    def solve(start, end):
        dates = [year + day for year in range(30) for day in (0, 0.25, 0.6)]
        dates = [start, *(date for date in dates if start < date < end), end]
        y = np.ones(2)
        for early, late in zip(dates[-2::-1], dates[:0:-1], strict=True):
            y = backward(matrices, y, [early, late])
            y = np.array([[0.5, 0.1], [0, 0.8]]) @ y if early % 1 == 0.25 else y
        return y

    assert scan[outputs[0]] == close([solve(t, 30)[0] for t in scan.axes["t0"]], 1e-7)
    assert scan[outputs[1]] == close([solve(t, t + 2.5)[1] for t in scan.axes["t0"]])


def test_the_background_is_the_disease_free_orbit_or_the_initial_state():
    model = sir("a", {"a": 8, "t0": 0.4, "b": 2}, period=1, start="t0")
    model["states"]["S"] = 0.5
    model["flows"] += [{"-> S": "40*(1 + 0.9*cos(2*pi*t))"}, {"S ->": "40*S"}]

    def matrices(t):
        susceptible = 1 + (36 / (40 + 2j * np.pi) * np.exp(2j * np.pi * t)).real
        return [[8 * susceptible]], [[2]]

    expected = [backward(matrices, [1], [0.4, 8])[0], 1 - 2 / 4]
    assert values(model, ["survival(I)", "survival(I, background=initial)"]) == close(expected)


def test_a_latency_of_an_instant_changes_nothing():
    contact = "9*(1 + 0.8*cos(2*pi*t))"
    scan = Scan(seir(contact, {}, period=1), ["survival(E)"], {"c": [1e9, 1e11]})
    expected = backward(lambda t: ([[9 + 7.2 * np.cos(2 * np.pi * t)]], [[3]]), [1], [0, 8])
    assert scan["survival(E)"] == close(expected[0], 1e-7)


def test_a_lockdown_has_a_finite_horizon():
    model = sir("if(t > 1 and t < 3, 0.2, 3)", {})
    expected = backward(lambda t: ([[0.2 if 1 < t < 3 else 3]], [[1]]), [1], [0, 1, 3, 5])
    assert values(model, ["survival(I, horizon=5)"]) == close(expected)


def test_counting_a_flow_as_infection_leaves_the_chances_alone():
    model = seir("6", {}, {"rate": "c*E", "infection": True})
    assert values(model, ["survival(E)"]) == close([0.5])


def test_extinction_needs_whole_cases():
    assert evaluate("sir-seasonal", ["extinction"])["extinction"]["status"] == "invalid"


@pytest.mark.parametrize(
    ("model", "output", "words"),
    [
        (seir("2", {}, {"after": 1}), "survival(I)", "not available with stays"),
        (read_model("vzv-capacity"), "survival(Iv)", "needs 'flows'"),
        (sir("if(t < 3, 2, 1)", {}), "extinction", "needs horizon="),
        (sir("2", {}), "survival(S)", "an infected state"),
        (seir("2", {}), "survival((E, I))", "takes one state"),
        (sir("2", {}), "survival(I, background=now)", "disease_free or initial"),
    ],
)
def test_a_question_that_has_no_answer_is_refused(model, output, words):
    assert words in floqscan("eval", write_model(model), "--compute", output, status=2).stderr
