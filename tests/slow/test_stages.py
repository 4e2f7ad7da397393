"""Fixed and gamma stays, against chains of ODEs, the method of steps and closed forms."""

import io

import numpy as np
import pytest
import yaml
from scipy.optimize import brentq

from oracle_model import Model
from oracle_outbreak import Outbreak
from oracle_stages import FixedStays, Renewal, as_chain, stay_transform
from oracle_threshold import Threshold
from program import DATA, Scan, floqscan, read_model, values, write_model
from small_models import seir

THRESHOLD = ["R0", "growth_rate"]
MANY_STAYS = yaml.safe_load((DATA / "models" / "many-stays.yaml").read_text(encoding="utf-8"))
GAMMA_LATENCY = read_model("seir-gamma-latency")
del GAMMA_LATENCY["define"]["k"]  # it serves an output only, and the oracle has no min()


def close(expected):
    return pytest.approx(expected, rel=1e-7, abs=0)


def close_rate(expected):
    return pytest.approx(expected, rel=1e-7, abs=1e-8)


def chain(model, point):
    return Model(as_chain(model, point), point)


@pytest.mark.parametrize(
    ("model", "axes"),
    [
        pytest.param(GAMMA_LATENCY, {"nu": [1, 2, 7], "a": [2, 9]}, id="gamma"),
        pytest.param(MANY_STAYS, {"nu": [1, 3], "a": [2, 9]}, id="many stays"),
    ],
)
def test_whole_shapes_have_the_threshold_of_a_chain(model, axes):
    scan = Scan(model, THRESHOLD, axes)
    for index, point in scan.points():
        rate = Threshold(chain(model, point)).growth_rate()
        assert scan["growth_rate"][index] == close_rate(rate), point
        # All new infections are proportional to a, so this checks R0 without a search.
        critical = point | {"a": point["a"] / scan["R0"][index]}
        assert Threshold(chain(model, critical)).growth_rate() == close_rate(0), point


def test_whole_shapes_have_the_outbreak_of_a_chain():
    outputs, fixed = ["final_size", "peak(I)", "at(onsets, 2.3)"], {"a": 9, "L": 0.5, "i": 1e-2}
    scan = Scan("seir-gamma-latency", outputs, {"nu": [2, 5]}, fixed)
    for index, point in scan.points():
        oracle = Outbreak(chain(GAMMA_LATENCY, fixed | point))
        expected = [oracle.final_size(), oracle.peak("I")[1], oracle.at("onsets", 2.3)]
        assert [scan[output][index] for output in outputs] == close(expected), point


def test_many_stays_have_the_outbreak_of_a_chain():
    outputs = ["final_size(until=5)", "peak(I, until=5)", "at(R, 5)", "at(E, 5)"]
    scan = Scan(MANY_STAYS, outputs, {"nu": [2, 4]})
    for index, point in scan.points():
        oracle = Outbreak(chain(MANY_STAYS, point), until=5)
        expected = [oracle.final_size(), oracle.peak("I")[1], oracle.at("R", 5), oracle.at("E", 5)]
        assert [scan[output][index] for output in outputs] == close(expected), point


def with_latent_cohort():
    """seir-fixed-fixed as FixedStays has it."""
    model = read_model("seir-fixed-fixed")
    model["parameters"] |= {"E0": 0, "mu": 0}
    model["states"] |= {"S": "1 - i - E0", "E": "E0"}
    model["flows"].append({"E ->": "mu*E"})
    return model


COHORTS = {"a": 8, "e": 0.8, "L": 0.8, "D": 0.5, "mu": 0.3, "t0": 0.2, "i": 0.01, "E0": 0.02}


def test_fixed_stays_follow_the_method_of_steps():
    outputs = ["final_size", "at(I, t0 + 1.03)", "at(R, t0 + 4.03)"]
    fixed = {name: value for name, value in COHORTS.items() if name not in ("L", "E0")}
    scan = Scan(with_latent_cohort(), outputs, {"L": [0.3, 0.8], "E0": [0, 0.02]}, fixed)
    for index, point in scan.points():
        oracle = FixedStays(20, **fixed, **point)
        assert oracle.cases(20) - oracle.cases(18) < 1e-9
        expected = [1 - oracle.susceptible(20), oracle.infectious(1.03), oracle.recovered(4.03)]
        assert [scan[output][index] for output in outputs] == close(expected), point


