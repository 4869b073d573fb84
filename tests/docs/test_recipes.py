"""Runs each recipe of docs/recipes.md as it is printed, and checks that it does what it says."""

from __future__ import annotations

import re
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import desk
from pages import ROOT, Block, read_blocks

Array = NDArray[Any]

RATE = 48000
RAW = ["-t", "f32", "-r", str(RATE)]
RECIPES = read_blocks(ROOT / "docs/recipes.md")


def tones(seconds: float, *hertz: float, level: float = 0.05) -> Array:
    t = np.arange(round(seconds * RATE)) / RATE
    return np.sum([level * np.sin(2 * np.pi * f * t) for f in hertz], axis=0)


def save(name: str, sound: Array) -> None:
    subprocess.run(["sox", "-V1", *RAW, "-c", "1", "-", name], input=sound.astype("f4").tobytes(),
                   check=True)


def load(name: str = "out.wav") -> Array:
    return np.frombuffer(subprocess.check_output(["sox", "-V1", name, *RAW, "-"]), "f4")


def gain_db(sound: Array, hertz: float, at: float, width: float = 0.02) -> float:
    """The level of a tone at a time, over that which tones() gave it."""
    frames = np.arange(round((at - width / 2) * RATE), round((at + width / 2) * RATE))
    window = np.hanning(len(frames))
    tone = np.sum(sound[frames] * window * np.exp(-2j * np.pi * hertz * frames / RATE))
    return float(20 * np.log10(2 * abs(tone) / window.sum() / 0.05))


def test_name(heading: str) -> str:
    return "test_" + "_".join(re.findall(r"[a-z0-9]+", heading.lower()))


