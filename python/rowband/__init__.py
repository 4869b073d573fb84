"""Audio filters that change with every sample.

    y = rowband.render("wah:rate=3", x, 48000)     # a preset on a whole sound
    y = rowband.convolve(x, responses, frames)     # a source that moves along room responses
    engine = rowband.Engine("pedal", 48000)        # a sound that comes in pieces

Sound is an array of shape (frames) or (frames, channels), of any real type, with full scale at 1.
Results are float32. Failures raise `Error`, and doubts are given as warnings.
"""

from ._engine import Engine
from ._library import Error, version
from ._whole import convolve, render

__all__ = ["Engine", "Error", "convolve", "render"]
__version__ = version()

for _public in (Engine, Error, convolve, render):
    _public.__module__ = __name__
del _public, version
