"""Tells a session what to compute."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, Protocol, SupportsFloat

import numpy as np
import xarray as xr
import yaml
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._library import Doubles
from ._session import Session, c_strings
from ._words import FilePath, list_text, path_text, value_text, yaml_text

Model = FilePath | Mapping[str, Any]
Expression = SupportsFloat | str
Settings = Mapping[str, Expression]
Axes = Mapping[str, ArrayLike | str]
Outputs = str | Mapping[str, str] | Iterable[str | Mapping[str, str]]
Device = int | Literal["cpu", "gpu", "all"]
Precision = Literal["double", "single"]


class Table(Protocol):
    """A dict of arrays, a pandas.DataFrame or an xarray.Dataset."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


def named_parts(table: Table | None, keyword: str) -> list[tuple[str, Any]]:
    if table is not None and not hasattr(table, "items"):
        raise InputError(f"{keyword} takes a dict by parameter, not {type(table).__name__}")
    return [] if table is None else [(str(name), part) for name, part in table.items()]


def _flow(item: object) -> object:
    """A flow may be one string, written as in a model file."""
    if not isinstance(item, str) or ":" not in item:
        return item
    ends, _, rate = item.partition(":")
    with contextlib.suppress(yaml.YAMLError):  # the library will point at the fault
        if rate.lstrip().startswith("{"):
            return {ends.strip(): yaml.load(rate, yaml.BaseLoader)}
    return {ends.strip(): rate.strip()}


def _load(session: Session, model: Model) -> None:
    if isinstance(model, xr.Dataset):
        raise InputError('a Dataset is no model; give its file, or its attrs["model"]')
    if isinstance(model, Mapping):
        if isinstance(flows := model.get("flows"), list | tuple):
            model = {**model, "flows": [_flow(item) for item in flows]}
        model = yaml_text(model)
    if isinstance(model, str) and "\n" in model:
        session.call("load_text", model, "model")
    else:
        session.call("load", path_text(model))


def _output_texts(outputs: Outputs) -> Iterator[str]:
    if isinstance(outputs, Mapping):
        yield from (f"{name}={value_text(text, 'an output')}" for name, text in outputs.items())
    elif isinstance(outputs, str) or not isinstance(outputs, Iterable):
        yield value_text(outputs, "an output")
    else:
        for part in outputs:
            yield from _output_texts(part)


def refuse_both(settings: Settings | None, varied: Table | None, keyword: str) -> None:
    """In the library the later one would win, but keywords have no order."""
    for name, _ in named_parts(varied, keyword):
        if settings is not None and name in settings:
            raise InputError(f"'{name}' is under both set and {keyword}")


def ask(
    session: Session,
    model: Model,
    settings: Settings | None,
    outputs: Outputs | None = None,
    **options: object,
) -> None:
    """Loads the model, and overrides what it says."""
    _load(session, model)
    for name, value in named_parts(settings, "set"):
        session.call("set", f"{name}={value_text(value, f'set[{name!r}]')}")
    for text in _output_texts(() if outputs is None else outputs):
        session.call("compute", text)
    for name, value in options.items():
        if value is not None:
            session.call("option", name, value_text(value, name))


def add_axes(session: Session, axes: Axes | None) -> None:
    for name, values in named_parts(axes, "vary"):
        session.call("vary", f"{name}={list_text(values, f'vary[{name!r}]')}")


def _column(name: str, values: ArrayLike) -> NDArray[np.float64]:
    column: NDArray[Any] = np.ma.asarray(values)
    if column.ndim != 1 or column.dtype.kind not in "biuf":
        raise InputError(f"points[{name!r}] takes real numbers in one dimension")
    return np.asarray(np.ma.filled(column.astype(float), np.nan))


def add_points(session: Session, points: Table) -> None:
    parts = named_parts(points, "points")
    columns = [_column(name, values) for name, values in parts]
    if len({len(column) for column in columns}) > 1:
        lengths = ", ".join(f"{name} has {len(values)}" for name, values in parts)
        raise InputError(f"the columns of points differ in length: {lengths}")
    table = np.array(columns, np.float64)
    names = c_strings([name for name, _ in parts])
    session.call("points", names, len(parts), table.ctypes.data_as(Doubles), table.shape[-1])
