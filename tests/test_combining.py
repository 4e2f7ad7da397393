"""The combining outputs, against closed forms and SciPy."""

import h5py
import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.special import lambertw

from program import Scan, evaluate, floqscan, values, write_model

# Its outputs use parameters alone, so they need no kernel.
PLAIN = {
    "parameters": {
        "x": {"value": 2, "min": 0, "max": 10, "unit": "m"},
        "y": 3,
        "double": "2*x",
        "chain": "double + y",
    },
    "states": {"u": 1},
    "equations": {"u": "-u"},
}

# R0 = a/b, and the growth rate is a - b.
SIR = {"a": 0.5, "b": 0.25, "N": 1000, "I0": 1}


def final_size(a=0.5, b=0.25):
    ratio = a / b
    return 1000 + 1000 / ratio * lambertw(-0.999 * ratio * np.exp(-ratio)).real


def final_size_slope(a=0.5, b=0.25):
    """By a, from 1 - z = 0.999 exp(-z a/b)."""
    z = final_size(a, b) / 1000
    return 1000 * z * (1 - z) / (b - a * (1 - z))


def seir_growth(a=150.0, e=0.5, b=100.0, c=365 / 4):
    def rates(t, x):
        contact = a * (1 + e * np.cos(2 * np.pi * t))
        return (np.array([[-c, contact], [c, -b]]) @ x.reshape(2, 2)).ravel()

    end = solve_ivp(rates, (0, 1), np.eye(2).ravel(), "DOP853", rtol=1e-12, atol=1e-40).y[:, -1]
    return np.log(max(abs(np.linalg.eigvals(end.reshape(2, 2)))))


def check(model, expected, parameters=None, rel=1e-8):
    found = dict(zip(expected, values(model, list(expected), parameters), strict=True))
    assert found == pytest.approx(expected, rel=rel, abs=1e-14)


def statuses(model, outputs, parameters=None):
    return {name: one["status"] for name, one in evaluate(model, list(outputs), parameters).items()}


def test_parameters_follow_those_they_are_defined_from():
    expected = {
        "with(chain, x=5)": 13,
        "with(chain, x=y, y=x)": 8,
        "with(chain, double=1)": 4,
        "with(with(chain, x=5), double=1)": 4,
        "with(with(chain, double=1), x=5)": 4,
        "with(with(chain, y=x), x=5)": 15,
        "with(with(x, x=x + 1), x=2*x)": 5,
        "root(chain - 10, x, 0, 10)": 3.5,
        "root(with(chain, x=5) - 10, double, 0, 10)": 7,
        "derivative(chain, x)": 2,
        "with(chain, x=root(y - 4, y, 0, 10))": 11,
    }
    check(PLAIN, expected)
    check(PLAIN, {"with(chain, x=5)": 32}, {"y": "x^2", "double": 7})
    scan = Scan(PLAIN, ["with(chain, x=5)"], {"double": [1, 2]})
    assert scan["with(chain, x=5)"] == pytest.approx([4, 5])


def test_searches_nest():
    expected = {
        "root(root(x^2 - y, x, 0, 10) - 2.5, y, 1, 9)": 6.25,
        "maximum(minimum((x - y)^2 + sin(y), x, 0, 10), y, 0, 3)": 1,
        "argmax(mean(sin(x*y), x, 0, 1), y, 1, 4)": brentq(
            lambda y: y * np.sin(y) + np.cos(y) - 1, 1, 4, xtol=1e-14
        ),
        "mean(mean(x*y^2, x, 0, y), y, 0, 2)": 1,
        "mean(mean(x, x, 0, x), x, 0, 4)": 1,
        "derivative(root(x^3 - y, x, 0, 10), y)": 3 ** (-2 / 3) / 3,
        "derivative(derivative(root(x^3 - y, x, 0, 10), y), y)": -2 / 9 * 3 ** (-5 / 3),
        "root(derivative(abs(x)*exp(-x/y), x), x, 1, 9)": 3,
        "with(root(x - y, x, 0, 10), y=root(x - y, x, 0, 10) + 1)": 4,
        "mean(with(root(x - y, x, 0, 10), y=root(x - 2*y, x, 0, 10)), y, 1, 2)": 3,
        "derivative(abs(y - 5) + max(y^2, 1), y)": 5,
    }
    check(PLAIN, expected, rel=1e-7)


