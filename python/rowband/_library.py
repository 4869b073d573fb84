"""The C library, as rowband/rowband.h declares it. ctypes releases the GIL in every call."""

from __future__ import annotations

import ctypes
import os
import threading
import weakref
from ctypes import c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from enum import IntEnum
from typing import Any, Callable

MAX_CHANNELS = 64


class Error(Exception):
    """Says what went wrong, where, and how to fix it."""


Option = IntEnum("Option", "END BLOCK TOLERANCE BANDS PATH FORM DURATION", start=0)
Control = IntEnum("Control", "position mix gain bypass speed depth tempo", start=0)


class Property(IntEnum):
    BLOCK = 1
    TAIL = 2
    KEEPS_TAIL = 3
    BAD_SAMPLES = 13
    BAD_POSITIONS = 14
    USES_SIDE = 17


class AxisProperty(IntEnum):
    LOW = 0
    HIGH = 1
    TURN = 2


class OptionEntry(ctypes.Structure):
    _fields_ = [("key", c_int), ("value", c_double)]


class _Failure(ctypes.Structure):
    _fields_ = [("status", c_int), ("message", ctypes.c_char * 1020)]


_BANK = [c_void_p, c_size_t, c_size_t, c_size_t, c_void_p]
_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "version": (c_char_p, []),
    "preset_load": (c_void_p, [c_char_p, c_void_p]),
    "preset_parse": (c_void_p, [c_char_p, c_size_t, c_char_p, c_void_p]),
    "preset_borrow_bank": (c_void_p, _BANK),
    "preset_set": (c_int, [c_void_p, c_char_p, c_char_p, c_void_p]),
    "preset_free": (None, [c_void_p]),
    "engine_new": (c_void_p, [c_void_p, c_double, c_size_t, c_void_p, c_void_p]),
    "engine_free": (None, [c_void_p]),
    "engine_warning": (c_char_p, [c_void_p, c_size_t]),
    "engine_output_channels": (c_size_t, [c_void_p]),
    "engine_latency": (c_size_t, [c_void_p]),
    "engine_process": (None, [c_void_p, c_void_p, c_void_p, c_size_t]),
    "engine_process_at": (None, [c_void_p, c_void_p, c_void_p, c_void_p, c_size_t]),
    "engine_feed_side": (c_int, [c_void_p, c_void_p, c_size_t]),
    "engine_set": (None, [c_void_p, c_int, c_double]),
    "engine_reset": (None, [c_void_p, c_int64]),
    "engine_get": (c_double, [c_void_p, c_int]),
    "axis_name": (c_char_p, [c_void_p, c_size_t]),
    "axis_get": (c_double, [c_void_p, c_char_p, c_int]),
    "axis_set": (c_int, [c_void_p, c_char_p, c_double, c_double]),
    "axis_feed": (c_int, [c_void_p, c_char_p, c_void_p]),
}


def _load() -> ctypes.CDLL:
    name = "librowband.so.1"
    beside = os.path.join(os.path.dirname(os.path.abspath(__file__)), name)
    try:
        library = ctypes.CDLL(beside if os.path.lexists(beside) else name)
        for function, (result, arguments) in _SIGNATURES.items():
            getattr(library, "rowband_" + function).restype = result
            getattr(library, "rowband_" + function).argtypes = arguments
    except (OSError, AttributeError) as fault:
        raise ImportError(f"rowband cannot load its library ({fault}); install rowband again, or "
                          "build it and set PYTHONPATH to build/python") from None
    return library


c = _load()

# Making or freeing an engine takes FFTW's lock, and a child that is forked while another thread
# holds it would wait for ever. So a fork waits for those calls. Each holds only one of these, so
# that threads seldom wait for each other.
_FORK_GATES = [threading.RLock() for _ in range(32)]
for _gate in _FORK_GATES:
    os.register_at_fork(before=_gate.acquire, after_in_parent=_gate.release,
                        after_in_child=_gate.release)


def _between_forks(function: Callable[..., Any], *arguments: object) -> Any:
    with _FORK_GATES[threading.get_native_id() % len(_FORK_GATES)]:
        return function(*arguments)


def checked(function: Callable[..., Any], *arguments: object) -> Any:
    """Calls a function whose last parameter is a rowband_error, and raises any failure."""
    failure = _Failure()
    result = _between_forks(function, *arguments, ctypes.byref(failure))
    if not result if function.restype is c_void_p else result:  # type: ignore[attr-defined]
        raise Error(failure.message.decode(errors="replace"))
    return result


class Handle:
    """An object of the library's, which is freed with this one. It keeps `borrowed` alive."""

    def __init__(self, address: int, free: Callable[..., Any], borrowed: object = None) -> None:
        self._as_parameter_ = c_void_p(address)
        self.borrowed = borrowed
        # At exit, a daemon thread may still be using it.
        weakref.finalize(self, _between_forks, free, address).atexit = False

    def __reduce__(self) -> str:
        raise TypeError("a rowband.Engine cannot be pickled or copied; make one in each worker")


def version() -> str:
    return str(c.rowband_version().decode())
