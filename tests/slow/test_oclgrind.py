"""Every kernel is free of races, stray accesses and uninitialised values on a simulated device."""

import re
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

import random_models
from program import Scan
from small_models import seir

# The simulator is thousands of times slower than a CPU, so the rates are low and the runs short.
SLOW_SEIR = {"b": 3, "c": 4, "i": 0.01, "t0": 0.3}
CONTACTS = {"a": [1, 9, 12]}
STAYS = {
    "period": 1,
    "parameters": {"nu": 3},
    "states": {"S": 0.9, "E": 0.05, "I": 0.05},
    "infected": ["E", "I"],
    "flows": [
        {"S -> E": "2*(1 + 0.3*cos(2*pi*t))*S*I"},
        {"E -> I": {"after": 0.6, "shape": "nu"}},
        {"I ->": "I"},
    ],
}
SEASONS = seir(
    "a*f(t)*if(I > 0.0101, 0.8, 1)*(1 + max(0, cos(2*pi*t)))",
    {"a": 4, "i": 0.01},
    period=1,
    tables={"f": {"times": [0.1, 0.6], "values": [1, 2]}},
    events=[{"at": 0.3, "set": {"I": "0.9*I"}}],
)
TERMS = seir("if(mod(t, 1) < 0.4, 5, 3)", {"L": 1}, {"after": "L"}, period=1)
ENDEMIC = {
    "period": 1,
    "parameters": {"a": 3},
    "states": {"S": 0.5, "I": 0.5},
    "infected": ["I"],
    "flows": [{"S -> I": "a*(1 + 0.2*cos(2*pi*t))*S*I"}, {"I -> S": "I"}],
}
TOWNS = ENDEMIC | {
    "groups": {"g": 6},
    "states": {"S[g]": 0.9, "I[g]": 0.1},
    "flows": [
        {"S[i] -> I[i]": "a*(1 + 0.2*cos(2*pi*t))*S[i]*sum(j, I[j]/(5 + i + 2*j))"},
        {"I[i] ->": "I[i]"},
    ],
}
ROUTES = {"tape": "vectors", "products": "matrices"}
CASES = {
    "tape": (TOWNS, ["R0", "survival(I[1], horizon=1)", "peak(I, until=1)"], {"a": [2, 5]}, {}),
    "products": (TOWNS, ["growth_rate"], {"a": [2, 5]}, {}),
    "seasons": (SEASONS, ["R0", "multipliers", "peak(I, until=1.2)"], {"a": [1, 4]}, {}),
    "stiff": (SEASONS, ["growth_rate", "peak(I, until=0.4)"], {"c": [5, 1e7]}, {}),
    "breaks": (TERMS, ["R0"], {"L": [0.7]}, {}),
    "reproduction": (
        "seir-seasonal",
        ["R0", "R0_averaged", "type_R(E, method=floquet)"],
        CONTACTS,
        SLOW_SEIR,
    ),
    "floquet": ("seir-seasonal", ["growth_rate", "reproductive_value(I)"], CONTACTS, SLOW_SEIR),
    "multipliers": ("mathieu", ["floquet_multiplier", "multipliers"], {"a": [-1, 1, 3]}, {}),
    "constant": ("seir", ["R0", "growth_rate", "final_size"], {"a": [0.1, 1, 2]}, {"N": 100}),
    "final-size": ("sir-seasonal", ["final_size"], CONTACTS, {"b": 3, "i": 0.01}),
    "waves": ("seir-seasonal", ["peak(I)", "waves(I)", "trough(I)"], CONTACTS, SLOW_SEIR),
    "dates": ("seir-seasonal", ["at(I, 1)", "integral(S*I, 0.5, 1)"], CONTACTS, SLOW_SEIR),
    "fourier": (STAYS, ["R0", "growth_rate"], {"nu": [0.7, 3, "inf"]}, {}),
    "quadrature": (STAYS, ["growth_rate(method=quadrature)"], {"nu": [3, "inf"]}, {}),
    "dense-fourier": ("sir-seasonal", ["R0(method=fourier)"], {"e": [0.2]}, {"a": 3, "b": 2}),
    "stays": (STAYS, ["peak(I, until=0.8)"], {"nu": [3, "inf"]}, {}),
    "equilibria": ("fold-toxin", ["equilibrium(y)", "max_re"], {"b": [0.5, 2]}, {}),
    "hopf": ("hopf-normal-form", ["hopf_l1(a, -0.5, 0.7, samples=4)"], {"w": [1]}, {}),
    "cycle": ("hopf-normal-form", ["orbit_period"], {"a": [0.3]}, {}),
    "orbit": (ENDEMIC, ["orbit_multiplier", "lyapunov", "strobe(I, 2)"], {"a": [3, 4]}, {}),
    "survival": (SEASONS, ["survival(I)", "survival(E, horizon=1.2)"], {"a": [1, 9]}, {}),
    "shared-survival": ("birth-death-periodic", ["survival(I)"], {"s0": [0, 0.3]}, {"T": 1}),
    "steady-survival": ("two-patch", ["extinction"], {"a1": [0.5, 2]}, {}),
    "master": ("sis-stochastic-periodic", ["lifetime"], {"N": [3, 9]}, {"a": 2, "b": 1}),
    "stationary": ("sis-stochastic", ["lifetime", "quasi_stationary(I)"], {"N": [9]}, {}),
    "discrete": (
        "matrix-periodic-ei",
        ["R0", "multipliers", "sensitivity(E, I, 2)", "extinction", "peak(I, until=9)"],
        {"a": [0.7, 1]},
        {"T": 3},
    ),
    "disease-free": (random_models.mosquitoes(6), ["R0", "at(V, 0.2)"], {"k": [0.5, 1]}, {}),
}


ONE_LANE_ONLY = ["quadrature", "dense-fourier", "stays", "breaks", "hopf", "master", "stationary"]
# The check for uninitialised values stops at shuffles, and at the optimiser's instruction `freeze`.
SHUFFLES = ["quadrature", "dense-fourier", "stays", "breaks"]
FREEZES = ["equilibria", "hopf", "cycle", "orbit"]
COPIED_PADDING = r"(?s)\s*Uninitialized value written.*llvm.memcpy.*of driver.cl"


@pytest.mark.parametrize(
    ("case", "lanes"),
    [(case, n) for case in CASES for n in ("1", "8") if n == "1" or case not in ONE_LANE_ONLY],
)
def test_kernels_are_clean(case, lanes):
    env = {"FLOQSCAN_LANES": lanes, "FLOQSCAN_CACHE": str(Path("cache").resolve())}
    env["FLOQSCAN_ROUTE"] = ROUTES.get(case, "")
    checks = ["--check-api", "--data-races"]
    if case not in SHUFFLES and (lanes != "1" or case not in FREEZES):
        checks += ["--uninitialized"]
    if lanes != "1":  # Oclgrind miscomputes the negated vectors of bits that the optimiser makes
        checks += ["--build-options", "-cl-opt-disable -DINLINE=static"]
    simulated = Scan(*CASES[case], tol=1e-5, env=env, under=["oclgrind", *checks, "--log", "log"])
    # Saving a structure copies its padding too. Any use of such a value is reported on its own.
    reports = Path("log").read_text().split("\n\t\n")
    assert [one for one in reports if one.strip() and not re.match(COPIED_PADDING, one)] == []
    native = Scan(*CASES[case])
    for output in native.raw:
        assert_allclose(simulated[output], native[output], rtol=1e-4, err_msg=output)
