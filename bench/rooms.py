#!/usr/bin/python3
"""A source that moves along 200 room responses: rowband from Python and as a program, beside
SciPy's overlap-add, a column at a time. `bench/run rooms` builds rowband and runs this.

Each contender runs in a process of its own, so that its memory can be told from the others'.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.io import wavfile
from scipy.signal import fftconvolve

RATE, COLUMNS, MICROPHONES, TAPS, FRAMES = 48000, 200, 4, 24000, 480000
ROUNDS = 5
MB = 2**20

Array = NDArray[Any]


def overlap_add(x: Array, responses: Array, form: str) -> Array:
    """Each column filters only the stretch of sound in which it has any weight."""
    taps = responses.shape[2]
    step = (len(x) - 1) / (len(responses) - 1)
    y = np.zeros((responses.shape[1], len(x) + taps - 1), np.float32)
    for column, response in enumerate(responses):
        start = max(int((column - 1) * step), 0)
        end = min(int((column + 1) * step) + 1, len(x))
        weight = np.maximum(1 - abs(np.arange(start, end) / step - column), 0).astype(np.float32)
        if form == "conv":
            weighted = weight * x[start:end]
            y[:, start:end + taps - 1] += fftconvolve(weighted[None], response, axes=1)
        else:
            past = np.pad(x[max(start - taps + 1, 0):end], (max(taps - 1 - start, 0), 0))
            y[:, start:end] += weight * fftconvolve(past[None], response, "valid", axes=1)
    return y[:, :len(x)].T


def memory(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(1024 * int(line.split()[1]) for line in lines if line.startswith(field))


def contend(name: str, form: str) -> None:
    """Prints the CPU time of one call, and its memory beyond the arrays that it is given."""
    import rowband
    x, responses = np.load("x.npy"), np.load("responses.npy")
    function: Any = overlap_add if name == "scipy" else rowband.convolve
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before, start = memory("VmRSS"), time.process_time()
    y = function(x, responses, form=form)
    print(json.dumps([time.process_time() - start, memory("VmHWM") - before]))
    np.save(f"{name}.npy", y)


def run_function(name: str, form: str, build: Path) -> list[float]:
    environment = {**os.environ, "PYTHONPATH": str(build / "python")}
    if name == "scipy":
        # Left alone, malloc hands back each temporary array, and page faults triple SciPy's time.
        environment.update(MALLOC_TRIM_THRESHOLD_=str(1024 * MB),
                           MALLOC_MMAP_THRESHOLD_=str(32 * MB))
    return list(json.loads(subprocess.check_output([sys.executable, __file__, name, form],
                                                   env=environment)))


def run_program(form: str, build: Path) -> list[float]:
    """The whole process, with its reading and writing."""
    preset = f"responses.npy:rate={RATE},points=[[0,0],[{(FRAMES - 1) / RATE!r},1]],form={form}"
    subprocess.run(["/usr/bin/time", "-o", "time.txt", "-f", "%U %S %M", str(build / "rowband"),
                    "render", preset, "x.wav", "y.wav"], check=True, stderr=subprocess.DEVNULL)
    user, system, kilobytes = map(float, Path("time.txt").read_text().split())
    np.save("program.npy", wavfile.read("y.wav")[1])
    return [user + system, 1024 * kilobytes]


def save_problem() -> int:
    random = np.random.default_rng(1)
    decay = (10**(-3 * np.arange(TAPS) / TAPS) / 50).astype(np.float32)
    responses = random.standard_normal((COLUMNS, MICROPHONES, TAPS), np.float32) * decay
    x = random.standard_normal(FRAMES, np.float32) / 10
    np.save("responses.npy", responses)
    np.save("x.npy", x)
    wavfile.write("x.wav", RATE, x)
    return responses.nbytes


def compare(build: Path) -> None:
    size = save_problem()
    print(f"{COLUMNS} responses of {TAPS / RATE} s for {MICROPHONES} microphones "
          f"({size / MB:.0f} MB), and {FRAMES // RATE} s of sound; the best of {ROUNDS}\n")
    print("| form | | CPU | over SciPy | memory | over the responses | differs by |")
    print("|---|---|---|---|---|---|---|")
    labels = {"scipy": "SciPy's overlap-add", "python": "`rowband.convolve`",
              "program": "`rowband render`, all told"}
    for form in "conv", "comb":
        rounds = [[run_function("scipy", form, build), run_function("python", form, build),
                   run_program(form, build)] for _ in range(ROUNDS)]
        best = np.min(rounds, axis=0)
        reference = np.load("scipy.npy")
        for (name, label), (seconds, used) in zip(labels.items(), best):
            error = np.linalg.norm(np.load(f"{name}.npy") - reference) / np.linalg.norm(reference)
            print(f"| {form} | {label} | {seconds:.3f} s | {seconds / best[0, 0]:.2f} | "
                  f"{used / MB:.0f} MB | {used / size:.2f} | "
                  + (f"{20 * np.log10(error):.0f} dB |" if error else "|"), flush=True)


def main() -> None:
    if len(sys.argv) == 3:
        return contend(sys.argv[1], sys.argv[2])
    build = Path(__file__).resolve().parent.parent / "build"
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        compare(build)


if __name__ == "__main__":
    main()
