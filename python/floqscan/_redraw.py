"""A Dataset as a result file again, with as much as the library needs to draw it."""

from typing import Any

import h5py
import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._errors import InputError
from ._library import NOT_COMPUTED, library

UNDRAWABLE = (
    "plot() takes a whole study, or any slice of a scan that keeps its axes and statuses; "
    "xarray's own .plot() draws the rest"
)

_FORMAT = 1
_FEWEST_RECORDED = 16  # samples, in the record of convergence
_FACTOR_SCALES = ("factor", "other_factor")


def _status_codes(status: xr.DataArray, output: xr.DataArray) -> NDArray[np.uint8]:
    """What `where` has masked counts as not computed."""
    codes = np.full(status.shape, NOT_COMPUTED, np.uint8)
    for code in range(NOT_COMPUTED):
        codes[status.values == library.floqscan_status_name(code).decode()] = code
    is_masked = output.isnull().any([name for name in output.dims if name not in status.dims])
    codes[(codes == 0) & is_masked.values] = NOT_COMPUTED
    return codes


def _storable(attributes: dict[str, Any]) -> dict[str, Any]:
    """The user may have added anything, but the library reads only text and numbers."""
    return {
        name: value
        for name, value in attributes.items()
        if isinstance(value, str) or np.asarray(value).dtype.kind in "iuf"
    }


def _put(file: h5py.File, name: str, values: NDArray[Any], attributes: dict[str, Any]) -> None:
    file.create_dataset(name, data=values).attrs.update(_storable(attributes))


def _put_output(file: h5py.File, result: xr.Dataset, name: str) -> None:
    output = result[name]
    if output.dtype.kind == "c":
        _put(file, f"{name}_re", output.values.real, output.attrs)
        _put(file, f"{name}_im", output.values.imag, {})
    else:
        _put(file, name, output.values, output.attrs)
    _put(file, f"{name}_status", _status_codes(result[f"{name}_status"], output), {})


def _keeps_its_order(study: xr.Dataset) -> bool:
    """The library finds a study's indices by their places, and would mislabel any that moved."""
    factors = study.attrs["factors"].split()
    named = [study[name].values.tolist() for name in _FACTOR_SCALES if name in study.coords]
    sizes = study.indexes.get("sample_size", [])
    halvings = [study.attrs["samples"] >> times for times in reversed(range(len(sizes)))]
    is_whole = bool(halvings) and list(sizes) == halvings and halvings[0] < 2 * _FEWEST_RECORDED
    return is_whole and all(names == factors for names in named)


def _arranged(result: xr.Dataset, axes: list[str]) -> xr.Dataset:
    """An axis that `sel` has taken one point of comes back with that point alone."""
    result = result.expand_dims([name for name in axes if name not in result.dims])
    if result.attrs.get("design") == "points":
        return result.transpose(*axes, ...).assign_attrs(samples=result.sizes["point"])
    if "design" in result.attrs and not _keeps_its_order(result):
        raise InputError(UNDRAWABLE)
    last = [name for name in ("sample_size", *_FACTOR_SCALES) if name in result.dims]
    return result.transpose(*axes, ..., *(name for name in last if name not in axes))


def write_for_drawing(result: xr.Dataset, path: str) -> None:
    stored_axes = result.attrs.get("axes", "").split()
    outputs = [
        name
        for name in result.attrs.get("outputs", "").split()
        if name in result and f"{name}_status" in result
    ]
    if not outputs or not all(name in result.coords for name in stored_axes):
        raise InputError(UNDRAWABLE)
    axes = [str(name) for name in result[outputs[0]].dims if name in stored_axes]
    axes += [name for name in stored_axes if name not in axes]
    result = _arranged(result, axes)
    with h5py.File(path, "w", libver=("v108", "v108")) as file:
        file.attrs.update(_storable(result.attrs))
        file.attrs.update(floqscan_format=_FORMAT, axes=" ".join(axes), outputs=" ".join(outputs))
        for name in outputs:
            _put_output(file, result, name)
        for name, variable in result.variables.items():
            if name not in file and variable.dtype.kind in "iuf":
                _put(file, str(name), variable.values, variable.attrs | {"spacing": "list"})
