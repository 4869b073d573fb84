"""A preset at work on a sound that comes in pieces."""

from __future__ import annotations

import itertools
import math
import threading
import warnings
from typing import Any, Callable, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _presets
from ._arrays import Sound, channels_of, for_c, number, real_array, sound_array, whole_number
from ._library import (MAX_CHANNELS, AxisProperty, Control, Error, Handle, Option, OptionEntry,
                       Property, c, checked)

Form = Literal["conv", "comb"]

_OWN_GLIDE = -1.0
_MOST_OVERSHOOT = 2  # lengths of an axis; a little past an end is a way to rest there


def _form_number(form: Form | None) -> int:
    if form not in (None, "conv", "comb"):
        raise Error(f"form must be 'conv' or 'comb', not {form!r}")
    return (None, "conv", "comb").index(form) - 1


def _texts(function: Callable[..., Any], engine: Handle) -> list[str]:
    texts = (function(engine, index) for index in itertools.count())
    return [text.decode(errors="replace") for text in itertools.takewhile(bool, texts)]


def new_engine(preset: Handle, rate: float, channels: int, block: int, tolerance: float,
               form: Form | None, duration: float) -> Handle:
    """Its warnings are given at the caller's caller."""
    chosen = {Option.BLOCK: number("block", block), Option.FORM: _form_number(form),
              Option.TOLERANCE: number("tolerance", tolerance), Option.DURATION: duration,
              Option.END: 0}
    options = (OptionEntry * len(chosen))(*(OptionEntry(*entry) for entry in chosen.items()))
    engine = Handle(checked(c.rowband_engine_new, preset, number("rate", rate), channels, options),
                    c.rowband_engine_free, preset.borrowed)
    for text in _texts(c.rowband_engine_warning, engine):
        warnings.warn(text, stacklevel=3)
    return engine


def side_chain(engine: Handle, side: ArrayLike | None) -> NDArray[Any] | None:
    """The side chain, if the preset follows one."""
    if not c.rowband_engine_get(engine, Property.USES_SIDE):
        if side is not None:
            warnings.warn("side is unused: no motion has follow: {input: side}", stacklevel=3)
        return None
    if side is None:
        raise Error("the preset follows a side chain; give it a second sound as side=")
    return sound_array("side", side)


