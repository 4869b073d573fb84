"""Whether presets sound as they did, judged from a sketch of each one's render.

A sketch holds the level of each octave in each half second, which shows a changed response or
motion, and scattered samples of the waveform, which show a changed delay, phase or polarity.
A render is aligned with its input, so a mask's length and latency leave no trace in either.
"""

import subprocess
import wave
from pathlib import Path
from typing import Iterator

import numpy as np

RATE = 48000
SECONDS = 8  # once through the slower motions
SLICE = RATE // 2
EDGES_HZ = np.array([94, 188, 375, 750, 1500, 3000, 6000, 12000, 20000])
SAMPLES = 256
# A design promises a stop band only to within 0.01 of the gain, so the change of a quiet octave
# is judged against this share of the slice's loudest.
FLOOR = 0.35

# The allowed change of a level, and the allowed error of the waveform, in dB.
GIVEN_TAPS = (0.02, -75.0)
DESIGNED = (0.25, -30.0)
# Interpolation between measured directions may improve, which mostly restores treble.
MEASURED_HEAD = (np.where(EDGES_HZ[1:] <= 3000, 0.5, 3.0), -15.0)

Sketch = tuple[np.ndarray, np.ndarray]


def write_noise(path: str, frames: int) -> None:
    """Stereo pink noise that swells and fades by 30 dB, so that followers move too."""
    white = np.random.RandomState(1).standard_normal((2, frames))  # NumPy keeps this stream fixed
    hertz = np.fft.rfftfreq(frames, 1 / RATE)
    pink = np.fft.irfft(np.fft.rfft(white) * (hertz > 90) * (hertz < 20000) / np.sqrt(hertz + 1))
    swell = 10 ** (0.75 * (np.cos(2 * np.pi * 1.3 * np.arange(frames) / RATE) - 1))
    with wave.open(path, "wb") as file:
        file.setparams((2, 2, RATE, 0, "NONE", ""))
        file.writeframes(np.rint(pink / pink.std() * swell * 5000).T.astype("<i2").tobytes())


def render(build: Path, preset: Path) -> np.ndarray:
    command = [str(build / "rowband"), "render", str(preset), "in.wav", "out.wav", "--format=f32"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return read_floats("out.wav").reshape(-1, 2)


def read_floats(path: str) -> np.ndarray:
    data = Path(path).read_bytes()
    at = 12
    while True:
        size = int.from_bytes(data[at + 4 : at + 8], "little")
        if data[at : at + 4] == b"data":
            return np.frombuffer(data, "<f4", size // 4, at + 8)
        if at >= len(data):
            raise ValueError(f"{path} has no samples")
        at += 8 + size + size % 2


def sketch(frames: np.ndarray) -> Sketch:
    slices = frames[: SECONDS * RATE].T.reshape(2, -1, SLICE)
    power = np.abs(np.fft.rfft(slices * np.hanning(SLICE))) ** 2
    octaves = np.add.reduceat(power, EDGES_HZ * SLICE // RATE, axis=-1)[..., :-1]
    places = np.random.RandomState(2).randint(0, slices.size, SAMPLES)
    return 10 * np.log10(octaves + 1e-20), slices.ravel()[places]


def sketches(build: Path, release: Path) -> Iterator[tuple[Path, Sketch]]:
    write_noise("in.wav", SECONDS * RATE)
    for preset in sorted((release / "presets").glob("*.yaml")):
        yield preset, sketch(render(build, preset))


def record(build: Path, release: Path) -> None:
    names, parts = zip(*((preset.stem, parts) for preset, parts in sketches(build, release)))
    levels, samples = (np.array(part, "f4") for part in zip(*parts))
    np.savez_compressed(release / "sound.npz", names=names, levels=levels, samples=samples)


def allowance(preset: Path) -> tuple[float | np.ndarray, float]:
    text = preset.read_text()
    if "sofa:" in text:
        return MEASURED_HEAD
    given = any(key in text for key in ("matrix:", "bands:", "impulses:"))
    return GIVEN_TAPS if given else DESIGNED


def differences(new: Sketch, old: Sketch) -> tuple[np.ndarray, float]:
    """The change of each level, and the error of the waveform, in dB."""
    now, then = 10 ** (new[0] / 20), 10 ** (old[0] / 20)
    scale = np.maximum(then, FLOOR * then.max(axis=-1, keepdims=True))
    change = 20 * np.log10(1 + np.abs(now - then) / scale)
    return change, 10 * np.log10(np.sum((new[1] - old[1]) ** 2) / np.sum(old[1] ** 2) + 1e-20)


def changes(build: Path, release: Path) -> list[str]:
    stored = np.load(release / "sound.npz")
    pinned = dict(zip(stored["names"], zip(stored["levels"], stored["samples"])))
    faults = []
    for preset, new in sketches(build, release):
        change, error = differences(new, pinned.pop(preset.stem))
        most_change, most_error = allowance(preset)
        print(f"{preset.stem}: levels within {change.max():.2f} dB, waveform {error:.0f} dB")
        if not (np.all(change <= most_change) and error <= most_error):
            faults.append(f"sounds different: {preset.stem}")
    return faults + [f"missing: {name}" for name in pinned]
