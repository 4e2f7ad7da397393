"""The shared library, with the prototypes of floqscan.h."""

import ctypes
import sys
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_uint, c_void_p
from pathlib import Path
from typing import Any

DONE, BAD_INPUT = 0, 2
REPLACE, RESUME = 1, 2
NOT_COMPUTED = 6

Doubles = POINTER(c_double)
NoteCallback = ctypes.CFUNCTYPE(None, c_char_p, c_void_p)
ProgressCallback = ctypes.CFUNCTYPE(c_int, c_size_t, c_size_t, c_void_p)


class Value(ctypes.Structure):
    _fields_ = (
        ("name", c_char_p),
        ("unit", c_char_p),
        ("status", c_int),
        ("length", c_size_t),
        ("re", Doubles),
        ("im", Doubles),
        ("log_abs", Doubles),
        ("parameter", c_char_p),
    )


_Session = _Stream = c_void_p

# What each returns, and then what it takes.
_PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "status_name": (c_char_p, c_int),
    "new": (_Session,),
    "message": (c_char_p, _Session),
    "on_note": (None, _Session, NoteCallback, c_void_p),
    "on_progress": (None, _Session, ProgressCallback, c_void_p),
    "load": (c_int, _Session, c_char_p),
    "load_text": (c_int, _Session, c_char_p, c_char_p),
    "set": (c_int, _Session, c_char_p),
    "vary": (c_int, _Session, c_char_p),
    "compute": (c_int, _Session, c_char_p),
    "option": (c_int, _Session, c_char_p, c_char_p),
    "points": (c_int, _Session, POINTER(c_char_p), c_size_t, Doubles, c_size_t),
    "study": (c_int, _Session, c_char_p),
    "run": (c_int, _Session, c_char_p, c_uint, _Stream),
    "evaluate": (c_int, _Session),
    "elasticities": (c_int, _Session, c_char_p),
    "trajectory": (c_int, _Session, c_char_p, c_char_p),
    "get": (POINTER(Value), _Session, c_size_t),
    "check": (c_int, _Session, _Stream),
    "info": (c_int, _Session, c_char_p, _Stream),
    "plot": (c_int, _Session, c_char_p, c_char_p, c_char_p, POINTER(c_char_p)),
    "models": (c_int, _Session, c_char_p, _Stream),
    "scans": (c_int, _Session, c_char_p, _Stream),
}

_NEEDS = (
    "It uses the system's OpenCL, HDF5, YAML and cairo libraries. On Debian or Ubuntu:\n"
    "    apt install ocl-icd-libopencl1 pocl-opencl-icd libhdf5-dev libyaml-0-2 libcairo2\n"
    "If they are there, the wheel was built for another system: install floqscan from its source."
)


def _find() -> Path:
    # An editable install keeps the library apart from the sources, in a second folder.
    for folder in sys.modules["floqscan"].__path__:
        if (path := Path(folder, "libfloqscan.so")).exists():
            return path
    raise ImportError("floqscan's library is not built; run 'pip install .' in the checkout")


def _load() -> ctypes.CDLL:
    try:
        # Local, so that its HDF5 and the copies in h5py and netCDF4 never meet.
        loaded = ctypes.CDLL(str(_find()), ctypes.RTLD_LOCAL)
    except OSError as error:
        raise ImportError(f"floqscan cannot load its library: {error}\n{_NEEDS}") from None
    for name, (returned, *taken) in _PROTOTYPES.items():
        function = getattr(loaded, f"floqscan_{name}")
        function.restype, function.argtypes = returned, taken
    return loaded


library = _load()
VERSION: str = library.floqscan_version().decode()
