"""Checking the arrays that a caller gives."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import MAX_CHANNELS, Error

Sound = NDArray[np.float32]


def real_array(name: str, value: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except (TypeError, ValueError) as fault:
        raise Error(f"{name} must be an array of real numbers: {fault}") from None
    if array.dtype.kind not in "fiub":
        raise Error(f"{name} must be an array of real numbers, not of {array.dtype.name}")
    return array


def sound_array(name: str, value: ArrayLike) -> NDArray[Any]:
    array = real_array(name, value)
    if array.ndim == 1 or (array.ndim == 2 and 1 <= array.shape[1] <= MAX_CHANNELS):
        return array
    hint = f"; if time is its last axis, pass {name}.T" if array.ndim == 2 and array.size else ""
    raise Error(f"{name} has the shape {array.shape}; expected (frames) or (frames, channels), "
                f"with 1 to {MAX_CHANNELS} channels{hint}")


def channels_of(sound: NDArray[Any]) -> int:
    return int(sound.shape[1]) if sound.ndim == 2 else 1


def for_c(array: NDArray[Any], dtype: type = np.float32) -> NDArray[Any]:
    """The array as the library reads it. It is copied only if it must be."""
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])


def number(name: str, value: Any) -> float:
    array = np.asarray(value)
    if array.ndim != 0 or array.dtype.kind not in "fiub":
        raise Error(f"{name} must be one number, not {value!r:.60}")
    return float(array)


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    given = number(name, value)
    if not (low <= given <= high and given.is_integer()):
        raise Error(f"{name} must be a whole number from {low} to {high}, not {value}")
    return int(given)
