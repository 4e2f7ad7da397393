"""Seeded random models. All have the period 1, the start t0, the seed i and the contact scale k."""

import random

from oracle_model import as_equations

# Names that a careless translation to C or Python would trip over.
STAGES = ["E", "I", "Ω", "int", "lambda", "Ι2", "double"]
RATES = ["β", "γ", "gamma", "μ", "e", "x", "float", "σ_1", "y", "for", "ρ", "kernel"]


class Draft:
    def __init__(self, seed, seasonal=True):
        self.random = random.Random(seed)
        self.seasonal = seasonal
        self.parameters = {"k": 1, "t0": 0, "i": 1e-6}
        self._names = self.random.sample(RATES, len(RATES)) + [f"p{n}" for n in range(30)]

    def number(self, low, high):
        return round(self.random.uniform(low, high), 3)

    def rate(self, low, high):
        name = self._names.pop(0)
        self.parameters[name] = self.number(low, high)
        return name

    def season(self):
        """A positive factor of period 1."""
        if not self.seasonal:
            return "1"
        e, angle = self.number(0.3, 0.7), f"(2*pi*t + {self.number(0, 6)})"
        shapes = [
            f"(1 + {e}*cos{angle})",
            f"(1 + {e}*sin{angle} - 0.25*cos(4*pi*t))",
            f"exp({e}*cos{angle})",
            f"(1 + {e}*tanh(2*sin{angle}))",
            f"(2 + sin{angle})^1.5/3",
            f"sqrt(1 + {e}*cos{angle})/(1 + 0.3*sin(2*pi*t))",
        ]
        return self.random.choice(shapes)

    def model(self, name, states, infected, flows, **more):
        head = {"name": name, "start": "t0"} | ({"period": 1} if self.seasonal else {})
        body = {"parameters": self.parameters, "states": states, "infected": infected}
        return head | body | {"flows": [{arrow: rate} for arrow, rate in flows]} | more


def staged(seed, seasonal=True):
    """A closed population, and stages of infection with relapse and early recovery."""
    draft = Draft(seed, seasonal)
    stages = draft.random.sample(STAGES, 2 + seed % 3)
    first, last, speed = stages[0], stages[-1], 8 * len(stages)
    force = " + ".join(f"{draft.rate(10, 16)}*{stage}" for stage in stages[1:])
    flows = [(f"S -> {first}", {"rate": "force*S", "name": "cases"})]
    for stage, following in zip(stages, [*stages[1:], "R"], strict=True):
        flows.append((f"{stage} -> {following}", f"{draft.rate(speed, 1.5 * speed)}*{stage}"))
    flows.append((f"{last} -> {first}", f"{draft.rate(1, 3)}*{last}"))
    flows.append((f"{first} -> R", f"{draft.rate(1, 3)}*{draft.season()}*{first}"))
    states = {"S": "0.9 - i"} | dict.fromkeys(stages, 0) | {"R": 0.1}
    states[draft.random.choice(stages)] = "i"
    define = {"force": f"k*{len(stages)}/{len(stages) - 1}*{draft.season()}*({force})"}
    return draft.model("staged", states, stages, flows, define=define)


def staged_constant(seed):
    return staged(seed, seasonal=False)


def staged_equations(seed):
    return as_equations(staged(seed)) | {"disease_free": {"S": 0.9, "R": 0.1}}


def overridden(seed):
    """As staged, but R0 counts the step to the second stage in place of the infection itself."""
    model = staged(seed)
    infection, step = model["flows"][:2]
    infection[next(iter(infection))]["infection"] = False
    ((arrow, rate),) = step.items()
    step[arrow] = {"rate": rate, "infection": True}
    return model


def births_and_waning(seed):
    """Seasonal births and vaccination make the disease-free state periodic, in two states."""
    draft = Draft(seed)
    death = draft.rate(1, 2)
    states = {"S": "700 - 1000*i", "E": 0, "I": "1000*i", "R": 0}
    flows = [
        ("-> S", f"1000*{death}*{draft.season()}"),
        ("S -> R", f"{draft.rate(0.3, 0.6)}*S"),
        ("R -> S", f"{draft.rate(0.5, 1.5)}*R"),
        ("S -> E", f"k*{draft.rate(25, 35)}*{draft.season()}*S*I/(S + E + I + R)"),
        ("E -> I", f"{draft.rate(20, 30)}*E"),
        ("I -> R", f"{draft.rate(12, 18)}*I"),
        *((f"{state} ->", f"{death}*{state}") for state in states),
    ]
    return draft.model("births-and-waning", states, ["E", "I"], flows)


def mosquitoes(seed):
    """Hosts, and logistic vectors that start on their seasonal cycle."""
    draft = Draft(seed)
    death, bite = draft.rate(8, 12), draft.rate(10, 14)
    flows = [
        ("-> M", f"{draft.rate(25, 30)}*{draft.season()}*(M + V)"),
        ("M ->", "loss*M"),
        ("V ->", "loss*V"),
        ("M -> V", f"k*{bite}*M*I"),
        ("S -> I", f"k*{bite}*S*V"),
        ("I -> R", f"{draft.rate(8, 12)}*I"),
    ]
    states = {"S": "1 - i", "I": "i", "R": 0, "M": "disease_free(M)", "V": 0}
    define = {"loss": f"{death} + {draft.rate(4, 6)}*(M + V)"}
    return draft.model("mosquitoes", states, ["I", "V"], flows, define=define)


def two_strains(seed):
    """The first strain has a latent stage, and neither infects the other's cases."""
    draft = Draft(seed)
    flows = [
        ("S -> E1", f"k*{draft.rate(14, 20)}*{draft.season()}*S*I1"),
        ("E1 -> I1", f"{draft.rate(10, 20)}*E1"),
        ("I1 -> R", f"{draft.rate(8, 12)}*I1"),
        ("S -> I2", f"k*{draft.rate(14, 20)}*{draft.season()}*S*I2"),
        ("I2 -> R", f"{draft.rate(10, 14)}*{draft.season()}*I2"),
    ]
    states = {"S": "1 - 3*i", "E1": 0, "I1": "2*i", "I2": "i", "R": 0}
    return draft.model("two-strains", states, ["E1", "I1", "I2"], flows)


def linear_system(seed):
    """Not an epidemic: entries of either sign, and so complex multipliers."""
    draft = Draft(seed)
    names = ["u", "v", "w"]
    equations = {
        row: " + ".join(f"{draft.rate(-3, 3)}*{column}" for column in names) for row in names
    }
    equations["u"] += f" + 3*k*{draft.season()}*v - u^2"
    equations["v"] += " - 4*sin(u)"
    states = dict.fromkeys(names, "i")
    head = {"name": "linear-system", "period": 1, "parameters": draft.parameters}
    return head | {"states": states, "equations": equations}
