"""The calls that compute many points, by way of a result file."""

import os
import tempfile
from collections.abc import Callable, Mapping
from typing import Any, Literal

import xarray as xr

from ._errors import InputError
from ._library import REPLACE, RESUME
from ._request import (
    Axes,
    Device,
    Model,
    Outputs,
    Precision,
    Settings,
    Table,
    add_axes,
    add_points,
    ask,
    refuse_both,
)
from ._results import read_result
from ._session import Session
from ._words import FilePath, path_text, yaml_text
from ._worker import perform


def _run(
    prepare: Callable[[Session], None],
    path: FilePath | None,
    force: bool,
    resume: bool,
    progress: bool,
) -> xr.Dataset:
    if resume and path is None:
        raise InputError("resume=True needs the path= of the run that is to go on")
    flags = (REPLACE if force else 0) | (RESUME if resume else 0)

    def run_into(session: Session, file: str) -> xr.Dataset:
        session.call("run", file, flags, None)
        return read_result(file)

    def task(session: Session) -> xr.Dataset:
        prepare(session)
        if path is not None:
            return run_into(session, os.path.abspath(path_text(path)))
        with tempfile.TemporaryDirectory(prefix="floqscan-") as folder:
            return run_into(session, os.path.join(folder, "result.h5"))

    return perform(task, progress=progress)


def scan(
    model: Model,
    *,
    vary: Axes | None = None,
    points: Table | None = None,
    compute: Outputs | None = None,
    set: Settings | None = None,
    tol: float | None = None,
    device: Device | None = None,
    precision: Precision | None = None,
    path: FilePath | None = None,
    force: bool = False,
    resume: bool = False,
    progress: bool = True,
) -> xr.Dataset:
    """Computes outputs over a grid, or at a list of points.

    Args:
        model: The name of a shipped model or scan; the path of a model, scan or result file; or
            the contents of a model or scan file, as a dict or as YAML text.
        vary: For each axis, a parameter and its values: an array, a list, a range, or
            "FROM:TO:POINTS[:log]".
        points: In place of `vary`, a column of values for each parameter, as in a DataFrame.
        compute: The outputs, as in ["R0", "z=final_size"] or {"z": "final_size"}. By default
            those of the scan file, or else the model's.
        set: Values of parameters: numbers, or expressions such as "1.5*b".
        tol: The relative accuracy asked of the results; 1e-8 unless a scan file says otherwise.
        device: "cpu", "gpu", "all", or a number from `floqscan devices`.
        precision: "double", or "single" for weak GPUs.
        path: Where to keep the result file. If the run is stopped, the same call goes on with it.
        force: Replace that file if it exists.
        resume: Accept that file if it already holds this very scan.
        progress: Show a bar in a notebook or terminal, once a second has passed.

    Returns:
        Each output NAME over the axes, or over `point`. It is NaN where NAME_status is not "ok".
    """
    if vary is not None and points is not None:
        raise InputError("a scan takes vary or points, not both")
    if isinstance(points, str | os.PathLike):
        raise InputError("points takes a table, not its file; pandas.read_csv reads one")
    refuse_both(set, vary, "vary")
    refuse_both(set, points, "points")

    def prepare(session: Session) -> None:
        ask(session, model, set, compute, tol=tol, device=device, precision=precision)
        add_axes(session, vary)
        if points is not None:
            add_points(session, points)

    return _run(prepare, path, force, resume, progress)


def study(
    model: Model,
    *,
    factors: Mapping[str, Mapping[str, Any]] | None = None,
    method: Literal["sobol", "morris", "prcc"] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    second_order: bool | None = None,
    levels: int | None = None,
    max_failed: float | None = None,
    compute: Outputs | None = None,
    set: Settings | None = None,
    tol: float | None = None,
    device: Device | None = None,
    precision: Precision | None = None,
    path: FilePath | None = None,
    force: bool = False,
    resume: bool = False,
    progress: bool = True,
) -> xr.Dataset:
    """Ranks parameters by how much they matter to each output.

    What is left out comes from the model, if that is a scan with a study. The arguments that are
    not listed here are those of `scan`.

    Args:
        factors: For each parameter its distribution, as in {"a": {"uniform": [100, 200]}}. There
            are also loguniform, normal, lognormal and triangular; "min" and "max" cut them off.
        method: "sobol" by default.
        samples: 4096 by default, and 128 for Morris's method. Each takes several points.
        seed: 1 by default.
        second_order: For Sobol's method, the indices of pairs too.
        levels: For Morris's method, the values that each factor takes; 4 by default.
        max_failed: The share of the samples that may fail; 0.05 by default.

    Returns:
        Each output NAME over `point`. Over `factor`, NAME_S1 and NAME_ST, or NAME_mu_star and
        NAME_sigma, or NAME_prcc, each with its 95% interval in `_low` and `_high`.
    """
    refuse_both(set, factors, "factors")
    options = {
        "method": method,
        "samples": samples,
        "seed": seed,
        "second_order": second_order,
        "levels": levels,
        "max_failed": max_failed,
    }

    def prepare(session: Session) -> None:
        ask(session, model, set, compute, tol=tol, device=device, precision=precision)
        session.call("study", yaml_text({"study": options, "factors": factors}))

    return _run(prepare, path, force, resume, progress)
