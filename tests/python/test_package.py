"""The Python package, against the definition evaluated in NumPy, and against the program."""

from __future__ import annotations

import gc
import itertools
import multiprocessing
import os
import pickle
import subprocess
import tempfile
import threading
import unittest
from pathlib import Path
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

import rowband

Array = NDArray[Any]


def noise(*shape: int) -> Array:
    return np.random.default_rng(shape).standard_normal(shape).astype(np.float32)


def column_weights(at: Array, columns: int, interpolation: str) -> Array:
    """The weight of each column at each frame, whose column coordinate is `at`."""
    left = np.floor(at + 0.5 if interpolation == "nearest" else at)
    nodes = {"nearest": [0], "linear": [0, 1], "cubic": [-1, 0, 1, 2]}[interpolation]
    weights = np.zeros((columns, len(at)))
    for node in nodes:
        lagrange = np.prod([(at - left - other) / (node - other) for other in nodes
                            if other != node], axis=0)
        weights[np.clip(left + node, 0, columns - 1).astype(int), np.arange(len(at))] += lagrange
    return weights


def by_definition(x: Array, bank: Array, frames: Array, form: str, interpolation: str = "linear",
                  origin: int = 0) -> Array:
    """A mono sound through responses of one channel, with its tail."""
    x = x.astype(float)
    length = len(x) + bank.shape[1] - 1 - origin
    at = np.interp(np.arange(length), frames, np.arange(len(bank)))
    pairs = zip(column_weights(at, len(bank), interpolation), bank.astype(float))
    if form == "conv":
        return np.sum([np.convolve(w[:len(x)] * x, h)[origin:] for w, h in pairs], axis=0)
    return np.sum([w * np.convolve(x, h)[origin:] for w, h in pairs], axis=0)


class Case(unittest.TestCase):
    def assert_close(self, made: Array, expected: Array, db: float = -90) -> None:
        self.assertEqual((made.shape, made.dtype), (expected.shape, np.float32))
        self.assertLess(np.linalg.norm(made - expected), 10**(db / 20) * np.linalg.norm(expected))

    def assert_refused(self, cases: dict[str, Callable[[], object]]) -> None:
        for message, call in cases.items():
            with self.subTest(message), self.assertRaises(rowband.Error) as caught:
                call()
            self.assertIn(message, str(caught.exception))


class Convolve(Case):
    x, bank = noise(5000), noise(6, 2, 333)

    def test_it_meets_the_definition(self) -> None:
        frames = np.array([-700, 100.5, 1500, 1600, 3000, 5200])
        kinds: Any = itertools.product(["conv", "comb"], ["nearest", "linear", "cubic"], [0, 40])
        for form, interpolation, origin in kinds:
            with self.subTest(form=form, interpolation=interpolation, origin=origin):
                y = rowband.convolve(self.x, self.bank, frames, form, interpolation=interpolation,
                                     origin=origin, tail=True)
                self.assert_close(y, np.column_stack(
                    [by_definition(self.x, self.bank[:, mic], frames, form, interpolation, origin)
                     for mic in range(2)]))

    def test_columns_are_spread_over_the_input_by_default(self) -> None:
        x = noise(70001)
        for bank in self.bank[:, 0], self.bank[:1, 0]:
            expected = by_definition(x, bank, np.linspace(0, len(x) - 1, len(bank)), "conv")
            self.assert_close(rowband.convolve(x, bank), expected[:len(x)])

    def test_there_may_be_a_column_for_every_frame(self) -> None:
        x, gains = noise(100000), noise(100000, 1)
        self.assert_close(rowband.convolve(x, gains, np.arange(len(x))), x * gains[:, 0])

    def test_align_moves_an_arrival_and_leaves_the_array_alone(self) -> None:
        bank = np.zeros((2, 400), np.float32)
        bank[[0, 1], [100, 120]] = 1
        click = np.zeros(1001)
        click[500] = 1
        y = rowband.convolve(click, bank, align=True)
        self.assertEqual((np.argmax(y), np.count_nonzero(bank)), (610, 2))
        self.assertAlmostEqual(y[610], 1, delta=0.05)

    def test_any_real_type_and_order_will_do(self) -> None:
        x, bank = np.round(noise(900, 2) * 30), np.round(self.bank * 30)
        expected = rowband.convolve(x, bank)
        changes: list[Callable[[Array], Any]] = [
            np.asfortranarray, lambda a: a[::-1].copy()[::-1], lambda a: a.tolist(),
            lambda a: np.frombuffer(b"?" + a.tobytes(), np.float32, offset=1).reshape(a.shape),
            np.int16, np.float16, np.longdouble, lambda a: a.astype(">f4")]
        for change in changes:
            np.testing.assert_array_equal(rowband.convolve(change(x), change(bank)), expected)

    def test_an_empty_sound_stays_empty(self) -> None:
        self.assertEqual(rowband.convolve([], self.bank).shape, (0, 2))

    def test_a_mistake_is_told_what_was_expected(self) -> None:
        x, bank = self.x, self.bank
        broken = bank.copy()
        broken[4, 1, 7] = np.nan
        self.assert_refused({
            "(frames) or (frames, channels)": lambda: rowband.convolve(noise(2, 900), bank),
            "(columns, taps) or (columns, channels, taps)": lambda: rowband.convolve(x, x),
            "(columns, 3, taps)": lambda: rowband.convolve(noise(9, 3), bank),
            "expected (6,)": lambda: rowband.convolve(x, bank, [0, 1]),
            "less than the one before": lambda: rowband.convolve(x, bank, [0, 1, 2, 4, 3, 5]),
            "not of complex": lambda: rowband.convolve(x * 1j, bank),
            "from 0 to 332": lambda: rowband.convolve(x, bank, origin=333),
            "tap 7 of column 4": lambda: rowband.convolve(x, broken)})


