"""Filtering a whole sound, with the result aligned to it."""

from __future__ import annotations

import contextlib
import tempfile
import warnings
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _presets
from ._arrays import Sound, channels_of, for_c, number, real_array, sound_array, whole_number
from ._engine import Form, new_engine, side_chain
from ._library import MAX_CHANNELS, Error, Handle, Property, c

_FASTEST_BLOCK = 0
_PIECE_FRAMES = 1 << 16  # the input is converted a piece at a time, and Ctrl-C is heard between
_MOST_WRITTEN_POINTS = 10000
_LEAST_AUDIO_RATE = 4000

# Responses have no rate of their own. At a power of two, every frame is an exact time in seconds.
_ANY_RATE = 65536


def _piece(sound: NDArray[Any], start: int, frames: int) -> Sound:
    """Those frames, with silence past the sound's end."""
    part = sound[start:start + frames]
    if len(part) == frames:
        return for_c(part)
    padded = np.zeros((frames, *sound.shape[1:]), np.float32)
    padded[:len(part)] = part
    return padded


def _filter(engine: Handle, sound: NDArray[Any], side: NDArray[Any] | None, tail: bool) -> Sound:
    latency = c.rowband_engine_latency(engine)
    ring_out = int(c.rowband_engine_get(engine, Property.TAIL)) if tail else 0
    frames = latency + len(sound) + ring_out
    out = np.empty((frames, c.rowband_engine_output_channels(engine)), np.float32)
    block = int(c.rowband_engine_get(engine, Property.BLOCK))
    step = block * -(-_PIECE_FRAMES // block)
    for start in range(0, frames, step):
        count = min(step, frames - start)
        piece = _piece(sound, start, count)
        if side is not None:
            heard = _piece(side, start, count)
            c.rowband_engine_feed_side(engine, heard.ctypes.data, channels_of(heard))
        c.rowband_engine_process(engine, piece.ctypes.data, out[start:].ctypes.data, count)
    for fault, text in ((Property.BAD_SAMPLES, "samples were NaN or infinite, and were taken as 0"),
                        (Property.BAD_POSITIONS, "positions were NaN or infinite, and were held")):
        if count := int(c.rowband_engine_get(engine, fault)):
            warnings.warn(f"{count} {text}", stacklevel=3)
    return out[latency:]


def render(preset: _presets.PresetLike, x: ArrayLike, rate: float, *, side: ArrayLike | None = None,
           tail: bool | None = None, form: Form | None = None, tolerance: float = -90) -> Sound:
    """Filters `x` as `rowband render` does a file. The result is aligned with it, and as long.

    `preset` is a name such as "wah:rate=3", a path, or a dict with the keys of a preset file.
    `side` is a side chain at the same rate, silent past its end. `tail` keeps the ring-out, and
    `form` is "conv" or "comb"; both are the preset's unless given. `tolerance` is the allowed error
    in dB.
    """
    sound = sound_array("x", x)
    rate = number("rate", rate)
    duration = max(len(sound), 1) / rate if rate > 0 else -1
    engine = new_engine(_presets.load(preset), rate, channels_of(sound), _FASTEST_BLOCK, tolerance,
                        form, duration)
    if tail is None:
        tail = bool(c.rowband_engine_get(engine, Property.KEEPS_TAIL))
    out = _filter(engine, sound, side_chain(engine, side), tail)
    return out[:, 0] if sound.ndim == 1 and out.shape[1] == 1 else out


def _check_bank(bank: NDArray[Any], sound: NDArray[Any]) -> None:
    shapes = f"responses has the shape {bank.shape}; expected (columns, taps) or "
    if bank.ndim == 1:
        raise Error(shapes + "(columns, channels, taps); for one response, pass responses[None]")
    if bank.ndim not in (2, 3) or bank.size == 0:
        raise Error(shapes + "(columns, channels, taps), with at least one of each")
    channels, inputs = bank.shape[1] if bank.ndim == 3 else 1, channels_of(sound)
    if channels > MAX_CHANNELS:
        raise Error(shapes + f"(columns, channels, taps), with at most {MAX_CHANNELS} channels")
    if inputs > 1 and channels not in (1, inputs) and (inputs, channels) != (2, 4):
        raise Error(shapes + f"(columns, {inputs}, taps), since x has {inputs} channels")


def _points(frames: ArrayLike | None, columns: int, length: int) -> NDArray[np.float64]:
    """Rows of a time and a position, with each column's position at its frame."""
    if frames is None:
        return np.array([[0, 0], [max(length - 1, 1) / _ANY_RATE, 1]], float)
    at = real_array("frames", frames).astype(float)
    if at.shape != (columns,):
        raise Error(f"frames has the shape {at.shape}; expected ({columns},), one for each column")
    if not np.all(np.abs(at) < 1e13) or np.any(np.diff(at) < 0):
        raise Error("frames must be finite, and none may be less than the one before it")
    if 0 <= at[0] < at[-1] < length / _LEAST_AUDIO_RATE:
        warnings.warn(f"the responses stop moving at frame {at[-1]:g} of {length}; if frames holds "
                      "seconds, multiply it by the sample rate", stacklevel=3)
    positions = np.linspace(0, 1, columns)
    if at[0] < 0:  # a motion starts at frame 0
        positions = np.append(np.interp(0, at, positions), positions[at >= 0])
        at = np.append(0, at[at >= 0])
    return np.column_stack([at / _ANY_RATE, positions])


def convolve(x: ArrayLike, responses: ArrayLike, frames: ArrayLike | None = None,
             form: Form = "conv", *,
             interpolation: Literal["nearest", "linear", "cubic"] = "linear", origin: int = 0,
             align: bool = False, tail: bool = False, tolerance: float = -90) -> Sound:
    """Convolves `x` with a response that changes at every frame.

    `responses` has the shape (columns, taps) or (columns, channels, taps). Column m is in force at
    frames[m], and is interpolated in between; by default the columns are spread evenly from the
    first frame of `x` to its last. With h(k; n) for tap k at frame n, and D for `origin`:

        conv, a source that moves:    y[n] = sum_k h(k; n-k+D) x[n-k+D]
        comb, a listener who moves:   y[n] = sum_k h(k; n)     x[n-k+D]

    `align` moves arrivals in time from one column to the next, in place of mixing their taps.
    `tail` keeps the ring-out, and `tolerance` is the allowed error in dB. Responses that are
    float32 and in C order are read where they lie.
    """
    sound = sound_array("x", x)
    bank = real_array("responses", responses)
    _check_bank(bank, sound)
    keys: dict[str, Any] = {
        "mask.interpolation": interpolation, "motion.position": 0,
        "mask.origin": whole_number("origin", origin, 0, bank.shape[-1] - 1)}
    points = _points(frames, len(bank), len(sound))
    if interpolation == "nearest":  # rounding must not settle a frame that is half way
        points[:, 1] += 1e-13
    if align:
        keys["mask.align"] = True
    with contextlib.ExitStack() as files:
        if len(points) > _MOST_WRITTEN_POINTS:  # more than a preset's text can hold
            table = files.enter_context(tempfile.NamedTemporaryFile(suffix=".npy"))
            np.save(table.name, points)
            keys["motion.points"] = table.name
        elif len(bank) > 1:
            keys["motion.points"] = points
        preset = _presets.from_bank(bank if bank.ndim == 3 else bank[:, None], keys)
        engine = new_engine(preset, _ANY_RATE, channels_of(sound), _FASTEST_BLOCK, tolerance, form,
                            duration=-1)
    out = _filter(engine, sound, None, tail)
    return out[:, 0] if sound.ndim == 1 and bank.ndim == 2 else out
