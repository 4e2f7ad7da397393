"""Runs the library on a thread apart, so that the caller is free to answer Ctrl-C and draw a bar.

The library cannot be stopped while a driver compiles, and an exception cannot pass through it.
One session serves the whole process, since it keeps the device and its kernels; calls take turns.
"""

import contextlib
import os
import queue
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future, wait
from types import FrameType
from typing import Generic, TypeVar

from ._errors import Error, FloqscanWarning, in_python_terms
from ._library import NoteCallback, ProgressCallback, library
from ._progress import progress_bar
from ._session import Session

T = TypeVar("T")

_REDRAW_SECONDS = 0.1
_TIDYING_SECONDS = 1.0  # after Ctrl-C; what takes longer is finished in the background

_session = Session()
_turn = threading.Lock()
_first_user: int | None = None  # a process


class _Call(Generic[T]):
    def __init__(self, task: Callable[[Session], T]) -> None:
        self.task = task
        self.outcome: Future[T] = Future()
        self.notes: queue.SimpleQueue[str | None] = queue.SimpleQueue()  # None ends them
        self.progress = (0, 0)
        self.is_abandoned = False

    def on_note(self, text: bytes, _: object) -> None:
        self.notes.put(in_python_terms(text).removeprefix("warning: "))

    def on_progress(self, done: int, total: int, _: object) -> bool:
        self.progress = (done, total)
        return self.is_abandoned

    def work(self) -> None:
        # Ctrl-C goes to the whole process group. The driver's linker inherits this mask, and so
        # is not killed with a kernel half made.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        on_note, on_progress = NoteCallback(self.on_note), ProgressCallback(self.on_progress)
        with _turn:
            library.floqscan_on_note(_session.handle, on_note, None)
            library.floqscan_on_progress(_session.handle, on_progress, None)
            try:
                if self.is_abandoned:
                    raise Error("stopped")
                self.outcome.set_result(self.task(_session))
            except BaseException as error:
                self.outcome.set_exception(error)
        self.notes.put(None)

    def follow(self, shows_progress: bool) -> None:
        with progress_bar(shows_progress) as show:
            while True:
                with contextlib.suppress(queue.Empty):
                    if (note := self.notes.get(timeout=_REDRAW_SECONDS)) is None:
                        return
                    warnings.warn(note, FloqscanWarning, stacklevel=_level_of_user())
                show(*self.progress)


def _level_of_user() -> int:
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level


def _refuse_fork() -> None:
    """The threads of an OpenCL driver are not copied, so a child would wait for them for ever."""
    global _first_user
    _first_user = _first_user or os.getpid()
    if _first_user != os.getpid():
        raise Error(
            "floqscan cannot work in a process forked from one that has used it; take "
            'multiprocessing.get_context("spawn"), or give all the points to one scan()'
        )


def perform(task: Callable[[Session], T], *, progress: bool = False) -> T:
    """The task's value or exception. The library's notes become warnings as they come."""
    _refuse_fork()
    call = _Call(task)
    try:
        threading.Thread(target=call.work, name="floqscan", daemon=False).start()
        call.follow(progress)
    except BaseException:
        call.is_abandoned = True
        wait([call.outcome], _TIDYING_SECONDS)
        raise
    error = call.outcome.exception()
    if isinstance(error, Error):  # the frames of the other thread would only hide the message
        raise error.with_traceback(None)
    return call.outcome.result()
