#!/usr/bin/python3
"""A talker walks through a room, past a pair of microphones.

    examples/walking_talker.py SPEECH.wav      # 16-bit; writes talker.wav and listener.wav

One array of responses serves for two scenes, since a response is the same in both directions:

    conv  The talker walks. Each sound takes the response of the place where it was spoken, so
          its echoes ring on unchanged while the talker moves away.
    comb  The talker stands, and the listener walks. All that is heard takes the response of the
          place where it is heard, so even old echoes change with each step.
"""

import sys
import wave
from typing import Any

import numpy as np
from numpy.typing import NDArray

import rowband

ROOM = np.array([7.0, 5.0, 3.0])  # metres
STANDS = np.array([[3.4, 1.0, 1.5], [3.6, 1.0, 1.5]])  # two places, a head apart
PATH = np.linspace([1.5, 2.5, 1.6], [5.5, 2.5, 1.6], 200)  # a response every 2 cm
REFLECTION, SECONDS, SPEED = 0.75, 0.15, 343.0


def room_response(a: NDArray[Any], b: NDArray[Any], rate: int) -> NDArray[Any]:
    """By the image-source method. Put your own measured or simulated responses in its place."""
    rooms = np.mgrid[-7:8, -7:8, -7:8].reshape(3, -1).T
    images = rooms * ROOM + np.where(rooms % 2, ROOM - a, a)
    distances = np.linalg.norm(images - b, axis=1)
    gains = REFLECTION ** abs(rooms).sum(axis=1) / distances
    taps, share = np.divmod(distances / SPEED * rate, 1)
    response = np.bincount(np.append(taps, taps + 1).astype(int),
                           np.append(gains * (1 - share), gains * share))
    return response[:int(SECONDS * rate)]


def main(speech: str) -> None:
    with wave.open(speech) as file:
        if file.getsampwidth() != 2:
            sys.exit(f"{speech}: expected 16-bit samples")
        rate = file.getframerate()
        x = np.frombuffer(file.readframes(-1), "<i2")[::file.getnchannels()] / 32768

    # (columns, channels, taps), and the frame at which the walker reaches each column's place.
    responses = np.array([[room_response(place, stand, rate) for stand in STANDS]
                          for place in PATH])
    frames = np.linspace(0, len(x), len(PATH))

    talker = rowband.convolve(x, responses, frames, form="conv", tail=True)
    listener = rowband.convolve(x, responses, frames, form="comb", tail=True)

    scale = 30000 / max(abs(talker).max(), abs(listener).max(), 1e-9)
    for name, y in ("talker.wav", talker), ("listener.wav", listener):
        with wave.open(name, "wb") as out:
            out.setparams((2, 2, rate, 0, "NONE", ""))
            out.writeframes(np.round(y * scale).astype("<i2").tobytes())
    difference = 20 * np.log10(np.linalg.norm(talker - listener) / np.linalg.norm(talker))
    print(f"Wrote talker.wav (conv) and listener.wav (comb), which differ by {difference:.0f} dB")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
