"""Rates that are far apart, for every analysis."""

import numpy as np
import pytest

from oracle_pieces import flow
from program import Scan, evaluate, floqscan, read_model, values, write_model
from small_models import close, seir

pytestmark = pytest.mark.slow

UNIT = {"sigma1": 2, "sigma2": 1.5, "theta_m": 1, "mu_m": 0.4, "c_m": 0.1, "theta_h": 0.8}
UNIT |= {"mu_h": 0.1, "alpha_h": 0.5, "Hi0": 0.01}
SCALES = {"eps_v": [10.0**-k for k in range(1, 9)] + [1e-12]}


def converges(found, limit, scales, slope):
    """To first order in the scale, and then to within the tolerance."""
    gap = abs(found / limit - 1)
    return np.all(gap <= slope * np.array(scales) + 1e-8) and gap[1] > 1e-5


def test_fast_mosquitoes_converge_to_their_limit():
    outputs = ["at(Hi, 5)", "peak(Hi, until=20)", "peak_time(Hi, until=20)", "growth_rate"]
    scan = Scan("dengue-sei-seir", [*outputs, "RN"], SCALES, UNIT)
    *limits, number = values("dengue-fast-vector", [*outputs, "RN"], UNIT)
    for output, limit in zip(outputs, limits, strict=True):
        assert converges(scan[output], limit, SCALES["eps_v"], 5), output
    assert scan["RN"] == close(number)


def test_a_stiff_outbreak_finds_its_end():
    setting = UNIT | {"mu_h": 0, "sigma2": 0.5}
    scan = Scan("dengue-sei-seir", ["final_size"], SCALES, setting)
    (limit,) = values("dengue-fast-vector", ["final_size"], setting)
    assert abs(scan["final_size"][-2:] / limit - 1).max() < 2e-8


def test_a_stiff_point_is_that_of_an_implicit_solver():
    def rates(t, x, _):
        me, mi, hs, he, hi = x
        mosquitoes = np.array([2 * (1 - me - mi) * hi - 1.5 * me, me - 0.5 * mi]) / 1e-5
        bites = 1.5 * hs * mi
        return [*mosquitoes, 0.1 * (1 - hs) - bites, bites - 0.9 * he, 0.8 * he - 0.6 * hi]

    exact = flow(rates, [0, 0, 0.99, 0, 0.01], [0, 5], method="LSODA")
    flags = [word for k, v in (UNIT | {"eps_v": 1e-5}).items() for word in ("--set", f"{k}={v}")]
    rows = floqscan("simulate", "dengue-sei-seir", *flags, "--until", 5, "--every", 1).stdout
    assert [float(cell) for cell in rows.split()[-1].split(",")[1:]] == close(exact)


def test_a_stiff_point_does_not_touch_its_neighbours():
    outputs = ["at(Hi, 5)"]
    mixed = Scan("dengue-sei-seir", outputs, {"eps_v": [1, 1e-8, 0.3, 1e-5, 0]}, UNIT)
    for index, scale in enumerate([1, 1e-8, 0.3, 1e-5]):
        alone = Scan("dengue-sei-seir", outputs, {"eps_v": [scale]}, UNIT)
        assert mixed.raw[outputs[0]][index] == alone[outputs[0]][0]
    assert mixed.status[outputs[0]][4] == "invalid"


def test_fast_fleas_converge_to_the_reduced_plague():
    scales = [1e2, 1e4, 1e6, 1e8, 1e10]
    outputs = ["type_R(I)", "growth_rate", "at(I, 12)"]
    scan = Scan("plague-bombay", outputs, {"c": scales})
    limits = values("plague-bombay-reduced", outputs)
    for output, limit in zip(outputs, limits, strict=True):
        assert converges(scan[output], limit, 1 / np.array(scales), 300), output


