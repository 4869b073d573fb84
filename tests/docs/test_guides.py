"""Runs the commands and code of the README and each guide, in the order that they are printed.

A page may name any sound, head or curve, as its reader would have one: it is made when a command
fails for want of it. Presets and arrays must come from the page itself.
"""

from __future__ import annotations

import re
import shutil
import subprocess
import wave
from pathlib import Path

import numpy as np

import desk
from pages import ROOT, read_blocks

# The channels of a sound whose name has one of these words. Any other is mono.
CHANNELS = {"stereo": 2, "crossfeed": 2, "song": 2, "music": 2, "film": 6, "hesuvi": 14}


def make_file(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".sofa":
        shutil.copy("/usr/share/libmysofa/default.sofa", path)
    elif path.suffix == ".txt":
        path.write_text("20 3\n1000 0\n20000 -3\n")
    else:
        sound = path.with_suffix(".wav") if path.suffix == ".m4a" else path
        channels = max((count for word, count in CHANNELS.items() if word in path.stem), default=1)
        subprocess.run(["sox", "-Rn", "-r", "48000", "-b", "16", "-c", str(channels), sound,
                        "synth", "0.1", "pinknoise", "gain", "-40"], check=True)
        if sound != path:
            subprocess.run(["ffmpeg", "-v", "error", "-i", sound, path], check=True)


class Guides(desk.Desk):
    def make_missing(self, messages: str) -> bool:
        names = re.findall(r"[\w/*-]+\.(?:wav|flac|aiff|m4a|sofa|txt)\b", messages)
        paths = (Path(name.replace("*", "first")) for name in names)
        missing = [path for path in paths if not path.exists() and not path.is_absolute()]
        for path in missing[:1]:
            make_file(path)
        return bool(missing)

    def test_every_page(self) -> None:
        pages = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
        pages.remove(ROOT / "docs/recipes.md")  # test_recipes.py listens to those
        self.assertIn("sh", [block.label for block in read_blocks(pages[0])])
        if desk.on_rig():  # a second input, beside the rig's "mic"
            self.run_command("pactl load-module module-remap-source master=mic-feed.monitor "
                             "source_name=line")
        for page in pages:
            self.setUp()
            for block in read_blocks(page):
                with self.subTest(page=page.name, heading=block.heading):
                    self.run_block(block)

    def test_the_walking_talker(self) -> None:
        subprocess.run("sox -Rn -r 8000 -b 16 speech.wav synth 3 pinknoise gain -9".split(),
                       check=True)
        self.run_command("examples/walking_talker.py speech.wav")
        heard = []
        for name in "talker.wav", "listener.wav":
            with wave.open(name) as file:
                ears = np.frombuffer(file.readframes(3 * 8000), "<i2").reshape(-1, 2).astype(float)
            # The walk starts on the first microphone's side, and ends on the second's.
            for stretch, sign in (ears[:2000], 1), (ears[-2000:], -1):
                likeness = np.correlate(np.diff(stretch[:, 1]), np.diff(stretch[:, 0]), "full")
                self.assertGreater(sign * (np.argmax(likeness) - 1998), 0)
            heard.append(ears)
        self.assertGreater(np.linalg.norm(heard[0] - heard[1]), 0.03 * np.linalg.norm(heard[0]))


if __name__ == "__main__":
    desk.main()
