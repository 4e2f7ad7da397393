"""A progress bar for notebooks and terminals."""

import contextlib
import sys
import warnings
from collections.abc import Callable, Iterator

from tqdm import TqdmWarning

with warnings.catch_warnings():
    warnings.simplefilter("ignore", TqdmWarning)  # without ipywidgets, a bar of text will do
    from tqdm.auto import tqdm

_SILENT_SECONDS = 1


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextlib.contextmanager
def progress_bar(is_wanted: bool) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with the points done and their total, which is 0 until known."""
    if not (is_wanted and _is_watched()):
        yield lambda done, total: None
        return
    with tqdm(
        total=1,
        unit=" points",
        unit_scale=True,
        delay=_SILENT_SECONDS,
        leave=False,
        miniters=0,
        smoothing=0,  # points come in tiles, so only the mean rate foretells the end
    ) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total or None
            bar.initial = bar.initial or done  # those from a journal took no time
            bar.update(done - bar.n)

        yield show
