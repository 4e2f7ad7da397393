"""Has floqscan or a peer compute a workload on some of its rows and columns."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

from basics import Array
from processes import UnableError, check, environment, run_process
from workloads import Entry, Shape, Workload

ERROR_ALLOWED = 1e-7
PROGRAMS = {"Newton in C": "newton"}  # the others go by their names
MODULES = ("diffrax", "SciPy")


@dataclass(frozen=True)
class Setup:
    home: Path  # of the peers, and of all that the benchmark keeps
    floqscan: Path
    repeats: int


@dataclass(frozen=True)
class Run:
    values: Array  # by row, column and output
    seconds: float
    solving: float  # without imports, compilation and files; for floqscan, the same as `seconds`
    megabytes: float = 0


Ask = Callable[[Shape, float, float], Run]  # of a grid, a tolerance and a goal


def thinned(side: int, count: int) -> NDArray[np.int64]:
    """Evenly spread indices. Those for one power of 2, plus 1, are among those for the next."""
    return np.round(np.linspace(0, side - 1, min(count, side))).astype(np.int64)


def coordinates(work: Workload, shape: Shape) -> list[Array]:
    axes = zip(work.axes.values(), shape, strict=True)
    return [np.linspace(*ends, work.side)[thinned(work.side, count)] for ends, count in axes]


def installed(setup: Setup, program: str) -> Path:
    path = setup.home / program
    if not path.exists():
        raise UnableError(f"not installed: {path.with_suffix('.missing').read_text().strip()}")
    return path


class Tool:
    def __init__(self, setup: Setup, work: Workload, entry: Entry) -> None:
        self.setup, self.work, self.entry = setup, work, entry
        self.cache = (
            setup.home / "cache" / work.name / f"{entry.tool}{entry.variant}".replace(" ", "-")
        )
        self.result = self.cache / "result"

    def run(self, shape: Shape, tolerance: float | None, goal: float = ERROR_ALLOWED) -> Run:
        """A whole process."""
        raise NotImplementedError

    @contextmanager
    def session(self) -> Iterator[Ask]:
        """Many runs, with as little start-up as the tool allows."""
        yield self.run


class Floqscan(Tool):
    def command(self, shape: Shape, tolerance: float | None) -> list[object]:
        work = self.work
        words: list[object] = [self.setup.floqscan, "run", work.model, "-o", self.result]
        words += ["--no-plot", "--quiet", "--force", *(["--tol", tolerance] if tolerance else [])]
        if work.reference:  # the scan file of the attractors has its outputs
            words += ["--compute", f"x={self.entry.variant or work.outputs[0]}"]
        for name, value in work.settings.items():
            words += ["--set", f"{name}={value}"]
        for name, values in zip(work.axes, coordinates(work, shape), strict=True):
            whole = f"{values[0]}:{values[-1]}:{work.side}"
            text = whole if len(values) == work.side else ",".join(map(str, values))
            words += ["--vary", f"{name}={text}"]
        return words

    def run(self, shape: Shape, tolerance: float | None, goal: float = ERROR_ALLOWED) -> Run:
        cost = run_process(*self.command(shape, tolerance), cache=self.cache)
        with h5py.File(self.result) as file:
            names = ["x"] if self.work.reference else self.work.outputs
            values = np.stack([file[name][...] for name in names], axis=-1)
        return Run(values, cost.seconds, cost.seconds, cost.megabytes)


class Peer(Tool):
    """peers/serve.h describes the exchange."""

    def _command(self) -> list[str]:
        tool, arguments = self.entry.tool, [self.entry.variant or self.work.name, str(self.result)]
        if tool in MODULES:
            return [sys.executable, "-m", f"peers.{tool.lower()}", *arguments]
        return [str(installed(self.setup, PROGRAMS.get(tool, tool.lower()))), *arguments]

    def _request(self, shape: Shape, tolerance: float | None, goal: float) -> str:
        rows, columns = coordinates(self.work, shape)
        return (
            " ".join(map(str, [tolerance, goal, len(rows), len(columns), *rows, *columns])) + "\n"
        )

    def _values(self, shape: Shape) -> Array:
        return np.fromfile(self.result).reshape(*(min(n, self.work.side) for n in shape), -1)

    def run(self, shape: Shape, tolerance: float | None, goal: float = ERROR_ALLOWED) -> Run:
        request = self._request(shape, tolerance, goal)
        cost = run_process(*self._command(), cache=self.cache, stdin=request)
        return Run(self._values(shape), cost.seconds, float(cost.stdout), cost.megabytes)

    @contextmanager
    def session(self) -> Iterator[Ask]:
        words, env, pipe = self._command(), environment(self.cache), subprocess.PIPE
        log = self.cache / "stderr"
        with (
            log.open("w") as errors,
            subprocess.Popen(
                words, stdin=pipe, stdout=pipe, stderr=errors, env=env, text=True
            ) as peer,
        ):

            def ask(shape: Shape, tolerance: float, goal: float) -> Run:
                assert peer.stdin
                assert peer.stdout
                print(self._request(shape, tolerance, goal), end="", file=peer.stdin, flush=True)
                if not (answer := peer.stdout.readline()):
                    check(words, peer.wait() or 1, log.read_text())
                return Run(self._values(shape), float(answer), float(answer))

            yield ask


def tool_for(setup: Setup, work: Workload, entry: Entry) -> Tool:
    return (Floqscan if entry.tool == "floqscan" else Peer)(setup, work, entry)