def test_simulate_follows_the_method_of_steps():
    words = [word for name, value in COHORTS.items() for word in ("--set", f"{name}={value}")]
    model = write_model(with_latent_cohort())
    text = floqscan("simulate", model, *words, "--until", 6, "--every", 0.137).stdout
    rows = np.genfromtxt(io.StringIO(text), delimiter=",", names=True)
    assert len(rows) > 40
    oracle = FixedStays(6, **COHORTS)
    for name, state in {"S": oracle.susceptible, "I": oracle.infectious}.items():
        expected = [state(t - COHORTS["t0"]) for t in rows["t"]]
        assert rows[name] == pytest.approx(expected, rel=1e-7, abs=1e-10), name


def test_any_shape_agrees_with_the_fourier_matrix():
    random = np.random.default_rng(1)
    axes = {
        "nu": [0.6, 1.5, 2.5, 37.3, np.inf],
        "L": np.sort(random.uniform(0.05, 3, 4)),
        "e": [random.uniform(0, 1), 1],
    }
    scan = Scan("seir-gamma-latency", THRESHOLD, axes, {"a": 5, "b": 3.5})
    for index, point in scan.points():
        L, nu = point["L"], point["nu"]
        oracle = Renewal(lambda z, L=L, nu=nu: 5 * stay_transform(z, L, nu) / (z + 3.5), point["e"])
        assert scan["R0"][index] == close(oracle.R0()), point
        expected = oracle.growth_rate(-0.9 * min(3.5, nu / L), 7)
        assert scan["growth_rate"][index] == close_rate(expected), point


def fading_infectivity(a, b, k, g):
    """The Laplace transform of the infectivity of age-of-infection."""
    return lambda z: a * (1 - stay_transform(z + g, 1 / b, k)) / (z + g)


def test_infectivity_by_age_has_its_closed_form():
    axes = {"k": [0.7, 1, 2.5, np.inf], "g": [0.02, 0.4], "a": [0.25, 0.8]}
    scan = Scan("age-of-infection", THRESHOLD, axes, {"b": 0.25})
    for index, point in scan.points():
        transform = fading_infectivity(b=0.25, **point)
        assert scan["R0"][index] == close(transform(0)), point
        if transform(-0.17) > 1:  # else the rate is near where the stay's own tail takes over
            expected = brentq(lambda s, G=transform: G(s) - 1, -0.17, 1, xtol=1e-14)
            assert scan.raw["growth_rate"][index] == close_rate(expected), point


def test_constant_infectivity_and_recovery_are_sir():
    point = {"a": 0.8, "b": 0.25, "k": 1, "g": 0}
    assert values("age-of-infection", [*THRESHOLD, "stop_ratio"], point) == close([3.2, 0.55, 3.2])


def test_seasonal_infectivity_by_age_agrees_with_the_fourier_matrix():
    model = read_model("age-of-infection") | {"period": 1}
    model["define"]["incidence"] += "*(1 + 0.9*cos(2*pi*t))"
    fixed = {"a": 3, "b": 0.8, "g": 0.7}
    scan = Scan(model, ["R0"], {"k": [1.5, 6.2, np.inf]}, fixed)
    for index, point in scan.points():
        assert scan["R0"][index] == close(Renewal(fading_infectivity(**fixed, **point), 0.9).R0())


@pytest.mark.parametrize("quantity", THRESHOLD)
def test_the_routes_agree_on_an_ode_model(quantity):
    outputs = [f"{quantity}(method={route})" for route in ("floquet", "fourier", "quadrature")]
    scan = Scan("seir-exp-latency", outputs, {"c": [0.5, 12], "e": [0.3, 1]})
    for output in outputs[1:]:
        assert scan[output] == close_rate(scan[outputs[0]]), output


def test_no_contact_out_of_season_with_a_fixed_latency():
    """Against the delay equation, by the trapezoidal rule."""
    contact, latency, steps = "if(mod(t, 1) > 0.25 and mod(t, 1) < 0.75, 24, 0)", 0.125, 4096
    model = seir(contact, {"b": 6}, {"after": latency}, period=1)
    lag, width = int(latency * steps), 1 / steps
    infectious = np.ones(40 * steps + lag + 1)
    for k in range(lag, len(infectious) - 1):
        entered = 12 * (infectious[k - lag] + infectious[k - lag + 1])
        is_open = steps // 4 <= (k - lag) % steps < 3 * steps // 4
        infectious[k + 1] = (infectious[k] * (1 - 3 * width) + width * entered * is_open) / (
            1 + 3 * width
        )
    expected = np.log(infectious[-1] / infectious[-1 - steps])
    assert values(model, ["growth_rate"]) == [pytest.approx(expected, rel=1e-5)]
