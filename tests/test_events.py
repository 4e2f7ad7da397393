"""Pulses that set states anew."""

import numpy as np
import pytest

from oracle_pieces import flow, monodromy, seir_threshold
from program import Scan, evaluate, floqscan, read_model, values, write_model
from small_models import close, seir, sir


def test_pulse_vaccination_has_its_closed_form():
    axes = {"p": [0, 0.05, 0.5, 1], "T": [0.1, 1, 7], "tv": [0, 0.3, -2]}
    scan = Scan("sir-pulse-vaccination", ["R0", "R0_closed_form"], axes)
    p, lapse = scan.grid("p"), 0.02 * scan.grid("T")
    after = (1 - p) * -np.expm1(-lapse) / (1 - (1 - p) * np.exp(-lapse))
    mean = 1 + (1 - after) * np.expm1(-lapse) / lapse
    assert scan["R0"] == close(1800 / 100.02 * mean)
    assert scan["R0_closed_form"] == close(scan["R0"])


def test_a_given_disease_free_state_must_jump_with_the_event():
    model = read_model("sir-pulse-vaccination")
    orbit = "1 - p*exp(-mu*mod(t - tv, T))/(1 - (1 - p)*exp(-mu*T))"
    model["disease_free"] = {"S": orbit}
    assert values(model, ["R0 / R0_closed_form"], {"tv": 0.3}) == close([1])
    model["disease_free"] = {"S": 1}
    assert "not a solution" in floqscan("eval", write_model(model), status=2).stderr


def test_the_monodromy_matrix_includes_the_jumps():
    """One pulse removes infectious cases; at the other, some exposed fall ill at once."""
    events = [
        {"at": "t1", "set": {"I": "(1 - p)*I", "R": "R + p*I"}},
        {"at": 0.6, "set": {"E": "0.7*E", "I": "I + 0.3*E"}},
    ]
    model = seir("6*(1 + 0.5*cos(2*pi*t))", {"p": 0.5, "t1": 0}, period=1, events=events)
    outputs = ["R0", "growth_rate", "multipliers"]
    scan = Scan(model, outputs, {"p": [0.4, 0.99], "t1": [0, 0.25]})

    def contact(t, _):
        return 6 * (1 + 0.5 * np.cos(2 * np.pi * t))

    for index, p in scan.points():
        jumps = {p["t1"]: np.diag([1, 1 - p["p"]]), 0.6: np.array([[0.7, 0], [0.3, 1]])}
        dates = sorted({0, p["t1"], 0.6, 1})
        expected = seir_threshold(contact, 5, 3, dates, jumps)
        assert (scan["R0"][index], scan["growth_rate"][index]) == close(expected), p
        whole = monodromy(lambda t, m: np.array([[-5, contact(t, m)], [5, -3]]), 2, dates, jumps)
        multipliers = sorted(np.linalg.eigvals(whole), reverse=True)
        assert scan["multipliers"][index] == close(multipliers, 1e-7), p


def test_culling_one_state_adds_to_its_exits():
    model = sir("3", {"p": 0.5}, period=2, events=[{"at": [0, 0.7], "set": {"I": "(1 - p)*I"}}])
    scan = Scan(model, ["R0", "R0_averaged", "growth_rate"], {"p": [0.1, 0.9, 1]})
    exits = 1 - np.log([0.9, 0.1])
    assert scan["R0"] == close([*(3 / exits), 0])
    assert scan["R0_averaged"][:2] == close(3 / exits)
    assert scan.raw["growth_rate"][:2] == close(3 - exits)
    assert scan.status["growth_rate"][2] == "undefined"


def test_an_outbreak_passes_each_event_once():
    outputs = ["at(S, 4.3)", "at(I, 4.3)", "at(S, 2.3)"]
    setting = {"T": 1, "tv": 0.3, "p": 0.02, "a": 200, "i": 1e-3}
    model = read_model("sir-pulse-vaccination")
    model["states"]["S"] = 0.52

    def rates(t, x, _):
        return [0.02 - 200 * x[0] * x[1] - 0.02 * x[0], (200 * x[0] - 100.02) * x[1]]

    dates = [0, 0.3, 1.3, 2.3, 3.3, 4.3]
    pulses = dict.fromkeys(dates[1:], lambda x: x * [0.98, 1])
    late, early = (flow(rates, [0.52, 1e-3], dates[:n], pulses) for n in (6, 4))
    assert values(model, outputs, setting) == close([*late, early[0]])


