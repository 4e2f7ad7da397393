"""Coefficients that jump or kink, in time or on a state."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.special import beta

from oracle_pieces import flow, seir_threshold
from program import Scan, evaluate, floqscan, values, write_model
from small_models import close, seir, sir

PULSES = {
    "square": ("if(mod(t - at, 1) < w, 1/w, 0)", 1),
    "cosine gate": ("(cos(2*pi*(t - at)) > cos(pi*w))/w", 1),
    "Gaussian": ("exp(-((mod(t - at + 0.5, 1) - 0.5)/w)^2/2)/w", np.sqrt(2 * np.pi)),
    "tent": ("max(0, 1 - abs(mod(t - at + 0.5, 1) - 0.5)/w)/w", 1),
}


@pytest.mark.parametrize(("pulse", "area"), PULSES.values(), ids=PULSES)
def test_a_narrow_pulse_adds_its_integral(pulse, area):
    model = sir(f"1.5 + 0.7*{pulse}", {"w": 1e-4, "at": 0}, period=1)
    axes = {"w": [1e-2, 1e-4], "at": [0, 0.137, 0.5, 0.99995]}
    scan = Scan(model, ["R0", "at(I, 1)"], axes, {"i": 1e-30})
    assert scan["R0"] == close(1.5 + 0.7 * area)
    assert scan["at(I, 1)"] == close(1e-30 * np.exp(0.5 + 0.7 * area))


def test_switch_dates_are_axes():
    contact = "a*if(mod(t, 1) >= t1 and mod(t, 1) < t2, 0.2, 1 + abs(sin(pi*t)))"
    model = seir(contact, {"a": 4, "t1": 0.2, "t2": 0.6}, period=1)
    scan = Scan(model, ["R0", "growth_rate"], {"t1": [0, 0.21], "t2": [0.21, 0.6, 1]})
    for index, p in scan.points():

        def rate(t, middle, p=p):
            return 4 * (0.2 if p["t1"] <= middle < p["t2"] else 1 + np.sin(np.pi * t))

        r0, growth = seir_threshold(rate, 5, 3, sorted({0, p["t1"], p["t2"], 1}))
        assert (scan["R0"][index], scan["growth_rate"][index]) == close((r0, growth)), p


JUMPING_PHASES = {
    "cos(pi*mod(t, 1))": lambda t, middle: np.cos(np.pi * t),
    "cos(2*pi*t + if(mod(t, 1) < 0.5, 0, 2))": lambda t, middle: np.cos(
        2 * np.pi * t + 2 * (middle > 0.5)
    ),
    "cos(floor(2*mod(t, 1)))*sin(2*pi*t)": lambda t, middle: (
        np.cos(float(middle > 0.5)) * np.sin(2 * np.pi * t)
    ),
}


@pytest.mark.parametrize("season", JUMPING_PHASES)
def test_a_cosine_whose_phase_jumps_is_no_sinusoid(season):
    def rate(t, middle):
        return 4 * (1 + 0.8 * JUMPING_PHASES[season](t, middle))

    model = seir(f"4*(1 + 0.8*{season})", {}, period=1)
    assert values(model, ["R0", "growth_rate"]) == close(seir_threshold(rate, 5, 3, [0, 0.5, 1]))


def test_an_outbreak_follows_a_recovery_whose_season_is_switched():
    model = sir("30", {"b": 20})
    model["flows"][1] = {"I -> R": "b*(1 + 0.8*cos(floor(t))*cos(2*pi*t))*I"}

    def change(t, x):
        return [-30 * x[0] * np.exp(x[1]), 30 * x[0] - 20 * (1 + 0.8 * np.cos(2 * np.pi * t))]

    run = solve_ivp(change, (0, 0.9), [1 - 1e-4, np.log(1e-4)], "DOP853", rtol=1e-12, atol=1e-14)
    assert values(model, ["at(S, 0.9)"]) == close([run.y[0, -1]])


def test_a_switched_season_through_a_stay_is_that_of_its_chain():
    contact = "a*if(mod(t, 1) < t1, 1.5, 0.3)"
    model = seir(contact, {"a": 4, "t1": 0.4, "L": 0.8}, {"after": "L", "shape": 3}, period=1)
    outputs = ["R0", "growth_rate", "R0(method=floquet)", "growth_rate(method=floquet)"]
    scan = Scan(model, outputs, {"t1": [0.01, 0.437], "L": [0.3, 0.9]})
    assert scan["R0"] == close(scan[outputs[2]])
    assert scan["growth_rate"] == close(scan[outputs[3]])


def test_a_fixed_latency_of_one_period_has_the_mean_contact():
    contact = "a*if(mod(t, 1) < t1, 1.5, 0.3)"
    model = seir(contact, {"a": 4, "t1": 0.37}, {"after": 1}, period=1)
    assert values(model, ["R0"]) == close([4 * (1.5 * 0.37 + 0.3 * 0.63) / 3])


def test_an_outbreak_with_a_stay_follows_switches_and_events():
    contact = "if(t < 2.3, 6, 2)*if(I > 0.002, 0.7, 1)"
    events = [{"at": 1.1, "set": {"S": "0.9*S", "R": "R + 0.1*S"}}]
    outputs = ["at(I, 4)", "final_size", "peak(I)"]
    stay = seir(contact, {"i": 1e-3}, {"after": "1/c", "shape": 1}, events=events)
    assert values(stay, outputs) == close(
        values(seir(contact, {"i": 1e-3}, events=events), outputs), 5e-8
    )


def test_an_outbreak_goes_on_after_a_reopening():
    """Prevalence falls to 1e-100 in the lockdown. The final size relation holds after it."""
    (size,) = values("seir-lockdown", ["attack_rate"], {"q": "inf", "duration": 1000})
    (lost,) = values("seir-lockdown", ["attack_rate"], {"q": "inf"})
    more = brentq(lambda z: z - (1 - lost) * -np.expm1(-2.3275 * z), 0.1, 1, xtol=1e-15)
    assert size == close(lost + more)


def test_a_lockdown_that_never_comes_is_none():
    never, mild = (
        values("seir-lockdown", ["attack_rate"], setting) for setting in ({"T": "inf"}, {"q": 1})
    )
    assert never == close(mild)


def test_a_ramp_ends_but_a_season_without_a_period_does_not():
    model = sir("2 - max(0, min(1, (t - 5)/w)) + e*cos(t)", {"w": 3, "e": 0, "b": 1.2})
    scan = Scan(model, ["final_size", "final_size(until=400)"], {"e": [0, 0.1]})
    assert list(scan.status["final_size"]) == ["ok", "not_converged"]
    assert scan.raw["final_size"][0] == close(scan["final_size(until=400)"][0])


def test_peaks_at_a_jump():
    model = sir("if(t < 5, 2, 0.5)", {})
    outputs = ["peak(I)", "peak_time(I)", "peak(if(t < 5, 2, 0.5)*S*I)", "waves(I)"]
    s, i = flow(lambda t, x, _: [-2 * x[0] * x[1], (2 * x[0] - 1) * x[1]], [1 - 1e-4, 1e-4], [0, 5])
    assert values(model, outputs) == close([i, 5, 2 * s * i, 1])


def test_a_threshold_policy_slides_along_its_threshold():
    """Contacts drop above the level, so I stays on it until the susceptibles are down to b/a."""
    model = sir("if(I > level, 0.5, 3)", {"level": 0.02})
    scan = Scan(model, ["peak(I)", "final_size", "R0"], {"level": [0.001, 0.02, 0.2]})
    for index, p in scan.points():
        left = brentq(
            lambda s, p=p: s - np.log(s) / 3 - (p["level"] + (1 + np.log(3)) / 3), 1e-9, 1 / 3
        )
        assert scan["peak(I)"][index] == close(p["level"])
        assert scan["final_size"][index] == close(1 - left)
    assert scan["R0"] == close(3)


def test_a_capacity_kinks_the_recovery():
    model = sir("a", {"a": 2, "beds": 0.01})
    model["flows"][1] = {"I -> R": "b*I + 0.5*min(I, beds)"}

    def rates(t, x):
        return [-2 * x[0] * x[1], 2 * x[0] * x[1] - x[1] - 0.5 * min(x[1], 0.01)]

    exact = solve_ivp(rates, (0, 150), [1 - 1e-4, 1e-4], "DOP853", rtol=1e-13, atol=1e-30).y[0, -1]
    assert values(model, ["final_size", "R0"]) == close([1 - exact, 2 / 1.5])


def test_an_outflow_stops_when_its_state_is_empty():
    flows = [{"-> S": "inflow"}, {"S -> V": "if(S > 0, 0.3, 0)"}]
    model = {"parameters": {"inflow": 0}, "states": {"S": 1, "V": 0}, "flows": flows}
    scan = Scan(model, ["at(S, 10)", "at(V, 10)"], {"inflow": [0, 0.1]})
    assert list(scan["at(S, 10)"]) == [0, 0]
    assert scan["at(V, 10)"] == close([1, 2])


def test_powers_work_down_to_zero():
    flows = [{"A -> B": "A^p"}, {"-> C": "B^p"}, {"-> D": "max(0, sin(t))^p"}]
    states = {"A": 1, "B": 0, "C": 0, "D": 0}
    model = {"parameters": {"p": 0.5}, "states": states, "flows": flows}
    scan = Scan(model, ["at(A, 6)", "at(C, 6)", "at(D, 6)"], {"p": [0.3, 0.5, 0.8, 1.5]})
    for index, point in scan.points():
        p = point["p"]

        def left(t, p=p):
            return max(1 - (1 - p) * t, 0) ** (1 / (1 - p))

        end = [min(1 / (1 - p), 6)] if p < 1 else None
        area = quad(lambda t, p=p: (1 - left(t)) ** p, 0, 6, points=end, epsabs=1e-13)[0]
        assert scan["at(A, 6)"][index] == close(left(6)), p
        assert scan["at(C, 6)"][index] == close(area), p
        assert scan["at(D, 6)"][index] == close(beta(0.5, (p + 1) / 2)), p


def test_a_switch_at_zero_infection_takes_the_side_of_rare_infection():
    assert values(sir("if(I > 0, 2, 5)", {}), ["R0"]) == close([2])


def test_a_kink_at_zero_infection_has_no_threshold():
    model = seir("4", {})
    model["flows"][0] = {"S -> E": "4*S*max(E, I)"}
    assert evaluate(model, ["R0"])["R0"]["status"] == "undefined"


def test_imports_in_a_short_window_leave_no_disease_free_state():
    model = sir("2", {}, period=1)
    model["flows"].append({"-> I": "if(mod(t, 1) < 1e-3, 1e-6, 0)"})
    assert evaluate(model, ["R0"])["R0"]["status"] == "undefined"


@pytest.mark.parametrize(
    "contact", ["if(t > 40, 1, 2)", "2 + floor(t/50)", "max(2, t - 90)", "2 + (sin(t/9) > 0.99)"]
)
def test_a_switch_that_does_not_repeat_is_refused(contact):
    done = floqscan("eval", write_model(sir(contact, {}, period=1)), status=2)
    assert "does not repeat" in done.stderr


def test_term_time_measles():
    days = [0, 6, 100, 115, 200, 252, 300, 307, 356, 365]

    def contact(t, middle):
        sign = 1 if np.searchsorted(days, middle) % 2 == 0 else -1
        return 0.34 * (1 + 0.25 * sign) / (1 + 0.25 * (276 - 89) / 365) / 8 / (1 / 8 + mu)

    mu = 1 / (50 * 365)
    expected = seir_threshold(contact, 1 / 8 + mu, 1 / 5 + mu, days)
    assert values("measles-term-time", ["R0", "growth_rate"]) == close(expected)