class Recipes(desk.Desk):
    def recipe(self) -> list[Block]:
        return [block for block in RECIPES if self.id().endswith("." + test_name(block.heading))]

    def cook(self, **inputs: Array) -> None:
        for name, sound in inputs.items():
            save(name.rstrip("_") + ".wav", sound)
        self.assertTrue(self.recipe())
        for block in self.recipe():
            self.assertNotIn("warning", self.run_block(block))

    def assert_gain(self, sound: Array, hertz: float, at: float, db: float, within: float = 0.5,
                    width: float = 0.02) -> None:
        self.assertAlmostEqual(gain_db(sound, hertz, at, width), db, delta=within)

    def test_no_recipe_is_left_out(self) -> None:
        for block in RECIPES:
            self.assertIn(test_name(block.heading), dir(self))

    def test_sweep_a_file(self) -> None:
        self.cook(in_=tones(2, 500, 4000))
        out = load()
        for hertz in 500, 4000:  # a Butterworth filter is 3 dB down at its cutoff
            self.assert_gain(out, hertz, 2 * np.log(hertz / 200) / np.log(8000 / 200), -3)

    def test_add_a_room_30_wet(self) -> None:
        hall, x = np.zeros(9000), tones(0.1, 440)
        hall[[3000, -1]] = 0.06, 0.08
        self.cook(in_=x, hall=hall)
        expected = 0.3 * np.convolve(x, hall / np.linalg.norm(hall))
        expected[:len(x)] += 0.7 * x
        np.testing.assert_allclose(load(), expected, atol=1e-5)

    def test_duck_music_under_a_voice(self) -> None:
        self.cook(music=tones(4, 1000), voice=np.append(np.zeros(RATE), tones(1, 300, level=0.2)))
        out = load()
        for at, db in (0.9, 0), (1.8, -14), (3.9, 0):
            self.assert_gain(out, 1000, at, db)
        self.assertLess(gain_db(out, 300, 1.8), -60)

    def test_de_ess(self) -> None:
        self.cook(voice=np.append(tones(0.3, 300, 1000), tones(0.3, 7000, level=0.2)))
        out = load()
        self.assert_gain(out, 1000, 0.2, 0)
        self.assertLess(gain_db(out, 7000, 0.5), 20 * np.log10(0.2 / 0.05) - 8)

    def test_cut_a_whistle_from_3_2_to_4_s(self) -> None:
        x = tones(4.5, 2500, 400)
        self.cook(in_=x)
        out = load()
        for at in 3.21, 3.6, 3.99:
            self.assertLess(gain_db(out, 2500, at), -40)
            self.assert_gain(out, 400, at, 0)
        for untouched in slice(round(3.14 * RATE)), slice(round(4.06 * RATE), None):
            np.testing.assert_allclose(out[untouched], x[untouched], atol=1e-6)

    def test_remove_hum(self) -> None:
        self.cook(in_=tones(1, 50, 100, 150, 220))
        out = load()
        for hertz in 50, 150:
            self.assertLess(gain_db(out, hertz, 0.7, 0.4), -35)
        for hertz in 100, 220:
            self.assert_gain(out, hertz, 0.7, 0, width=0.4)

    def test_wobble_at_128_bpm(self) -> None:
        self.cook(in_=tones(4, 1500))
        out = load()
        for beat in 0.5, 1, 7.5, 8:
            self.assertLess(gain_db(out, 1500, beat * 60 / 128), -40)
            self.assert_gain(out, 1500, (beat + 0.25) * 60 / 128, 0, within=2)

    def test_two_lfos(self) -> None:
        self.cook(in_=tones(4, 4000))
        out = load()
        for at in 0.25, 1.25, 1.75, 3.25:  # the cutoff is at its top, where the gain is q
            q = 0.7 * (4 / 0.7) ** (1 - abs(at / 2 - 1))
            self.assert_gain(out, 4000, at, 20 * np.log10(q), width=0.005)
            self.assertLess(gain_db(out, 4000, at + 0.25), -40)

    def test_correct_headphones_from_a_curve(self) -> None:
        curve = {20: 5, 200: 5, 1000: 0, 2000: 0, 6000: -4, 20000: -4}
        Path("eq.txt").write_text("".join(f"{hertz} {db}\n" for hertz, db in curve.items()))
        self.cook(music=tones(0.5, 100, 1400, 9000))
        out = load()
        for hertz, db in (100, 5), (1400, 0), (9000, -4):
            self.assert_gain(out, hertz, 0.25, db - 6, width=0.1)

    def test_place_a_voice_over_the_head(self) -> None:
        click = np.zeros(2000)
        click[0] = 0.1
        self.cook(voice=np.concatenate([click, np.zeros(RATE), click]))
        out = load().reshape(-1, 2)
        np.testing.assert_allclose(out[:2000], out[-2000:], atol=1e-5)  # it stays where it is put
        # Woodworth's delay between the ears of a round head. At elevation 0 it would be 12.5.
        angle = np.arcsin(np.sin(np.radians(30)) * np.cos(np.radians(70)))
        lag = np.argmax(np.correlate(out[:2000, 1], out[:2000, 0], "full")) - 1999
        self.assertAlmostEqual(lag, 0.0875 / 343 * (angle + np.sin(angle)) * RATE, delta=2)

    def test_a_microphone_for_calls(self) -> None:
        save("speech.wav", tones(20, 40, 1000))
        self.environment["PLAY_SECONDS"] = "60"
        program = self.start("exec " + self.recipe()[0].commands()[0])
        speaker = self.start("exec paplay -d mic-feed speech.wav")
        for process in program, speaker:
            self.addCleanup(process.communicate)
            self.addCleanup(process.terminate)
        sources: list[str] = []
        while not sources:
            self.assertIsNone(program.poll(), "it ended, and offered no microphone")
            time.sleep(0.05)
            listed = subprocess.check_output(["pactl", "list", "short", "sources"], text=True)
            sources = re.findall(r"\S*rowband\S*", listed)
        self.run_command(f"head -c {4 * 2 * 2 * RATE} <(parec -d {sources[0]} --format=float32le "
                         f"--channels=2 --rate={RATE} --latency-msec=100) >call.f32")
        # A busy machine may drop some of the sound, so the middle one of many moments is taken.
        call = np.fromfile("call.f32", "f4")[::2]
        moments = np.arange(0.5, 1.9, 0.05)
        rumble, voice = (float(np.median([gain_db(call, hertz, at, 0.05) for at in moments]))
                         for hertz in (40, 1000))
        self.assertAlmostEqual(voice, 0, delta=1)
        self.assertLess(rumble, -25)

    def test_filter_a_video_s_sound(self) -> None:
        save("in.wav", tones(0.5, 40, 1000))
        self.run_command("ffmpeg -f lavfi -i color=s=16x16:d=0.5 -i in.wav -c:v ffv1 "
                         "-c:a copy in.mkv")
        self.cook()
        self.run_command("ffmpeg -i out.mkv -map 0:a out.wav -map 0:v -f null -")
        np.testing.assert_allclose(load()[9000:-9000], tones(0.5, 1000)[9000:-9000], atol=0.002)

    def test_travel_through_filters_made_in_numpy(self) -> None:
        self.cook(in_=tones(1, 500, 2000))
        out = load()
        for hertz, other in (500, 2000), (2000, 500):
            at = np.log10(hertz / 300)
            self.assert_gain(out, hertz, at, 0)
            self.assertLess(gain_db(out, other, at), -40)


if __name__ == "__main__":
    desk.main()
