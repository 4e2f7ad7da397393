"""Runs the real program, named by the environment variable FLOQSCAN, and reads what it gives.

A `model` is a shipped name, a path, or a dict that is written out as a model file. `outputs` is a
list of output expressions, and results are looked up by those same texts.
"""

import contextlib
import json
import os
import signal
import subprocess
from pathlib import Path

import h5py
import numpy as np
import yaml

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
PROGRAM = Path(os.environ.get("FLOQSCAN", ROOT / "build" / "floqscan")).resolve()


def floqscan(*arguments, status=0, env=None, under=()):
    """Runs the program, perhaps `under` another, checks its exit status and returns the process."""
    command = [str(word) for word in (*under, PROGRAM, *arguments)]
    done = subprocess.run(
        command,
        env=os.environ | (env or {}),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=900,  # only so that a hang cannot stall the whole suite
    )
    assert done.returncode == status, f"{' '.join(command)}\n{done.stderr}"
    return done


@contextlib.contextmanager
def started(*arguments, ignoring=(), env=None, under=(), **how):
    """The running program. It ignores only the signals named, however pytest was started."""

    def set_signals():
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_IGN if number in ignoring else signal.SIG_DFL)

    how = {
        "stdout": subprocess.PIPE,
        "stderr": subprocess.PIPE,
        "env": os.environ | (env or {}),
    } | how
    command = [str(word) for word in (*under, PROGRAM, *arguments)]
    with subprocess.Popen(command, text=True, preexec_fn=set_signals, **how) as process:
        try:
            yield process
        finally:
            process.kill()


def read_model(name):
    """A shipped model as a dict."""
    return yaml.safe_load((ROOT / "models" / f"{name}.yaml").read_text(encoding="utf-8"))


def write_model(model, path="model.yaml"):
    text = yaml.safe_dump(model, allow_unicode=True, sort_keys=False)
    Path(path).write_text(text, encoding="utf-8")
    return path


def request_words(model, outputs, parameters, tol):
    words = [write_model(model) if isinstance(model, dict) else model]
    for index, output in enumerate(outputs):
        words += ["--compute", f"out{index}={output}"]
    for name, value in (parameters or {}).items():
        words += ["--set", f"{name}={value}"]
    return words + (["--tol", tol] if tol else [])


def evaluate(model, outputs, parameters=None, tol=None, **how):
    """`eval --json`, as {output: {"value": ..., "status": ...}}."""
    done = floqscan("eval", *request_words(model, outputs, parameters, tol), "--json", **how)
    found = json.loads(done.stdout)
    return {output: found[f"out{index}"] for index, output in enumerate(outputs)}


def values(model, outputs, parameters=None, tol=None, **how):
    """The values at one point, in the order of `outputs`. All must be ok."""
    found = evaluate(model, outputs, parameters, tol, **how)
    assert {name: one["status"] for name, one in found.items()} == dict.fromkeys(outputs, "ok")
    return [found[output]["value"] for output in outputs]


def status_names(dataset):
    meanings = dataset.attrs["flag_meanings"]
    meanings = meanings.decode() if isinstance(meanings, bytes) else meanings
    names = np.empty(256, object)
    names[dataset.attrs["flag_values"]] = meanings.split()
    return names[dataset[...]]


class Scan:
    """A `run` over `axes`, each a list of values or a text such as "0:1:11".

    scan[output] is an array over the axes, and insists that every point is ok.
    """

    def __init__(self, model, outputs, axes, parameters=None, tol=None, flags=(), **how):
        words = [*request_words(model, outputs, parameters, tol), *flags]
        for name, axis in axes.items():
            text = axis if isinstance(axis, str) else ",".join(str(value) for value in axis)
            words += ["--vary", f"{name}={text}"]
        floqscan("run", *words, "-o", "scan.h5", "--force", "--no-plot", "--quiet", **how)
        self.raw, self.status, self.log_abs = {}, {}, {}
        with h5py.File("scan.h5") as file:
            self.axes = {name: file[name][...] for name in axes}
            for index, output in enumerate(outputs):
                self._read(file, f"out{index}", output)

    def _read(self, file, name, output):
        self.status[output] = status_names(file[f"{name}_status"])
        if name in file:
            self.raw[output] = file[name][...]
        else:
            self.raw[output] = file[f"{name}_re"][...] + 1j * file[f"{name}_im"][...]
            self.log_abs[output] = file[f"{name}_log_abs"][...]

    def __getitem__(self, output):
        assert set(self.status[output].flat) == {"ok"}, output
        return self.raw[output]

    def grid(self, name):
        """The value of one parameter at every point."""
        return np.meshgrid(*self.axes.values(), indexing="ij")[list(self.axes).index(name)]

    def points(self):
        """Yields each point's index and its parameters."""
        for index in np.ndindex(*map(len, self.axes.values())):
            axes = zip(self.axes.items(), index, strict=True)
            yield index, {name: float(axis[k]) for (name, axis), k in axes}
