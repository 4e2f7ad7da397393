"""The parts of the benchmark for one workload: start-up, speed at equal error, work and precision,
and the kernels' share of the peak."""

import shutil
import sys
from collections.abc import Callable
from functools import cached_property

import numpy as np

import records
from basics import cores
from flops import count_and_time, peak_rate
from judge import Judge
from processes import UnableError
from records import Record
from tables import setting
from tools import ERROR_ALLOWED, Ask, Floqscan, Run, Setup, Tool, tool_for
from workloads import Workload

LADDER = [float(f"{digit}e-{power}") for power in range(2, 15) for digit in (3, 1)][1:]
POINT = (1, 1)
BRIEF = 0.3  # seconds; a briefer start, or run for the plot, is repeated
LONG = 4  # seconds; but for the RIVALS, a longer run is not repeated, and ends a curve of the plot
RIVALS = ("floqscan", "heyoka")
SWEEP = [10 ** (1.5 * step) for step in range(2, -5, -1)]  # times the tolerance for equal error


def loosest(error_at: Callable[[float], float], first: float) -> float:
    """Walks along the ladder, either way, to the last tolerance whose error is allowed."""
    place = LADDER.index(first)
    if error_at(first) < ERROR_ALLOWED:
        while place and error_at(LADDER[place - 1]) < ERROR_ALLOWED:
            place -= 1
        return LADDER[place]
    for tolerance in LADDER[place + 1 :]:
        if error_at(tolerance) < ERROR_ALLOWED:
            return tolerance
    raise UnableError(f"no tolerance gives an error under {ERROR_ALLOWED:g}")


class Contest:
    def __init__(self, setup: Setup, work: Workload, only_tools: list[str]) -> None:
        self.setup, self.work, self.records = setup, work, records.load(setup.home, work)
        usual = [entry for entry in work.entries if not entry.is_on_request]
        entries = [e for e in work.entries if e.tool in only_tools] if only_tools else usual
        self.tools = [tool_for(setup, work, entry) for entry in entries]
        self.timed_enough: set[Tool] = set()

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.setup, self.work)

    def _each(self, step: Callable[[Tool, Record], None]) -> None:
        for tool in self.tools:
            record = self.records[tool.entry.label]
            try:
                if not record.unable:
                    step(tool, record)
            except UnableError as reason:
                self.records[tool.entry.label] = Record(unable=str(reason))
                self._say(tool, str(reason))
            records.save(self.setup.home, self.work, self.records)

    def _say(self, tool: Tool, news: str) -> None:
        print(f"{self.work.name}: {tool.entry.label}: {news}", file=sys.stderr)

    def _error(self, tool: Tool, tolerance: float | None, run: Run) -> float:
        error = self.judge.error(run.values)
        self._say(tool, f"tolerance {setting(tolerance)}, error {error:.1e}, {run.seconds:.3f} s")
        return error

    def _start(self, tool: Tool, record: Record) -> None:
        if tool.entry.tolerance and not tool.entry.is_slow:
            shutil.rmtree(tool.cache, ignore_errors=True)
            record.cold, record.warm = (
                tool.run(POINT, tool.entry.tolerance).seconds for _ in range(2)
            )
            for _ in range(self.setup.repeats if record.warm < BRIEF else 0):
                record.warm = min(record.warm, tool.run(POINT, tool.entry.tolerance).seconds)
            self._say(tool, f"starts in {record.cold:.2f} s, and then in {record.warm:.3f} s")

    def _search(self, tool: Tool, ask: Ask, first: float) -> float:
        rows, columns = (min(count, self.work.judged_side) for count in tool.entry.share)

        def error_at(tolerance: float) -> float:
            return self._error(tool, tolerance, ask((rows, columns), tolerance, ERROR_ALLOWED))

        ask(POINT, first, ERROR_ALLOWED)  # the quickest way to learn that a tool cannot do it
        found = loosest(error_at, first)
        if tool.entry.tool != "heyoka":
            return found
        # Its tolerance sets its order, and a higher order may well be faster.
        orders = LADDER[LADDER.index(found) :: 2][:3]
        times = [
            [ask(tool.entry.sample, each, ERROR_ALLOWED).solving for each in orders]
            for _ in range(self.setup.repeats)
        ]
        return orders[np.argmin(np.min(times, axis=0))]

    def _tune(self, tool: Tool, record: Record) -> None:
        record.tolerance, record.seconds, record.solving = tool.entry.tolerance, 0, 0
        if not record.tolerance:
            tool.run(POINT, None)  # warms the cache
        elif tool.entry.is_slow:
            with tool.session():
                pass  # likewise
        else:
            with tool.session() as ask:
                record.tolerance = self._search(tool, ask, record.tolerance)

    def _accurate_run(self, tool: Tool, record: Record) -> Run:
        """Where points are stepped together, other neighbours may call for a tighter tolerance."""
        while True:
            run = tool.run(tool.entry.share, record.tolerance)
            record.error = self._error(tool, record.tolerance, run)
            if record.error < ERROR_ALLOWED or not record.tolerance:
                return run
            if record.tolerance == LADDER[-1]:
                raise UnableError(f"its least error is {record.error:.1e}")
            record.tolerance = LADDER[LADDER.index(record.tolerance) + 1]
            tool.run(POINT, record.tolerance)

    def _time(self, tool: Tool, record: Record) -> None:
        if tool in self.timed_enough:
            return
        run = self._accurate_run(tool, record)
        if run.seconds > LONG and not (record.tolerance and tool.entry.tool in RIVALS):
            self.timed_enough.add(tool)
        record.shape, record.megabytes = list(run.values.shape[:2]), run.megabytes
        record.agreement = 0 if self.work.reference else self.judge.agreement(run.values)
        solving = run.solving * self.work.side**2 / run.values[..., 0].size
        record.seconds = min(record.seconds or np.inf, run.seconds - run.solving + solving)
        record.solving = min(record.solving or np.inf, solving)

    def _sweep(self, tool: Tool, record: Record) -> None:
        if not record.tolerance:
            return
        shape = tool.entry.sample
        tolerances = np.clip(record.tolerance * np.array(SWEEP), LADDER[-1], LADDER[0])
        record.precision = []
        with tool.session() as ask:
            for tolerance, factor in dict(zip(tolerances, SWEEP, strict=True)).items():
                goal = ERROR_ALLOWED * factor
                ask(POINT, tolerance, goal)
                run = ask(shape, tolerance, goal)
                seconds = run.solving
                if seconds < BRIEF:
                    seconds = min(seconds, ask(shape, tolerance, goal).solving)
                error = self._error(tool, tolerance, run)
                record.precision.append([error, seconds * cores() / run.values[..., 0].size])
                if error < 2e-12 or (seconds > LONG and tool.entry.tool not in RIVALS):
                    break

    def _count(self, tool: Tool, record: Record) -> None:
        if isinstance(tool, Floqscan) and record.tolerance:
            record.operations, record.kernel_seconds = count_and_time(tool, record.tolerance)
            record.peak_rate = peak_rate(self.setup)
            self._say(tool, f"{record.operations:.0f} operations a point")

    def start(self) -> None:
        self._each(self._start)

    def speed(self) -> None:
        for tool in self.tools:
            self.records[tool.entry.label].unable = ""  # each gets a new try
        self._each(self._tune)
        for _ in range(self.setup.repeats):  # in turns, because a machine's speed drifts
            self._each(self._time)

    def precision(self) -> None:
        if self.work.is_plotted:
            self._each(self._sweep)

    def fma(self) -> None:
        self._each(self._count)
