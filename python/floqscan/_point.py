"""The calls that compute at one point, whose values come straight from the session."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._library import Value, library
from ._request import Device, Expression, Model, Outputs, Precision, Settings, ask
from ._results import complex_of
from ._session import Session
from ._words import value_text
from ._worker import perform


def _copy(value: Value, part: str = "re") -> NDArray[np.float64]:
    numbers = np.ctypeslib.as_array(getattr(value, part), (value.length or 1,)).copy()
    return numbers if value.length else numbers.reshape(())


def _units(value: Value) -> dict[str, str]:
    return {"units": value.unit.decode()} if value.unit else {}


def _statuses(values: list[Value]) -> NDArray[np.object_]:
    return np.array([library.floqscan_status_name(one.status).decode() for one in values], object)


def _output(value: Value) -> dict[str, Any]:
    """Its variables, named as in a result."""
    name = value.name.decode()
    over = [f"{name}_index"] if value.length else []
    numbers = complex_of(_copy(value), _copy(value, "im")) if value.im else _copy(value)
    variables: dict[str, Any] = {index: np.arange(1, value.length + 1) for index in over}
    variables[name] = (over, numbers, _units(value))
    if value.log_abs:
        variables[f"{name}_log_abs"] = (over, _copy(value, "log_abs"))
    return variables | {f"{name}_status": ((), _statuses([value]).reshape(()))}


def _elasticities(values: list[Value]) -> dict[str, Any]:
    """Every output has them by the same parameters, which take the order of the first."""
    parameters = list(dict.fromkeys(one.parameter for one in values))
    variables: dict[str, Any] = {"parameter": [name.decode() for name in parameters]}
    for output in dict.fromkeys(one.name for one in values):
        found = {one.parameter: one for one in values if one.name == output}
        ordered = [found[name] for name in parameters]
        name = f"{output.decode()}_elasticity"
        variables[name] = ("parameter", [one.re[0] for one in ordered])
        variables[f"{name}_status"] = ("parameter", _statuses(ordered))
    return variables


def evaluate(
    model: Model,
    *,
    compute: Outputs | None = None,
    set: Settings | None = None,
    elasticities: bool = False,
    tol: float | None = None,
    device: Device | None = None,
    precision: Precision | None = None,
) -> xr.Dataset:
    """Computes outputs at one point. The arguments are those of `scan`.

    Returns:
        Each output NAME, with NAME_status; `float(result.R0)` is a plain number. With
        `elasticities`, each real one also has NAME_elasticity over `parameter`.
    """

    def task(session: Session) -> xr.Dataset:
        ask(session, model, set, compute, tol=tol, device=device, precision=precision)
        if elasticities:
            session.call("elasticities", None)
        else:
            session.call("evaluate")
        variables: dict[str, Any] = {}
        for value in session.values():
            variables |= {} if value.parameter else _output(value)
        slopes = [value for value in session.values() if value.parameter]
        return xr.Dataset(variables | (_elasticities(slopes) if slopes else {}))

    return perform(task)


def simulate(
    model: Model,
    *,
    until: Expression,
    every: Expression | None = None,
    set: Settings | None = None,
    tol: float | None = None,
    device: Device | None = None,
) -> xr.Dataset:
    """Computes one trajectory. The arguments that are not listed here are those of `scan`.

    Args:
        until: The last date: a number, or an expression in the parameters.
        every: The time between values; by default a thousandth of the run.

    Returns:
        Each state over `t`. A value that could not be computed is NaN, with a warning.
    """

    def task(session: Session) -> xr.Dataset:
        ask(session, model, set, tol=tol, device=device)
        step = None if every is None else value_text(every, "every")
        session.call("trajectory", value_text(until, "until"), step)
        return xr.Dataset(
            {one.name.decode(): ("t", _copy(one), _units(one)) for one in session.values()}
        )

    return perform(task)