def test_statuses():
    expected = {
        "with(y, x=11)": "invalid",
        "with(sqrt(x - 2), x=1)": "undefined",
        "root(x - 5, x, 0, 20)": "ok",
        "root(x - 15, x, 0, 20)": "invalid",
        "root(x + 1, x, 0, 10)": "undefined",
        "root(1/(x - pi), x, 0, 10)": "undefined",
        "root(y, y, 0, inf)": "invalid",
        "root(y, y, 0, root(x + 1, x, 0, 10))": "undefined",
        "maximum(1/(x - pi), x, 0, 10)": "undefined",
        "mean(sin(1e5*x), x, 0, 10)": "not_converged",
        "derivative(abs(x - 2), x)": "ill_conditioned",
        "derivative(log(x - 3), x)": "undefined",
        "with(derivative(x^2, x), x=11)": "invalid",
    }
    assert statuses(PLAIN, expected) == expected


def test_only_failures_that_matter_are_explained():
    def messages(output):
        return floqscan("eval", write_model(PLAIN), "--set", "x=10", "--compute", output).stderr

    assert messages("derivative(abs(x), x)") == ""
    assert messages("root(root(x - y, x, 0, 10) - 1, y, -5, 5)") == ""
    assert "no root in the range of x" in messages("root(x + 1, x, 0, 10)")
    assert "x is above its maximum, 10" in messages("mean(x, x, 0, 11)")
    assert "x is above its maximum, 10" in messages("with(y, x=11)")


def test_more_samples_find_a_narrower_feature():
    spike = "max(0, 1 - 100*abs(x - 5.053))"
    check(PLAIN, {f"argmax({spike}, x, 0, 10, samples=1000)": 5.053})


def test_threshold_quantities():
    expected = {
        "with(R0, a=1)": 4,
        "with(R0, b=growth_rate/2)": 4,
        "root(R0 - 1, a, 0.1, 50)": 0.25,
        "root(R0 - 3, b, 0, 50)": 0.5 / 3,
        "maximum(R0, b, 0.1, 1)": 5,
        "argmin(R0 + b, b, 0.1, 2)": np.sqrt(0.5),
        "mean(R0, b, 0.1, 1)": 0.5 * np.log(10) / 0.9,
        "derivative(R0, a)": 4,
        "derivative(R0, b)": -8,
        "derivative(derivative(R0, b), b)": 64,
        "elasticity(R0, a)": 1,
        "elasticity(R0, b)": -1,
        "elasticity(root(R0 - 1, a, 0.1, 50), b)": 1,
    }
    check("sir", expected, SIR, rel=1e-7)
    check("sir", {"derivative(growth_rate, a)": 1, "with(R0, a=1)": 4}, SIR | {"a": 0})


def test_outbreak_quantities():
    expected = {
        "final_size - with(final_size, a=0.4)": final_size() - final_size(0.4),
        "root(final_size - 500, a, 0.1, 2)": brentq(lambda a: final_size(a) - 500, 0.3, 1),
        "mean(final_size, a, 0.3, 1)": quad(final_size, 0.3, 1)[0] / 0.7,
        "derivative(final_size, a)": final_size_slope(),
        "argmax(final_size - 1000*a, a, 0.3, 1)": brentq(
            lambda a: final_size_slope(a) - 1000, 0.3, 1
        ),
    }
    check("sir", expected, SIR)


def test_a_seasonal_model_against_scipy():
    slope = (seir_growth(e=0.5001) - seir_growth(e=0.4999)) / 2e-4
    expected = {
        "growth_rate - with(growth_rate, e=0)": seir_growth() - seir_growth(e=0),
        "root(growth_rate, a, 50, 200)": brentq(seir_growth, 100, 110),
        "root(R0 - 1, a, 1e-3, 1e3)": brentq(seir_growth, 100, 110),
        "derivative(growth_rate, e)": slope,
        "root(growth_rate - with(growth_rate, e=0), e, 0, 1)": 0,
    }
    check("seir-seasonal", expected, rel=1e-7)


def test_a_scan_gives_what_eval_gives():
    outputs = [
        "root(R0 - 4, b, 0.1, 1)",
        "derivative(R0, b)",
        "argmin(R0 + b, b, 0.1, 2)",
        "mean(root(R0 - 1, a, 0, 5), b, 0.1, b)",
        "root(R0*I0 - 1, a, 0, 5)",
    ]
    axes = {"a": [0.2, 0.5, 2, 5], "I0": [1, 2, 2000], "b": [0.2, 0.3]}
    scan = Scan("sir", outputs, axes, {"N": 1000})
    assert set(scan.status[outputs[0]].flat) == {"ok", "undefined", "invalid"}
    for index, point in scan.points():
        for output, one in evaluate("sir", outputs, point | {"N": 1000}).items():
            assert scan.status[output][index] == one["status"]
            assert one["value"] is None or scan.raw[output][index] == one["value"]