class Render(Case):
    x = noise(6000, 2) / 10

    def test_it_gives_what_the_program_does(self) -> None:
        sox = ["sox", "-V1", "-t", "f32", "-r", "16000", "-c", "2", "-"]
        with tempfile.TemporaryDirectory() as folder:
            source, result = Path(folder, "in.wav"), Path(folder, "out.wav")
            subprocess.run([*sox, source], input=self.x.tobytes(), check=True)
            for name in "highpass:cutoff=900..2k", "flanger:rate=3,tail=true":
                subprocess.run([os.environ["ROWBAND_PROGRAM"], "render", name, source, result],
                               check=True)
                raw = subprocess.check_output(["sox", "-V1", result, "-t", "f32", "-"])
                self.assert_close(rowband.render(name, self.x, 16000),
                                  np.frombuffer(raw, np.float32).reshape(-1, 2))

    def test_a_preset_may_be_a_dict_or_a_path(self) -> None:
        expected = np.convolve(self.x[:, 0], [0.5, 0.25])
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "é.yaml")
            path.write_text("mask: {matrix: [0.5, 0.25]}")
            presets: list[Any] = [
                path, {"mask": {"matrix": (np.float32(0.5), 0.25)}, "about": "\U0001f3b5"},
                {"mask": {"matrix": np.array([[0, 1], [0, 0.5]])}, "motion": {"position": "50%"}}]
            for preset in presets:
                self.assert_close(rowband.render(preset, self.x[:, 0], 8000, tail=True), expected)

    def test_a_side_chain_is_followed_and_is_silent_past_its_end(self) -> None:
        gate = {"mask": {"matrix": [[0, 1]]},
                "motion": {"follow": {"input": "side", "attack": 0, "release": 0}}}
        x, side = noise(70000), np.ones((68000, 2))
        side[:1000] = 0
        expected = x * np.pad(side[:, 0], (0, 2000))
        self.assert_close(rowband.render(gate, x, 8000, side=side), expected)
        self.assert_close(rowband.Engine(gate, 8000).process(x[:2000], side=side[:2000]),
                          expected[:2000])
        self.assert_refused({"side=": lambda: rowband.render(gate, x, 8000)})

    def test_failures_and_doubts_carry_the_library_s_words(self) -> None:
        self.assert_refused({
            "did you mean 'flanger'?": lambda: rowband.render("flangr", self.x, 8000),
            "unknown key 'gian'": lambda: rowband.render({"gian": 1}, self.x, 8000),
            "the sample rate cannot be 0": lambda: rowband.render("wah", self.x, 0)})
        with self.assertWarnsRegex(UserWarning, "the motion does nothing"):
            rowband.render("delay:time=0,lfo=sine", self.x, 8000)
        with self.assertWarnsRegex(UserWarning, "if frames holds seconds"):
            rowband.convolve(np.ones(16000), np.ones((3, 2)), [0, 1, 2])
        with self.assertWarnsRegex(UserWarning, "1 samples were NaN"):
            rowband.render("tremolo", [0, np.nan], 8000)


