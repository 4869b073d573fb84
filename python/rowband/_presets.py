"""From a name, a dict or an array to a preset of the library's."""

from __future__ import annotations

import json
import os
from typing import Any, Mapping, Union

import numpy as np
from numpy.typing import NDArray

from ._arrays import for_c, real_array
from ._library import Error, Handle, c, checked

PresetLike = Union[str, "os.PathLike[str]", Mapping[str, Any]]


def _plain(value: Any) -> Any:
    """The value in the types of JSON, which is YAML."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, (list, tuple, range)):
        return [_plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, (str, int, float)):
        return value
    if isinstance(value, (complex, np.number)):
        return str(value)
    if value is None:
        return ""
    raise Error(f"a preset cannot hold a {type(value).__name__}; use numbers, text, lists or dicts")


def _yaml(value: Any) -> bytes:
    return os.fsencode(json.dumps(_plain(value), ensure_ascii=False))


def from_bank(bank: NDArray[Any], keys: Mapping[str, Any]) -> Handle:
    """A preset that reads its taps from an array of shape (columns, channels, taps)."""
    bank = for_c(bank)
    columns, channels, taps = bank.shape
    address = checked(c.rowband_preset_borrow_bank, bank.ctypes.data, taps, columns, channels)
    preset = Handle(address, c.rowband_preset_free, bank)
    for key, value in keys.items():
        text = _yaml(value)
        is_word = isinstance(value, str) and value.isalnum()  # so that a message shows no quotes
        checked(c.rowband_preset_set, preset, key.encode(), text[1:-1] if is_word else text)
    return preset


def _from_dict(tree: Mapping[str, Any]) -> Handle:
    mask = tree.get("mask")
    if not isinstance(mask, Mapping) or not isinstance(mask.get("matrix"), np.ndarray):
        text = _yaml(tree)
        return Handle(checked(c.rowband_preset_parse, text, len(text), None), c.rowband_preset_free)
    # An array may be far larger than a preset's text can be.
    matrix = real_array("matrix", mask["matrix"])
    if matrix.ndim not in (1, 2) or matrix.size == 0:
        raise Error(f"matrix has the shape {matrix.shape}; expected (taps) or (taps, columns)")
    keys = {str(key): value for key, value in tree.items() if key != "mask"}
    keys.update({f"mask.{key}": value for key, value in mask.items() if key != "matrix"})
    return from_bank(np.array(matrix.reshape(len(matrix), 1, -1).T, np.float32, order="C"), keys)


def load(preset: PresetLike) -> Handle:
    if isinstance(preset, Mapping):
        return _from_dict(preset)
    if not isinstance(preset, (str, os.PathLike)):
        raise Error(f"a preset is a name, a path or a dict, not a {type(preset).__name__}")
    name = os.fsencode(preset)
    if b"\0" in name:
        raise Error("a preset's name cannot hold a NUL")
    return Handle(checked(c.rowband_preset_load, name), c.rowband_preset_free)
