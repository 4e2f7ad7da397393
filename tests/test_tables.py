"""Coefficients that are given by rows."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from oracle_pieces import seir_threshold
from program import Scan, floqscan, values, write_model
from small_models import close, seir, sir

TIMES = [0.1, 0.25, 0.3, 0.55, 0.8]
VALUES = [4.0, 6.5, 6.0, 2.0, 3.0]


def table(interpolation, times=TIMES, values=VALUES):
    return {"f": {"times": times, "values": values, "interpolation": interpolation}}


def periodic(interpolation, period):
    times, closed = np.array([*TIMES, TIMES[0] + period]), np.array([*VALUES, VALUES[0]])
    spline = CubicSpline(times, closed, bc_type="periodic")

    def value(t, middle):
        lap = period * np.floor((middle - TIMES[0]) / period)
        if interpolation == "step":
            return closed[np.searchsorted(times, middle - lap) - 1]
        return np.interp(t - lap, times, closed) if interpolation == "linear" else spline(t)

    return value


@pytest.mark.parametrize("interpolation", ["step", "linear", "spline"])
def test_a_table_repeats_with_the_period(interpolation):
    model = seir("f(t)", {"T": 1, "x": 0}, period="T", tables=table(interpolation))
    scan = Scan(model, ["f(x)", "R0"], {"T": [0.9, 1.7], "x": "-2.013:3.1:23"})
    for index, p in scan.points():
        assert scan["f(x)"][index] == close(periodic(interpolation, p["T"])(p["x"], p["x"]), 1e-12)
    for row, period in enumerate(scan.axes["T"]):
        r0, _ = seir_threshold(periodic(interpolation, period), 5, 3, [0, *TIMES, period])
        assert scan["R0"][row] == close(r0)


def test_a_last_row_may_close_the_period():
    closing = table("spline", [*TIMES, 1.1], [*VALUES, VALUES[0]])
    scan = Scan(sir("f(t)", {"x": 0}, period=1, tables=closing), ["f(x)"], {"x": "0:1:41"})
    assert scan["f(x)"] == close(periodic("spline", 1)(scan.axes["x"], scan.axes["x"]), 1e-12)


def test_without_a_period_a_table_keeps_its_end_values():
    model = sir("f(t)", {"x": 0}, tables=table("spline"))
    scan = Scan(model, ["f(x)"], {"x": "-1:2:31"})
    natural = CubicSpline(TIMES, VALUES, bc_type="natural")
    assert scan["f(x)"] == close(natural(np.clip(scan.axes["x"], 0.1, 0.8)), 1e-12)


def test_a_long_series_is_followed_to_its_end():
    days = np.arange(3000)
    contact = 1 + 0.3 * np.random.default_rng(1).uniform(-1, 1, len(days))
    contact[-1] = 1.5
    model = sir("f(t)", {"i": 1e-60}, tables=table("linear", days.tolist(), contact.tolist()))
    prevalence, size = values(model, ["at(I, 2999)", "final_size"])
    assert prevalence == close(1e-60 * np.exp(np.trapezoid(contact - 1)))
    assert size == close(-np.expm1(-1.5 * size))
    assert size > 0.5


def test_rows_may_use_parameters():
    rows = table("linear", [0, "t1", 0.8], [1, "top", 2])
    model = sir("f(t - lag)", {"t1": 0.5, "top": 3, "lag": 0.13}, period=1, tables=rows)
    scan = Scan(model, ["R0"], {"t1": [0.2, 0.7, 0.9], "top": [0, 5]})
    t1, top = scan.grid("t1"), scan.grid("top")
    mean = (t1 * (1 + top) + (0.8 - t1) * (top + 2) + 0.2 * 3) / 2
    assert scan.raw["R0"][:2] == close(mean[:2])
    assert set(scan.status["R0"][2]) == {"invalid"}


def test_check_shows_a_table_by_its_name():
    model = sir("2*f(t - 1)", {}, period=1, tables=table("spline"))
    shown = floqscan("check", write_model(model)).stdout
    assert "F[I, I] = 2*f(t - 1)*S" in shown
    assert "f: 5 rows from t = 0.1 to 0.8" in shown


MISTAKES = {
    "falling times": ("f(t)", table("step", [0, 0.5, 0.4], [1, 2, 3]), "must rise"),
    "unequal lists": ("f(t)", table("step", [0, 0.5], [1]), "2 times but 1 values"),
    "too long": ("f(t)", table("step", [0, 12], [1, 2]), "more than one period"),
    "unknown kind": ("f(t)", table("cubic"), "step, linear or spline"),
    "no argument": ("f", table("step"), "write f(t)"),
    "of a state": ("f(S)", table("step"), "a function of a date"),
    "of a table": ("f(f(t))", table("step"), "a function of a date"),
    "of itself": ("f(t)", table("step", [0, 0.5], [1, "f(0)"]), "circular"),
    "spline of parameters": ("f(t)", table("spline", [0, 0.5], [1, "b"]), "step or linear"),
}


@pytest.mark.parametrize(("contact", "tables", "words"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_about_a_table(contact, tables, words):
    model = sir(contact, {}, period=1, tables=tables)
    assert words in floqscan("check", write_model(model), status=2).stderr
