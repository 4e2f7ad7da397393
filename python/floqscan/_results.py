"""Result files as Datasets, with statuses by name and complex outputs in one piece."""

import os
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._errors import InputError
from ._session import Session
from ._words import FilePath, path_text
from ._worker import perform

# These describe how the file stores its values, which no longer holds of the Dataset.
_STORAGE = ("floqscan_format", "_FillValue", "flag_values", "flag_meanings")


def complex_of(real: NDArray[Any], imaginary: NDArray[Any]) -> NDArray[np.complex128]:
    """Without arithmetic, which would turn an infinite part into NaN."""
    whole = np.empty(real.shape, np.complex128)
    whole.real, whole.imag = real, imaginary
    return whole


def _attributes(stored: dict[Any, Any]) -> dict[Any, Any]:
    """h5netcdf takes text of fixed length for ASCII, and escapes the rest of its UTF-8."""
    return {
        name: value.encode(errors="surrogateescape").decode(errors="replace")
        if isinstance(value, str)
        else value
        for name, value in stored.items()
        if name not in _STORAGE
    }


def _decoded(stored: xr.Variable) -> xr.Variable:
    values = stored.values
    if "flag_meanings" in stored.attrs:
        names = np.array(stored.attrs["flag_meanings"].split(), object)
        values = names[values.ravel()].reshape(values.shape)
    return xr.Variable(stored.dims, values, _attributes(stored.attrs))


def _joined(real: xr.Variable, imaginary: xr.Variable) -> xr.Variable:
    attributes = real.attrs | {"long_name": real.attrs["long_name"].removeprefix("real part of ")}
    return xr.Variable(real.dims, complex_of(real.values, imaginary.values), attributes)


def read_result(path: str) -> xr.Dataset:
    stored = xr.load_dataset(path, engine="h5netcdf", decode_cf=False)
    attributes = _attributes(stored.attrs)
    variables = {name: _decoded(variable) for name, variable in stored.variables.items()}
    outputs = {
        name: variables.pop(name)
        if name in variables
        else _joined(variables.pop(f"{name}_re"), variables.pop(f"{name}_im"))
        for name in attributes["outputs"].split()
    }
    result = xr.Dataset(outputs | variables, attrs=attributes)
    return result.set_coords(attributes.get("factors", "").split())


def open(path: FilePath) -> xr.Dataset:
    """Reads a whole result file, and closes it. The Dataset is as `scan` or `study` gave it."""
    file = path_text(path)

    def task(session: Session) -> xr.Dataset:
        session.report("info", file)  # refuses what is damaged, foreign or of a later format
        if file.endswith(".journal") or not os.path.exists(file):
            raise InputError(f"{file} is not finished; until it is, only plot() can show it")
        return read_result(file)

    return perform(task)