class Engine:
    """Filters a sound that comes in pieces of any length. The output is `latency` frames late.

    `preset` is a name such as "wah:rate=3", a path, or a dict with the keys of a preset file.
    Pieces that are whole multiples of `block` cost least. `tolerance` is the allowed error in dB,
    `form` replaces the preset's, and `duration` is the sound's length in seconds, for presets that
    are timed by it.
    """

    def __init__(self, preset: _presets.PresetLike, rate: float, channels: int = 1, *,
                 block: int = 256, tolerance: float = -90, form: Form | None = None,
                 duration: float | None = None) -> None:
        self._channels = whole_number("channels", channels, 1, MAX_CHANNELS)
        self._handle = new_engine(_presets.load(preset), rate, self._channels, block, tolerance,
                                  form, -1 if duration is None else number("duration", duration))
        self._axes = tuple(_texts(c.rowband_axis_name, self._handle))
        self._extents = {name: [c.rowband_axis_get(self._handle, name.encode(), which)
                                for which in AxisProperty] for name in self._axes}
        self._busy = threading.Lock()

    @property
    def latency(self) -> int:
        """Frames by which the output is late."""
        return int(c.rowband_engine_latency(self._handle))

    @property
    def output_channels(self) -> int:
        """More than the input's when a mono sound fans out."""
        return int(c.rowband_engine_output_channels(self._handle))

    @property
    def axes(self) -> tuple[str, ...]:
        """The names of the values that move the masks, such as "cutoff" and "yaw"."""
        return self._axes

    def process(self, x: ArrayLike | None = None, /, position: ArrayLike | None = None, *,
                side: ArrayLike | None = None, **axes: ArrayLike) -> Sound:
        """Filters the next frames, and returns as many.

        `position` and each axis take one number to glide to, or one for each frame. The
        last then holds. `side` is the side chain, as long as `x`. After the sound, `x=` is the axis
        of that name, and so are `gain=` and `mix=`.
        """
        sound = for_c(sound_array("x", axes.pop("x", ()) if x is None else x))
        frames = len(sound)
        if channels_of(sound) != self._channels:
            raise Error(f"x has the shape {sound.shape}; expected (frames, {self._channels}), "
                        "since the engine was made with that many channels")
        heard = side_chain(self._handle, side)
        if heard is not None and len(heard) != frames:
            raise Error(f"side has the shape {heard.shape}; expected ({frames}) or "
                        f"({frames}, channels), as long as x")
        heard = None if heard is None else for_c(heard)
        self._check_names(axes, self._axes)
        moves = {name: for_c(real_array(name, values), np.float64)
                 for name, values in {**axes, "position": position}.items() if values is not None}
        for name, values in moves.items():
            if values.shape not in ((), (frames,)):
                raise Error(f"{name} has the shape {values.shape}; expected one number, or "
                            f"({frames}) with one for each frame")
            if name != "position":
                self._warn_if_far(name, values)

        out = np.empty((frames, self.output_channels), np.float32)
        with self._busy:
            for name, values in moves.items():
                if values.ndim == 0:
                    self._move(name, float(values), name != "position")
            if frames:
                self._run(sound, heard, {name: v for name, v in moves.items() if v.ndim}, out)
        return out[:, 0] if sound.ndim == 1 and out.shape[1] == 1 else out

    def _run(self, sound: Sound, side: Sound | None, moves: dict[str, NDArray[Any]],
             out: Sound) -> None:
        engine = self._handle
        positions = moves.pop("position", None)
        try:
            for name, values in moves.items():
                c.rowband_axis_feed(engine, name.encode(), values.ctypes.data)
            if side is not None:
                c.rowband_engine_feed_side(engine, side.ctypes.data, channels_of(side))
        finally:  # even after a Ctrl-C, so that the engine is not left pointing at those arrays
            if positions is None:
                c.rowband_engine_process(engine, sound.ctypes.data, out.ctypes.data, len(sound))
            else:
                c.rowband_engine_process_at(engine, sound.ctypes.data, positions.ctypes.data,
                                            out.ctypes.data, len(sound))

    def set(self, **values: float | None) -> None:
        """Glides to new values, from the next frame. Any thread may call it.

        The names are position and mix (0 to 1), gain (dB), bypass, speed and depth (1 is the
        preset's), tempo (beats a minute), and the `axes`. None gives the position or an axis back
        to its motion.
        """
        controls = Control.__members__
        self._check_names(values, (*controls, *self._axes))
        numbers = {name: math.nan if value is None else number(name, value)
                   for name, value in values.items()}
        for name, value in numbers.items():
            given_back = values[name] is None and name in self._axes
            if name == "mix" or name not in controls:
                self._warn_if_far(name, np.asarray(value))
            self._move(name, value, given_back or name not in controls)

    def _warn_if_far(self, name: str, values: NDArray[Any]) -> None:
        """Such a value is a slip, such as Hz or percent in place of a share."""
        low, high, turn = self._extents[name]
        slack = _MOST_OVERSHOOT * (high - low)
        if turn == 0 and slack > 0 and ((values < low - slack) | (values > high + slack)).any():
            warnings.warn(f"{name} runs from {low:g} to {high:g}, and holds beyond; "
                          "it was given a value far outside", stacklevel=3)

    def _move(self, name: str, value: float, is_axis: bool) -> None:
        if is_axis:
            c.rowband_axis_set(self._handle, name.encode(), value, _OWN_GLIDE)
        else:
            c.rowband_engine_set(self._handle, Control[name], value)

    def reset(self, frame: int = 0) -> None:
        """Forgets all sound, and sets the motion's clock to `frame`. What was `set` stays."""
        start = whole_number("frame", frame, 0, 2**53)
        with self._busy:
            c.rowband_engine_reset(self._handle, start)

    @staticmethod
    def _check_names(given: dict[str, Any], known: tuple[str, ...]) -> None:
        for name in given:
            if name not in known:
                raise Error(f"this engine has no '{name}'; expected one of: "
                            + ", ".join(dict.fromkeys(known)))