def test_a_short_latency_with_switches_and_pulses_converges_to_none():
    contact = "if(mod(t, 1) < 0.3, 8, 3) + 0.01*exp(-((mod(t, 1) - 0.7)/1e-4)^2)/1e-4"
    events = [{"at": 0.5, "set": {"I": "0.5*I"}}]
    model = seir(contact, {"c": 1e12, "i": 1e-30}, period=1, events=events)
    mean, exits = 4.5 + 0.01 * np.sqrt(np.pi), 3 + np.log(2)
    outputs = ["R0", "growth_rate", "at(I, 2)", "reproductive_value(I)"]
    expected = [mean / exits, mean - exits, 1e-30 * np.exp(2 * (mean - exits)), 0.5]
    assert values(model, outputs) == close(expected)


def test_a_stiff_disease_free_orbit():
    """Mosquitoes follow their emergence at once, so the limit has them as a coefficient."""
    season = "(1 + 0.8*cos(2*pi*t))"
    model = seir("a*M", {"a": 4, "k": 1e9}, period=1)
    model["states"]["M"] = "disease_free(M)"
    model["flows"] += [{"-> M": f"k*{season}^2"}, {"M ->": "k*M^2"}]
    outputs = ["R0", "growth_rate"]
    assert values(model, outputs) == close(values(seir(f"4*{season}", {}, period=1), outputs))


def test_a_slow_equilibrium_beside_a_fast_one():
    model = seir("4*M", {"k": 1, "mu": 1e-4})
    model["states"] |= {"M": 0.1, "S": 0.2}
    model["flows"] += [{"-> M": "k*S"}, {"M ->": "k*M"}, {"-> S": "0.9*mu"}, {"S ->": "mu*S"}]
    assert Scan(model, ["R0"], {"k": [1, 1e4, 1e8]})["R0"] == close(4 * 0.81 / 3)


def test_multipliers_span_hundreds_of_orders_of_magnitude():
    """For two states, Liouville's formula gives the small one."""
    scan = Scan("plague-bombay", ["multipliers", "growth_rate"], {"c": [30, 300, 3000, 1e9]})
    large, small = scan.log_abs["multipliers"][:3].T
    assert large == close(12 * scan["growth_rate"][:3])
    assert small == pytest.approx(-12 * (3 + scan.axes["c"][:3]) - large, abs=1e-7)
    assert scan.status["multipliers"][3] == "step_limit"


def test_a_state_that_blows_up_gets_no_value():
    model = {"states": {"x": 1}, "equations": {"x": "x^2"}}
    found = evaluate(model, ["at(x, 2)", "at(x, 0.5)"])
    assert found["at(x, 2)"]["value"] is None
    assert found["at(x, 0.5)"]["value"] == close(2)


@pytest.mark.parametrize("eps_v", [1, 1e-6])
def test_units_do_not_matter(eps_v):
    """The same dengue in seconds, days and years, in fractions and in counts."""
    model = read_model("dengue-sei-seir")
    model["parameters"] |= {"N": 1, "unit": 1, "eps_h": "unit", "eps_v": f"{eps_v}*unit"}
    model["states"] |= {"Hs": "N*(1 - Hi0)", "Hi": "N*Hi0"}
    model["flows"][0] = {"-> Me": "sigma1*(1 - Me - Mi)*Hi/N/eps_v"}
    model["disease_free"] = {"Hs": "N"}
    outputs = ["R0", "final_size/N", "growth_rate*unit"]
    axes = {"unit": [1, 86400, 1 / 365], "N": [1, 1e9]}
    scan = Scan(write_model(model), outputs, axes, {"mu_h": 0, "c_m": 0.07})
    for output in outputs:
        assert scan[output] == close(scan[output][0, 0]), output


def test_points_on_the_edge_of_stiffness_all_get_values():
    """Here one accuracy may hand a point over while another does not."""
    scan = Scan("dengue-sei-seir", ["peak(Hi, until=730)"], {"eps_v": "0.02:0.05:600"})
    assert abs(np.diff(scan["peak(Hi, until=730)"], 4)).max() < 1e-8