class Engine(Case):
    fader = {"mask": {"matrix": np.array([[0, 0], [0, 1]]), "origin": 1}, "motion": {"control": 0}}

    def test_pieces_follow_their_positions_and_come_late(self) -> None:
        engine = rowband.Engine(self.fader, 8000, channels=2)
        gc.collect()
        x, positions = noise(1000, 2), np.linspace(0, 1, 1000)
        for _ in range(2):
            pieces = [engine.process(x[a:b], positions[a:b])
                      for a, b in ((0, 7), (7, 7), (7, 1000))]
            self.assertEqual(engine.latency, 1)
            self.assert_close(np.concatenate(pieces)[1:], (x * positions[:, None])[:-1])
            engine.reset()

    def test_an_axis_takes_a_value_for_each_frame(self) -> None:
        engine = rowband.Engine({"mask": {"matrix": [0]}}, 8000)
        x, mix = noise(500), np.linspace(0, 1, 500)
        self.assertEqual(engine.axes, ("mix",))
        self.assert_close(engine.process(x, mix=mix), x * (1 - mix))

    def test_an_axis_may_share_its_name_with_the_sound(self) -> None:
        engine = rowband.Engine({"mask": {"matrix": [[0, 1]], "at": [0, 4]},
                                 "motion": {"x": {"control": 0}}}, 8000)
        sound, metres = noise(500), np.linspace(0, 4, 500)
        self.assert_close(engine.process(sound, x=metres), sound * metres / 4)
        self.assert_close(engine.process(x=sound), sound)

    def test_an_axis_may_share_its_name_with_a_control(self) -> None:
        engine = rowband.Engine({"mask": {"shape": "delay", "time": 0.01, "gain": [-20, 0]},
                                 "motion": {"gain": {"position": 0}}}, 8000)
        x = noise(500)
        for value in (0.5, np.full(500, 0.5)):
            self.assert_close(engine.process(x, gain=value)[80:], x[:-80] * 10**-0.5)
            engine.set(gain=None)
            engine.reset()
            self.assert_close(engine.process(x)[80:], x[:-80] * 0.1)
            engine.reset()

    def test_a_value_far_off_its_axis_gets_a_warning(self) -> None:
        engine = rowband.Engine("lowpass:cutoff=1k..2k", 8000)
        with self.assertWarnsRegex(UserWarning, "cutoff runs from 0 to 1"):
            engine.process(noise(9), cutoff=np.linspace(1000, 2000, 9))
        with self.assertWarnsRegex(UserWarning, "mix runs from 0 to 1"):
            engine.set(mix=30)

    def test_controls_are_set_by_name(self) -> None:
        engine = rowband.Engine(self.fader, 8000)
        engine.set(position=0.5, gain=-20)
        x = noise(100)
        self.assert_close(engine.process(x)[1:], 0.05 * x[:-1])
        self.assert_refused({
            "position, mix, gain": lambda: engine.set(volume=1),
            "expected (frames, 1)": lambda: engine.process(noise(9, 2)),
            "(100) with one for each frame": lambda: engine.process(x, [0, 1])})
        self.assertRaises(TypeError, pickle.dumps, engine)


def work(seed: int) -> Array:
    return rowband.convolve(noise(2000 + seed), noise(3, 200))


class Concurrency(Case):
    def test_workers_may_be_forked_while_a_thread_is_at_work(self) -> None:
        stop = threading.Event()

        def keep_busy() -> None:
            while not stop.is_set():
                rowband.render("lowpass:cutoff=2k", [0], 8000)

        busy = threading.Thread(target=keep_busy)
        busy.start()
        try:
            with multiprocessing.get_context("fork").Pool(4, maxtasksperchild=1) as pool:
                results = pool.map_async(work, range(8), 1).get(timeout=120)
        finally:
            stop.set()
            busy.join()
        for seed, result in enumerate(results):
            np.testing.assert_array_equal(result, work(seed))

    def test_python_runs_on_while_a_sound_is_filtered(self) -> None:
        # The input is raised while the engine reads it, which only a free GIL allows.
        engine = rowband.Engine({"mask": {"matrix": np.ones(20000)}}, 8000, block=16)
        x = np.zeros(200000, np.float32)
        heard: list[Array] = []
        worker = threading.Thread(target=lambda: heard.append(engine.process(x)))
        worker.start()
        while worker.is_alive():
            x += 1
        worker.join()
        self.assertGreater(heard[0][-1], heard[0][20000] + 10000)


if __name__ == "__main__":
    # Newer Pythons warn of a fork beside threads, which is just what is tested.
    unittest.main(warnings="default")
