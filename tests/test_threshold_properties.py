"""What theory says of R0 and the growth rate (Bacaër et al. 2022, chapters 7-9)."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from program import Scan, evaluate, read_model, values


def draws(seed, count, **ranges):
    generator = np.random.default_rng(seed)
    return {name: np.sort(generator.uniform(*ends, count)) for name, ends in ranges.items()}


def test_one_infected_state_feels_only_the_means():
    axes = draws(1, 3, a0=(0.1, 30), b0=(0.1, 30), ea=(-1, 1), eb=(-1, 1), w=(0.3, 30))
    scan = Scan("scalar-periodic", ["R0", "growth_rate"], axes)
    assert_allclose(scan["R0"], scan.grid("a0") / scan.grid("b0"), rtol=1e-8)
    assert_allclose(scan["growth_rate"], scan.grid("a0") - scan.grid("b0"), rtol=1e-8, atol=1e-8)


def test_reproductive_value_of_one_state():
    scan = Scan("sir-seasonal", ["reproductive_value(I)"], {"t0": "-1:2:19"}, {"r": 0.2})
    exponent = -0.8 * 150 * 0.5 * np.sin(2 * np.pi * scan.axes["t0"]) / (2 * np.pi)
    assert_allclose(scan["reproductive_value(I)"], np.exp(exponent), rtol=1e-7)


def test_the_three_thresholds_agree():
    axes = draws(2, 6, a=(50, 200), e=(0, 1), c=(2, 300))
    scan = Scan("seir-seasonal", ["R0", "growth_rate", "floquet_multiplier"], axes)
    above = scan["R0"] > 1
    assert 0 < above.mean() < 1
    assert np.array_equal(scan["growth_rate"] > 0, above)
    assert np.array_equal(scan["floquet_multiplier"] > 1, above)


def test_dividing_contact_by_r0_stops_growth():
    (r0,) = values("seir-seasonal", ["R0"], {"e": 0.9})
    (growth,) = values("seir-seasonal", ["growth_rate"], {"e": 0.9, "a": 150 / r0})
    assert growth == pytest.approx(0, abs=1e-8 * 100)


def test_r0_ignores_phase_sign_and_start():
    axes = {"e": [-0.8, 0.8]} | draws(3, 3, psi=(0, 6), t0=(-2, 2))
    r0 = Scan("seir-seasonal", ["R0"], axes)["R0"]
    assert_allclose(r0, r0.flat[0], rtol=2e-8)


def test_r_cycle_is_proportional_to_each_link():
    scan = Scan("two-stage-cyclic", ["R_cycle"], draws(4, 4, a1=(0.01, 9), a2=(0.01, 9)))
    assert_allclose(scan["R_cycle"] / (scan.grid("a1") * scan.grid("a2")), 0.9726615466 / 0.3, 1e-7)


def test_r0_falls_as_mosquitoes_die_sooner():
    r0 = Scan("chikungunya-reunion", ["R0"], {"mu": "0.034:0.2:12"})["R0"]
    assert all(np.diff(r0) < 0)


def test_second_order_formula_errs_at_fourth_order():
    gap = "R_cycle - R_cycle_order2"
    small, large = Scan("two-stage-cyclic", [gap], {"e": [0.1, 0.2]}, tol=1e-11)[gap]
    assert large / small == pytest.approx(16, rel=0.02)


def test_slow_forcing_nears_its_limit():
    # Fourier methods give 1.17 or more here, on the wrong side of the threshold.
    rates = dict.fromkeys(["a1", "a2", "b1", "b2", "e"], 1)
    (r0,) = values("two-stage-cyclic", ["R0"], rates | {"w": 0.01})
    assert r0 == pytest.approx(0.90081, abs=5e-6)


def test_multipliers_beyond_the_range_of_doubles():
    a, b, c = 6000, 1000, 2000
    scan = Scan("seir-seasonal", ["multipliers"], {"e": [0, 0.7]}, {"a": a, "b": b, "c": c})
    log_abs = scan.log_abs["multipliers"]
    assert_allclose(log_abs[0], sorted(np.linalg.eigvals([[-c, a], [c, -b]]))[::-1], rtol=1e-8)
    assert_allclose(log_abs.sum(axis=1), -(b + c), rtol=1e-8)


def test_mathieu_multipliers_are_reciprocal():
    scan = Scan("mathieu", ["multipliers"], draws(5, 8, a=(-2, 10), q=(0, 5)))
    assert_allclose(scan["multipliers"].prod(axis=-1), 1, rtol=1e-7)


def test_no_contact_gives_r0_zero():
    assert values("seir-seasonal", ["R0", "growth_rate"], {"a": 0}) == pytest.approx([0, -365 / 4])


def test_imported_cases_leave_no_threshold():
    model = read_model("sir-seasonal")
    model["flows"].append({"-> I": "1e-3"})
    found = evaluate(model, ["R0", "growth_rate"])
    assert list(found.values()) == [{"value": None, "status": "undefined"}] * 2


def test_negative_emergence_is_invalid():
    scan = Scan("chikungunya-reunion", ["R0"], {"ratio": [0.0593, 0.0594, 1, 1.01]})
    assert list(scan.status["R0"]) == ["invalid", "ok", "ok", "invalid"]
    assert list(np.isnan(scan.raw["R0"])) == [True, False, False, True]


def test_the_shortcut_for_one_sinusoid_agrees_with_the_monodromy_matrix():
    """From slow diseases, which take it, to fast ones, which it leaves alone or gives up."""
    outputs = ["R0", "R0(method=floquet)"]
    axes = {"b": "0.1:400:23:log", "c": "0.3:3000:9:log", "e": [0, 0.4, 1]}
    scan = Scan("seir-seasonal", outputs, axes)
    assert scan[outputs[0]] == pytest.approx(scan[outputs[1]], rel=1e-8)
    assert 0 < np.mean(scan[outputs[0]] == scan[outputs[1]]) < 0.5


@pytest.mark.parametrize("tol", [1e-4, 1e-6, 1e-8, 1e-10])
def test_a_vector_finds_the_r0_of_the_whole_matrix(tol):
    """From periods in which the columns never merge, to those in which they soon do."""
    axes = {"c": "2:400:12:log", "e": [0, 1e-3, 0.3, 0.7, 1], "b": [3, 15, 60]}
    by_modes = Scan("seir-seasonal", ["R0"], axes, tol=1e-12)["R0"]
    found = Scan("seir-seasonal", ["R0(method=floquet)"], axes, tol=tol)["R0(method=floquet)"]
    assert_allclose(found, by_modes, rtol=tol)


def test_rates_that_all_but_vanish_at_the_origin():
    near, at = (values("mathieu", ["growth_rate"], {"a": 0.6, "q": q}) for q in ("0.1 + 0.2", 0.3))
    assert near == pytest.approx(at, abs=1e-9)
