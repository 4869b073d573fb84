#!/usr/bin/env python3
"""Writes the files in presets/data: two rooms, a painted mask and three bands."""

import cmath
import math
import random
import struct
import wave
import zlib
from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent / "presets" / "data"
ROOM_RATE = 24000


def reverberation(seconds: float, seed: int) -> list[float]:
    """Noise that falls by 60 dB in `seconds`, its treble twice as fast."""
    source = random.Random(seed)
    # The gap before the first echo also holds a resampler's pre-ringing, which saves latency.
    taps = [0.0] * round(0.006 * ROOM_RATE)
    bass = 0.0
    for frame in range(round(seconds * ROOM_RATE)):
        time = frame / ROOM_RATE
        noise = 2 * source.random() - 1
        bass += 0.45 * (noise - bass)
        decay = 10 ** (-3 * time / seconds)
        onset = min(1.0, time / (0.01 * seconds))
        taps.append(0.25 * onset * decay * (bass + (noise - bass) * decay))
    return taps


def write_room(name: str, seconds: float, seed: int) -> None:
    frames = zip(reverberation(seconds, seed), reverberation(seconds, seed + 1))
    with wave.open(str(FOLDER / name), "wb") as file:
        file.setnchannels(2)
        file.setsampwidth(2)
        file.setframerate(ROOM_RATE)
        file.writeframes(
            b"".join(struct.pack("<h", round(32767 * tap)) for pair in frames for tap in pair)
        )


def paint(across: float, up: float) -> float:
    """Two strokes that cross, and a wave above them, on dark grey."""
    heights = [0.1 + 0.6 * across, 0.7 - 0.6 * across, 0.84 + 0.06 * math.sin(6 * math.pi * across)]
    stroke = max(math.exp(-(((up - height) / 0.07) ** 2)) for height in heights)
    return 0.12 + 0.88 * stroke


def png_chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def write_painting(name: str, width: int, height: int) -> None:
    rows = b"".join(
        b"\0" + bytes(round(255 * paint(x / (width - 1), y / (height - 1))) for x in range(width))
        for y in reversed(range(height))
    )
    (FOLDER / name).write_bytes(
        b"\x89PNG\r\n\x1a\n"
        + png_chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0))
        + png_chunk(b"IDAT", zlib.compress(rows, 9))
        + png_chunk(b"IEND", b"")
    )


def write_bands(name: str, size: int) -> None:
    """f_0 is flat, f_1 a one-pole low-pass, and f_2 what that leaves out."""
    bass = [0.1 / (1 - 0.9 * cmath.exp(-2j * math.pi * j / size)) for j in range(size)]
    bands = [
        ["0.4"] * size,
        [f"{0.6 * value:.5f}" for value in bass],
        [f"{0.6 * (1 - value):.5f}" for value in bass],
    ]
    (FOLDER / name).write_text("".join(",".join(band) + "\n" for band in bands))


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    write_room("room.wav", 0.25, seed=1)
    write_room("hall.wav", 1.8, seed=3)
    write_painting("painted.png", 128, 96)
    write_bands("three-bands.csv", 512)


if __name__ == "__main__":
    main()