def test_a_scan_of_several_tiles():
    output = "root(R0 - 2, b, 0.1, 3)"
    scan = Scan("sir", [output], {"a": "0.5:5:3000", "I0": [1, 2]})
    assert scan[output] == pytest.approx(scan.grid("a") / 2, rel=1e-8)


def test_frozen_holds_the_coefficients_at_the_start():
    outputs = ["frozen(R0)", "frozen(contact)", "with(frozen(R0), t0=0.5)", "R0"]
    scan = Scan("sir-seasonal", outputs, {"t0": "0:1:7"})
    contact = 150 * (1 + 0.5 * np.cos(2 * np.pi * scan.grid("t0")))
    for output, expected in zip(outputs, [contact / 100, contact, 0.75, 1.5], strict=True):
        assert scan[output] == pytest.approx(expected, rel=1e-8)
    expected = {
        "mean(frozen(R0), t0, 0, 1)": 1.5,
        "root(frozen(R0) - 1.5, t0, 0, 1)": 0.25,
        "argmin(frozen(R0), t0, 0, 0.9)": 0.5,
    }
    check("sir-seasonal", expected)


def test_a_frozen_outbreak_is_kept_apart_from_the_seasonal_one():
    outputs = ["final_size", "frozen(final_size)", "with(final_size, e=0, a=225)", "final_size()"]
    seasonal, frozen, constant, again = values("sir-seasonal", outputs)
    assert frozen == pytest.approx(constant, rel=1e-8)
    assert seasonal == again != pytest.approx(frozen, rel=1e-3)


def test_frozen_serves_aperiodic_models_and_moving_disease_free_states():
    model = {
        "parameters": {"a": 3, "b": 2, "t0": 1},
        "start": "t0",
        "states": {"S": 1, "I": 0},
        "infected": ["I"],
        "flows": [
            {"-> S": "cos(t)"},
            {"S -> I": {"rate": "a*exp(-t)*S*I", "name": "cases"}},
            {"I ->": "b*I"},
        ],
        "disease_free": {"S": "2 + sin(t)"},
    }
    check(model, {"frozen(R0)": 1.5 * np.exp(-1) * (2 + np.sin(1)), "with(frozen(R0), t0=0)": 3})
    assert "no 'period'" in floqscan("eval", "model.yaml", "--compute", "R0", status=2).stderr


def test_vectors():
    outputs = ["with(multipliers, a0=4)", "with(abs(multipliers), a0=4)"]
    scan = Scan("scalar-periodic", outputs, {"b0": [1, 2]})
    for output in outputs:
        assert scan[output][:, 0] == pytest.approx(np.exp([3, 2]), rel=1e-8)
    expected = {
        "re(with(multipliers, a0=4)[1])": np.exp(2),
        "root(abs(multipliers[1]) - 1, a0, 1, 4)": 2,
    }
    check("scalar-periodic", expected)


def test_units_carry_over():
    outputs = {
        "gain=growth_rate - with(growth_rate, a=1)": "1/day",
        "most=maximum(growth_rate, a, 0, 1)": "1/day",
        "size=root(N - 5, N, 1, 9)": "people",
    }
    words = [word for output in outputs for word in ("--compute", output)]
    floqscan("run", "sir", "--vary", "b=1,2", *words, "-o", "units.h5", "--no-plot")
    with h5py.File("units.h5") as file:
        units = [file[output.split("=")[0]].attrs["units"] for output in outputs]
    assert [u.decode() if isinstance(u, bytes) else u for u in units] == list(outputs.values())


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ("with(R0)", "write with(Q, p=v, ...)"),
        ("with(R0, aa=1)", "'aa' is not a parameter of sir; did you mean 'a'?"),
        ("with(R0, a=1, a=2)", "appears twice"),
        ("with(R0, a=I)", "cannot depend on t or a state"),
        ("root(I, a, 0, 1)", "cannot depend on t or a state"),
        ("root(R0, a, 0)", "write root(Q, p, lo, hi)"),
        ("root(R0, 2*a, 0, 1)", "needs the name of a parameter"),
        ("derivative(R0, S)", "'S' is not a parameter"),
        ("mean(R0, a, 0, 1, samples=0)", "samples must be a whole number from 2 to 1000"),
        ("mean(" * 5 + "a" + ", a, 0, a)" * 5, "at most 4 searches can be nested"),
        ("root(multipliers, a, 0, 1)", "complex"),
    ],
)
def test_mistakes_are_named(output, message):
    assert message in floqscan("eval", "sir", "--compute", f"x={output}", status=2).stderr
