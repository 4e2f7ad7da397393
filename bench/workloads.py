"""The scans that are timed, and the tools that are entered for each."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import references
from basics import Array

Shape = tuple[int, int]  # rows and columns; fewer than all must be a power of 2, plus 1
ALL = 1_000_000


@dataclass(frozen=True)
class Entry:
    tool: str
    method: str
    tolerance: float | None  # where the search for one begins; None takes floqscan's default
    sample: Shape = (ALL, ALL)  # the grid for the work-precision plot
    share: Shape = (ALL, ALL)  # the grid that is timed, whose rate is scaled to the whole
    variant: str = ""  # floqscan's output, or the peer's name for the workload, if not the usual
    is_slow: bool = False  # so its tolerance was found beforehand, and its start is not timed
    is_on_request: bool = False  # it takes minutes, and a smaller grid would hardly take less

    @property
    def label(self) -> str:
        return f"{self.tool}, {self.method}" if self.method else self.tool


@dataclass(frozen=True)
class Workload:
    name: str
    title: str
    model: str
    outputs: tuple[str, ...]
    axes: dict[str, tuple[float, float]]
    side: int
    entries: tuple[Entry, ...]  # the first is floqscan's, to which the times are compared
    reference: Callable[[Array, Array], Array] | None  # None: the attractors, by a tight odeint
    is_plotted: bool = True  # the reference is good to 1e-13 at every point
    judged_side: int = 129  # of the subgrid on which errors are measured
    floor: float = 0  # the least that errors are relative to, for an output that crosses zero
    settings: dict[str, float] = field(default_factory=dict)
    unfit: dict[str, str] = field(default_factory=dict)  # tools that cannot even state it, and why


def rows(count: int) -> Shape:
    """Whole rows keep neighbours as alike as in the whole grid, which matters to SIMD lanes."""
    return count, ALL


def floqscan(tolerance: float) -> tuple[Entry, Entry]:
    return Entry("floqscan", "", tolerance), Entry("floqscan", "as it comes", None)


FLOQUET = "R0(method=floquet)"
DENGUE = {"theta_m": 1, "mu_m": 0.5, "mu_h": 0.1, "theta_h": 0.8, "alpha_h": 0.5, "Hi0": 0.01}

FINAL_SIZE = Workload(
    name="final-size",
    title="Final size of sir-seasonal",
    model="sir-seasonal",
    outputs=("final_size",),
    axes={"t0": (0, 1), "e": (0, 1)},
    side=1024,
    reference=references.final_size,
    entries=(
        *floqscan(3e-7),
        Entry("heyoka", "", 1e-8, rows(65)),
        Entry("odeint", "RKF78", 1e-9, rows(17), rows(257)),
        Entry("clODE", "dopri5", 1e-7, rows(9), rows(65)),
        Entry("diffrax", "Dopri8", 1e-7, rows(9), rows(33)),
        Entry("SciPy", "DOP853", 3e-8, rows(9), rows(65)),
    ),
)

R0 = Workload(
    name="r0",
    title="R0 of chikungunya-reunion",
    model="chikungunya-reunion",
    outputs=("R0",),
    axes={"kmax": (0.02, 0.3), "ratio": (0.06, 1)},
    side=512,
    reference=references.r0,
    entries=(
        *floqscan(1e-2),
        Entry("floqscan", "method=floquet", 1e-5, variant=FLOQUET),
        Entry("floqscan", "method=floquet, as it comes", None, variant=FLOQUET),
        Entry("heyoka", "", 3e-4, rows(65)),
        Entry("odeint", "RKF78", 1e-5, rows(17), rows(129)),
        Entry("odeint", "RKF78 on the monodromy matrix", 3e-5, rows(17), rows(129), "r0-matrix"),
        Entry("clODE", "dopri5", 3e-5, rows(9), rows(65)),
        Entry("diffrax", "Dopri8", 3e-5, rows(9), rows(33)),
        Entry("SciPy", "DOP853", 1e-4, rows(9), rows(65)),
    ),
)

RESONANCE = Workload(
    name="resonance",
    title="Growth rate of seir-fixed-latency",
    model="seir-fixed-latency",
    outputs=("growth_rate",),
    axes={"L": (0, 3), "e": (0, 1)},
    side=1024,
    reference=references.growth,
    floor=0.1,
    entries=(
        *floqscan(3e-3),
        Entry("Newton in C", "", 1e-5, rows(65)),
        Entry("SciPy", "Newton in NumPy", 1e-5, rows(17), rows(257)),
    ),
    unfit=dict.fromkeys(("heyoka", "odeint", "clODE", "diffrax"), "no solver for delays"),
)

ATTRACTORS = Workload(
    name="attractors",
    title="Period and Lyapunov exponent of seir-measles",
    model="scans/measles-attractors.yaml",
    outputs=("period", "lyapunov"),
    axes={"e": (0, 0.4), "a": (500, 2000)},
    side=65,
    reference=None,
    is_plotted=False,
    judged_side=17,
    entries=(
        *floqscan(3e-6),
        Entry("heyoka", "", 3e-7),
        Entry("odeint", "RKF78", 3e-6, share=(17, 17), is_slow=True),
        Entry("clODE", "dopri5", 3e-5, share=(17, 17), is_slow=True),
        Entry("diffrax", "Dopri8", 1e-6, share=(17, 17), is_slow=True),
        Entry("SciPy", "DOP853", 1e-6, is_slow=True, is_on_request=True),
    ),
)

STIFF = Workload(
    name="stiff",
    title="Hi of dengue-sei-seir at t = 5, eps_v = 1e-8",
    model="dengue-sei-seir",
    outputs=("at(Hi, 5)",),
    axes={"sigma1": (0.5, 4), "sigma2": (0.1, 5)},
    side=256,
    reference=references.stiff_dengue,
    settings=DENGUE | {"eps_v": 1e-8},
    entries=(
        *floqscan(3e-6),
        Entry("heyoka", "", 1e-7),
        Entry("odeint", "rosenbrock4", 1e-7, (9, 33), (33, 129)),
        Entry("CVODE", "BDF", 1e-9, (9, 33), (33, 65)),
        Entry("clODE", "dopri5", 1e-7),
        Entry("diffrax", "Kvaerno5", 3e-8, (5, 33), (17, 33)),
        Entry("SciPy", "LSODA", 3e-8, rows(5), rows(17)),
    ),
)

MILD = replace(
    STIFF,
    name="mild",
    title="The same with eps_v = 0.1, which is not stiff",
    reference=partial(references.dengue, 10),
    settings=DENGUE | {"eps_v": 0.1},
    is_plotted=False,
    entries=floqscan(1e-2),
)

WORKLOADS = [FINAL_SIZE, R0, RESONANCE, ATTRACTORS, STIFF, MILD]