def test_an_introduction_starts_the_outbreak_and_counts():
    events = [{"at": "date", "set": {"I": "I + 1e-4", "S": "S - 1e-4"}}]
    model = seir("6", {"date": 0, "i": 0}, events=events)
    scan = Scan(model, ["final_size", "peak_time(I)"], {"date": [0, 3, 500]})
    size, when = values(seir("6", {}), ["final_size", "peak_time(I)"])
    assert scan["final_size"] == close(size)
    assert scan["peak_time(I)"] == close(when + scan.axes["date"])


def test_the_right_hand_sides_see_the_state_before():
    events = [{"at": 1, "set": {"x": "y", "y": "x"}}, {"at": 1, "set": {"x": "10*x"}}]
    model = {"states": {"x": 1, "y": 2}, "equations": {"x": 0, "y": 0}, "events": events}
    lines = floqscan("simulate", write_model(model), "--until", 2, "--every", 1).stdout.split()
    assert lines[1:] == ["0,1,2", "1,1,2", "2,20,1"]


def test_an_event_that_makes_a_state_negative_is_invalid():
    model = sir("2", {}, events=[{"at": 1, "set": {"R": "R - 1"}}])
    assert evaluate(model, ["at(I, 2)"])["at(I, 2)"]["status"] == "invalid"


@pytest.mark.parametrize(
    ("event", "words"),
    [
        ({"at": 1}, "write an event as"),
        ({"at": "t", "set": {"S": 0}}, "cannot depend on t"),
        ({"at": 1, "set": {"s": 0}}, "did you mean 'S'"),
        ({"at": 1, "set": {"S": 0}, "every": 2}, "unknown key 'every'"),
        ({"at": 1, "set": {"E": 0}}, "in a stay"),
    ],
)
def test_a_mistake_about_an_event(event, words):
    model = seir("2", {}, {"after": 1}, events=[event])
    assert words in floqscan("check", write_model(model), status=2).stderr


def test_a_date_far_from_the_start_happens_once_a_period():
    model = {
        "period": "T",
        "start": "t0",
        "parameters": {"T": 1, "t0": 0, "date": 0},
        "states": {"x": 1},
        "equations": {"x": "0*x"},
        "events": [{"at": "date", "set": {"x": "x/2"}}],
    }
    outputs = ["floquet_multiplier", "at(x, t0 + 10*T)"]
    dates = [0, 0.3, -0.7, 2020.3, -2020.7, 737400.1]
    scan = Scan(model, outputs, {"T": [0.1, 1 / 52, 1], "t0": dates, "date": dates})
    assert scan[outputs[0]] == close(0.5)
    assert scan[outputs[1]] == close(0.5**10)


LOCKDOWN = "if(t > 4 and t < 4 + D, 0.5, 2.5)"


def test_an_introduction_that_may_come_does_not_lose_a_deep_trough():
    events = [{"at": "date", "set": {"I": "I + 1e-4*S", "S": "S - 1e-4*S"}}]
    outputs = ["final_size", "peak_time(I)"]
    scan = Scan(
        sir(LOCKDOWN, {"D": 3000, "date": 0}, events=events), outputs, {"date": ["inf", 3010]}
    )
    size, when = values(sir(LOCKDOWN, {"D": 3000}), outputs)
    assert scan["final_size"] == close([size, size], 1e-3)
    assert scan["peak_time(I)"][0] == close(when)
    assert 3010 < scan["peak_time(I)"][1] < 3020


def test_a_trough_that_underflows_between_imports_is_flagged():
    model = sir(LOCKDOWN, {"D": 1})
    model["flows"].append({"-> I": "if(t < 1, 1e-6, 0)"})
    scan = Scan(model, ["final_size"], {"D": [500, 3000]})
    assert scan.status["final_size"].tolist() == ["ok", "ill_conditioned"]
