"""The library's own pictures."""

import dataclasses
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import SupportsFloat

import xarray as xr
from numpy.typing import ArrayLike

from ._errors import InputError
from ._redraw import UNDRAWABLE, write_for_drawing
from ._request import named_parts
from ._session import Session, c_strings
from ._words import FilePath, list_text, path_text, value_text
from ._worker import perform

_PIXELS_PER_SCREEN_PIXEL = 2  # pictures have 180 dots per inch


@dataclasses.dataclass(frozen=True)
class Picture:
    """A picture that a notebook shows. `png` holds the bytes of its file."""

    __module__ = "floqscan"

    png: bytes = dataclasses.field(repr=False)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        width = int.from_bytes(self.png[16:20], "big")
        return self.png, {"width": width // _PIXELS_PER_SCREEN_PIXEL}


_Contour = ArrayLike | Mapping[str, ArrayLike]


def _levels(contour: _Contour) -> str:
    if not isinstance(contour, Mapping):
        return list_text(contour, "contour")
    return ",".join(
        f"{name}={level}"
        for name, levels in contour.items()
        for level in list_text(levels, f"contour[{name!r}]").split(",")
        if level
    )


def _value_options(
    at: Mapping[str, SupportsFloat] | None, contour: _Contour | None, ends: ArrayLike | None
) -> list[str]:
    options = []
    for name, value in named_parts(at, "at"):
        options += ["at", f"{name}={value_text(value, f'at[{name!r}]')}"]
    if contour is not None:
        options += ["contour", _levels(contour) or "none"]
    if ends is not None:
        options += ["range", list_text(ends, "range").replace(",", ":")]
    return options


def _text(text: object, what: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"{what} takes a string, not {type(text).__name__}")
    return text


def _word_options(
    title: str | None, label: Mapping[str, str] | None, show: str | None
) -> list[str]:
    options = [] if show is None else ["show", show]
    if title is not None:
        options += ["title", _text(title, "title")]
    for name, text in named_parts(label, "label"):
        options += ["label", f"{name}={_text(text, f'label[{name!r}]')}"]
    return options


def _file_of(result: xr.Dataset | FilePath, folder: str) -> str:
    if isinstance(result, xr.DataArray):
        raise InputError(
            f"plot() takes the Dataset and a name, as in plot(result, {result.name!r})"
        )
    if not isinstance(result, xr.Dataset):
        return path_text(result)
    file = os.path.join(folder, "result.h5")
    write_for_drawing(result, file)
    return file


def plot(
    result: xr.Dataset | FilePath,
    output: str | None = None,
    *,
    at: Mapping[str, SupportsFloat] | None = None,
    contour: ArrayLike | Mapping[str, ArrayLike] | None = None,
    range: ArrayLike | None = None,
    title: str | None = None,
    label: Mapping[str, str] | None = None,
    show: str | None = None,
    path: FilePath | None = None,
) -> Picture:
    """Draws an output as the command does: a curve, a map, panels, or the indices of a study.

    Args:
        result: What `scan`, `study` or `open` gave, a slice of a scan, or a result file.
        output: By default the first. "multipliers[2]" is an element of a vector.
        at: Holds these axes at their nearest points.
        contour: The levels to draw in place of the usual ones; [] draws none. Over a map,
            {"R0": 1} draws a level of another output, and [0.5, "R0=1"] one of each.
        range: The ends of the scale of values, as (low, high).
        title: Replaces the title, and drops the formula under it; "" drops both.
        label: The whole label of each axis, factor or output that it names.
        show: For a study or a list of points: "indices", "plane", "pairs", "convergence",
            "histogram", "factors", or the name of a factor.
        path: A .png, .svg or .pdf file to write too. An existing one is replaced.
    """
    options = c_strings(_value_options(at, contour, range) + _word_options(title, label, show))

    def task(session: Session) -> Picture:
        with tempfile.TemporaryDirectory(prefix="floqscan-") as folder:
            file, picture = _file_of(result, folder), os.path.join(folder, "picture.png")
            try:
                session.call("plot", file, output, picture, options)
            except InputError as error:
                is_about_copy = str(error).startswith(folder)
                raise InputError(UNDRAWABLE) if is_about_copy else error from None
            if path is not None:
                session.call("plot", file, output, path_text(path), options)
            return Picture(Path(picture).read_bytes())

    return perform(task)
