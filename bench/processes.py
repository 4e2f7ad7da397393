"""Runs a program with its caches in a folder of our choice, and says what it cost."""

import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from basics import GAVE_UP


class UnableError(Exception):
    """A tool cannot do a workload. The tables give the reason in place of figures."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    core_seconds: float
    megabytes: float  # the peak of the largest process
    stdout: str
    stderr: str


def environment(cache: Path) -> dict[str, str]:
    cache.mkdir(parents=True, exist_ok=True)
    return os.environ | {
        "FLOQSCAN_CACHE": str(cache / "floqscan"),
        "POCL_CACHE_DIR": str(cache / "pocl"),
        "PEER_CACHE": str(cache),
        "PYTHONPATH": str(Path(__file__).resolve().parent),
        "POCL_WORK_GROUP_SPECIALIZATION": "0",  # or clODE compiles anew for each size of launch
        "EQX_ON_ERROR": "nan",  # spares diffrax its checks at run time
    }


def check(words: list[str], status: int, stderr: str) -> None:
    if status == GAVE_UP:
        raise UnableError(stderr.strip().rpartition("\n")[2])
    if status:
        raise SystemExit(f"{' '.join(words)[:500]} failed:\n{stderr}")


def run_process(*command: object, cache: Path, stdin: str = "", **more: str) -> Cost:
    # GNU time, because a child of Python would inherit its peak memory.
    words, usage, env = [str(word) for word in command], cache / "usage", environment(cache) | more
    timed = ["time", "--format=%U %S %M", f"--output={usage}", *words]
    begin = time.perf_counter()
    done = subprocess.run(timed, env=env, input=stdin, capture_output=True, text=True)
    seconds = time.perf_counter() - begin
    check(words, done.returncode, done.stderr)
    user, system, kibibytes = map(float, usage.read_text().split())
    return Cost(seconds, user + system, kibibytes * 1024 / 1e6, done.stdout, done.stderr)
