"""A session of the C library, whose codes become exceptions."""

import ctypes
import itertools
from collections.abc import Iterator, Sequence
from ctypes import byref, c_char_p, c_size_t, c_void_p

from ._errors import Error, InputError, in_python_terms
from ._library import BAD_INPUT, DONE, Value, library

_libc = ctypes.CDLL(None)
_libc.open_memstream.restype = c_void_p


def _encoded(text: str) -> bytes:
    if "\0" in text:  # C would silently stop reading there
        raise InputError(f"{text!r} holds a null character")
    return text.encode(errors="surrogateescape")


def c_strings(texts: Sequence[str]) -> "ctypes.Array[c_char_p]":
    """Ended by a null pointer."""
    return (c_char_p * (len(texts) + 1))(*map(_encoded, texts))


class Session:
    def __init__(self) -> None:
        self.handle: int = library.floqscan_new()

    def call(self, name: str, *arguments: object) -> None:
        """Calls floqscan_NAME."""
        words = [_encoded(one) if isinstance(one, str) else one for one in arguments]
        code = getattr(library, f"floqscan_{name}")(self.handle, *words)
        if code != DONE:
            message = in_python_terms(library.floqscan_message(self.handle))
            raise (InputError if code == BAD_INPUT else Error)(message)

    def report(self, name: str, *arguments: object) -> str:
        """What floqscan_NAME writes to the stream that is its last argument."""
        buffer, length = c_void_p(), c_size_t()
        stream = c_void_p(_libc.open_memstream(byref(buffer), byref(length)))
        if not stream:
            raise MemoryError
        try:
            self.call(name, *arguments, stream)
            _libc.fflush(stream)
            return ctypes.string_at(buffer, length.value).decode(errors="replace")
        finally:
            _libc.fclose(stream)
            _libc.free(buffer)

    def values(self) -> Iterator[Value]:
        """Those of the last call that gave any. They point into the session."""
        for index in itertools.count():
            if not (value := library.floqscan_get(self.handle, index)):
                return
            yield value.contents
