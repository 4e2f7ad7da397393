"""Models with stays, solved in three ways that share nothing with the program."""

import re
from itertools import pairwise

import numpy as np
from scipy.integrate import OdeSolution
from scipy.optimize import brentq

from oracle_model import integrate


def _flows(model):
    for entry in model["flows"]:
        ((arrow, flow),) = entry.items()
        source, target = (end.strip() for end in arrow.split("->"))
        yield source, target, flow if isinstance(flow, dict) else {"rate": flow}


class _Chains:
    """Each stay of whole shape k as k states in a row."""

    def __init__(self, model, parameters):
        self.branches = {}  # by stage: (target, flow, its states)
        for number, (source, target, flow) in enumerate(_flows(model)):
            if "after" in flow:
                shape = int(parameters.get(flow["shape"], flow["shape"]))
                links = [f"{source}_{number}_{k}" for k in range(shape)]
                self.branches.setdefault(source, []).append((target, flow, links))

    def parts(self, state):
        return [link for *_, links in self.branches.get(state, []) for link in links] or [state]

    def doors(self, state):
        """The states that entrants go to, each with its share."""
        branches = self.branches.get(state, [])
        return {links[0]: flow.get("fraction", 1) for _, flow, links in branches} or {state: 1}

    def move(self, source, target, rate):
        doors = self.doors(target).items()
        return [{f"{source} -> {door}": f"({share})*({rate})"} for door, share in doors]


def as_chain(model, parameters):
    """The same model as ODEs. Its stages become definitions, so outputs can still name them."""
    chains, flows, define = _Chains(model, parameters), [], dict(model.get("define", {}))
    for source, target, flow in _flows(model):
        for part in chains.parts(source) if "rate" in flow else []:
            flows += chains.move(part, target, re.sub(rf"\b{source}\b", part, flow["rate"]))
    for stage, branches in chains.branches.items():
        define[stage] = " + ".join(chains.parts(stage))
        for target, flow, links in branches:
            speed = f"{len(links)}/({flow['after']})"
            for here, there in pairwise([*links, target]):
                flows += chains.move(here, there, f"{speed}*{here}")
            if "name" in flow:
                define[flow["name"]] = f"{speed}*{links[-1]}"
    states = {
        part: f"({chains.doors(state).get(part, 0)})*({value})"
        for state, value in model["states"].items()
        for part in chains.parts(state)
    }
    infected = [part for state in model["infected"] for part in chains.parts(state)]
    return model | {"define": define, "states": states, "infected": infected, "flows": flows}


class FixedStays:
    """SEIR with fixed stays L and D, deaths in E and a period of 1, by the method of steps.

    Everything follows from the cumulative infections. Times are counted from the start, t0.
    """

    def __init__(self, span, *, a, e, L, D, mu, t0, i, E0):
        self.L, self.D, self.i, self.E0, self.survival = L, D, i, E0, np.exp(-mu * L)
        self._dates, self._pieces, self._path = [0.0], [], None
        # The cohorts' jumps return, ever smoother, after each further stay.
        kinks = {round(k * L + m * D, 12) for k in range(int(span / L) + 1) for m in range(10)}
        for begin, end in pairwise(sorted(t for t in kinks | {span} if t <= span)):

            def slope(t, cases, side=(begin + end) / 2):
                contact = a * (1 + e * np.cos(2 * np.pi * (t0 + t)))
                return contact * (1 - i - E0 - cases) * self.infectious(t, side)

            leg = integrate(slope, (begin, end), [self.cases(begin)], dense_output=True, atol=1e-16)
            self._dates += list(leg.t[1:])
            self._pieces += leg.sol.interpolants
            self._path = OdeSolution(self._dates, self._pieces)

    def cases(self, t):
        return self._path(t)[0] if t > 0 and self._path else 0.0

    def _onsets(self, t, side):
        return self.survival * (self.E0 * (side > self.L) + self.cases(t - self.L))

    def recovered(self, t, side=None):
        """`side` is a nearby time that says on which side of a jump t is."""
        side = side or t
        return self.i * (side > self.D) + self._onsets(t - self.D, side - self.D)

    def infectious(self, t, side=None):
        return self.i + self._onsets(t, side or t) - self.recovered(t, side)

    def susceptible(self, t):
        return 1 - self.i - self.E0 - self.cases(t)


def stay_transform(z, mean, shape):
    """The Laplace transform of a stay's density."""
    return np.exp(-z * mean) if shape == np.inf else (1 + z * mean / shape) ** -shape


class Renewal:
    """h(t) = (1 + e*cos(2*pi*t)) times the convolution of h with infectivity, whose Laplace
    transform is given, by the eigenvalues of the Fourier matrix (Bacaër et al. 2022, chapter 10).
    """

    def __init__(self, transform, e, modes=24):
        self.transform, self.turns = transform, 2j * np.pi * np.arange(-modes, modes + 1)
        size = len(self.turns)
        self.forcing = np.eye(size) + e / 2 * (np.eye(size, k=1) + np.eye(size, k=-1))

    def _radius(self, s):
        return max(abs(np.linalg.eigvals(self.forcing * self.transform(s + self.turns))))

    def R0(self):
        return self._radius(1e-30)  # not 0, where the transform of a stay's survival is 0/0

    def growth_rate(self, low, high):
        """The radius falls with s, so unlike the determinant it has one root."""
        return brentq(lambda s: np.log(self._radius(s)), low, high, xtol=1e-13)


def unforced_growth(a, b, L):
    """The real root of a*exp(-s*L) = s + b, for arrays, by Newton's method on its logarithm."""
    u = np.log(np.maximum(a, b)) + 0 * L  # the logarithm of s + b, from above
    for _ in range(40):
        u = u - (u + (np.exp(u) - b) * L - np.log(a)) / (1 + np.exp(u) * L)
    return np.exp(u) - b


def growth_bracket(a, b, L, e):
    """With a fixed latency: the rates at the forcing's geometric mean and at its maximum."""
    lowest = (1 + np.sqrt(1 - e**2)) / 2
    return unforced_growth(a * lowest, b, L), unforced_growth(a * (1 + abs(e)), b, L)
