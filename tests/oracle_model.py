"""A second reading of model files, in Python, that shares nothing with the program."""

import re
from functools import cache, cached_property
from graphlib import TopologicalSorter

import numpy as np
from scipy.integrate import solve_ivp

NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
FUNCTIONS = ["sin", "cos", "tan", "exp", "log", "sqrt", "tanh", "sinh", "cosh", "expm1", "log1p"]
BUILT_IN = {f"_{name}": getattr(np, name) for name in [*FUNCTIONS, "pi"]} | {"_atan": np.arctan}
TINY = 1e-30  # the step of complex-step derivatives, which are exact to rounding


@cache
def _compiled(text):
    # The underscore lets a model use Python's keywords as names.
    return compile(NAME.sub(r"_\g<0>", str(text)).replace("^", "**"), "<model>", "eval")


def _ordered(definitions):
    uses = {k: set(NAME.findall(str(text))) & set(definitions) for k, text in definitions.items()}
    return [(name, definitions[name]) for name in TopologicalSorter(uses).static_order()]


def read_flows(model):
    """Yields (source, target, rate, name, counts as a new infection in R0); outside is ""."""
    infected = model.get("infected", [])
    for entry in model.get("flows", []):
        ((arrow, flow),) = entry.items()
        source, target = (end.strip() for end in arrow.split("->"))
        flow = flow if isinstance(flow, dict) else {"rate": flow}
        infection = flow.get("infection", target in infected and source not in infected)
        yield source, target, flow["rate"], flow.get("name"), infection


def as_equations(model):
    """The same model with `equations` and `new_infections` in place of `flows`."""
    if "flows" not in model:
        return model
    equations = dict.fromkeys(model["states"], "0")
    new, define = {}, dict(model.get("define", {}))
    for source, target, rate, name, infection in read_flows(model):
        if source:
            equations[source] += f" - ({rate})"
        if target:
            equations[target] += f" + ({rate})"
        if infection:
            new[target] = f"{new.get(target, 0)} + ({rate})"
        if name:
            define[name] = rate
    rest = {key: value for key, value in model.items() if key != "flows"}
    return rest | {"define": define, "equations": equations, "new_infections": new}


def integrate(slope, span, state, **options):
    options = {"rtol": 1e-12, "atol": 1e-100, "first_step": 1e-6 * (span[1] - span[0])} | options
    solution = solve_ivp(slope, span, state, method="DOP853", **options)
    assert solution.success, solution.message
    return solution


class Model:
    """A model at one point. The parameter `i`, if any, must be what seeds the infection."""

    def __init__(self, model, parameters=None):
        self.source = model
        self.file = as_equations(model)
        self.states = list(model["states"])
        self.infected = model.get("infected", self.states)
        self.rows = [self.states.index(name) for name in self.infected]
        self._defines = _ordered(self.file.get("define", {}))
        given = {
            k: v["value"] if isinstance(v, dict) else v for k, v in model["parameters"].items()
        }
        self._constants = dict(BUILT_IN)
        for name, text in _ordered(given | (parameters or {})):
            self._constants[f"_{name}"] = self.constant(text)
        self.start = self.constant(model.get("start", 0))
        self.period = self.constant(model.get("period", 1))  # any will do for constant rates

    def constant(self, text, **more):
        return float(eval(_compiled(text), self._constants | more))

    def evaluate(self, texts, t, state):
        """The expressions at one state, or at each column of `state`."""
        names = self._constants | {f"_{k}": x for k, x in zip(self.states, state, strict=True)}
        names["_t"] = t
        for name, text in self._defines:
            names[f"_{name}"] = eval(_compiled(text), names)
        zero = 0 * state[0]
        return np.array([eval(_compiled(text), names) + zero for text in texts])

    def slope(self, t, state):
        return self.evaluate([self.file["equations"][name] for name in self.states], t, state)

    def jacobian(self, terms, t, state):
        """Of terms[name] over the infected states."""
        nudged = state[:, None] + 1j * TINY * np.eye(len(state))[:, self.rows]
        return self.evaluate([terms.get(name, 0) for name in self.infected], t, nudged).imag / TINY

    def rate_of_change(self, text, t, state):
        nudged = state + 1j * TINY * self.slope(t, state)
        return self.evaluate([text], t + 1j * TINY, nudged)[0].imag / TINY

    def _initial(self, free, **more):
        names = {f"_{name}": value for name, value in zip(self.states, free, strict=True)}
        names |= {"_disease_free": lambda value: value} | more
        return np.array([self.constant(text, **names) for text in self.file["states"].values()])

    def initial(self):
        if "disease_free(" not in str(self.file["states"]):
            return self._initial(np.zeros(len(self.states)))
        return self._initial(self.disease_free(self.start % self.period))

    @cached_property
    def disease_free(self):
        """The attracting infection-free solution over [0, period], found by waiting for it."""
        state = self._initial(np.ones(len(self.states)), _i=0)
        state[self.rows] = 0
        for _ in range(500):
            year = integrate(self.slope, (0, self.period), state, dense_output=True)
            if np.allclose(year.y[:, -1], state, rtol=1e-11, atol=1e-14 * max(state)):
                return year.sol
            state = year.y[:, -1]
        raise AssertionError("the disease-free state did not settle")
