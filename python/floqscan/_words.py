"""Python's values as the text that the library reads, with every bit of a number kept."""

import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import yaml
from numpy.typing import ArrayLike

from ._errors import InputError

FilePath = str | os.PathLike[str]

_NO_LISTS = (bytes, set, frozenset)  # a set has no order


def path_text(path: FilePath) -> str:
    return os.path.expanduser(os.fsdecode(path))


def _plain(value: object) -> object:
    """NumPy's, pandas' and xarray's values as numbers and lists. What is masked becomes NaN."""
    if np.ma.isMaskedArray(value):
        return np.ma.filled(np.ma.asarray(value).astype(float), np.nan).tolist()
    if hasattr(value, "__array__") and not isinstance(value, Mapping):
        array = np.asarray(value)
        return value if array.dtype.kind in "mM" else array.tolist()  # a date is no number
    return value


def value_text(value: object, what: str) -> str:
    """A number, or an expression. `what` names it in an error."""
    plain = value if type(value) is float else _plain(value)
    if isinstance(plain, str):
        return str(plain)
    if isinstance(plain, int):
        return str(int(plain))
    if isinstance(plain, float | numbers.Real) and not isinstance(plain, np.timedelta64):
        if math.isnan(plain):
            raise InputError(f"{what} takes a real number or an expression, not NaN")
        return repr(float(plain))
    raise InputError(f"{what} takes a real number or an expression, not {type(value).__name__}")


def list_text(values: ArrayLike | str, what: str) -> str:
    """One value, or several with commas between."""
    plain = _plain(values)
    if isinstance(plain, str | numbers.Real):
        return value_text(plain, what)
    if not isinstance(plain, Iterable) or isinstance(plain, (Mapping, *_NO_LISTS)):
        raise InputError(
            f"{what} takes real numbers in an array or list, not {type(plain).__name__}"
        )
    return ",".join(value_text(value, f"each value of {what}") for value in plain)


def _document(value: object, what: str) -> object:
    if isinstance(value, os.PathLike):
        return path_text(value)
    plain = _plain(value)
    if isinstance(plain, Mapping):
        return {
            value_text(key, f"a key of {what}"): _document(part, f"'{key}'")
            for key, part in plain.items()
            if part is not None
        }
    if isinstance(plain, Iterable) and not isinstance(plain, (str, *_NO_LISTS)):
        return [_document(part, what) for part in plain]
    return plain if isinstance(plain, bool) else value_text(plain, what)


class _Dumper(yaml.SafeDumper):
    """The library reads every value as text, so a number needs no quotes to stay one."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012


_Dumper.add_representer(bool, lambda dumper, truth: dumper.represent_str(str(truth).lower()))


def yaml_text(document: Mapping[str, Any]) -> str:
    """A model or a part of a scan file. A key whose value is None is left out."""
    return yaml.dump(
        _document(document, "the model"),
        Dumper=_Dumper,
        sort_keys=False,
        allow_unicode=True,
        width=1 << 30,
    )
