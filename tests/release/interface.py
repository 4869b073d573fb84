"""What other programs can rely on in a build, as lists of one-line facts."""

import json
import re
import socket
import struct
import subprocess
import sys
import time
import wave
from pathlib import Path
from typing import Any, Iterator

import numpy as np

import sound

RIG = Path(__file__).resolve().parents[1] / "rigs" / "live-rig"
RIG_CANNOT_RUN = 125
SKIPPED = 77
FADER = "rowband: 1\nmask: {matrix: [[1, 0.5]]}\nmotion: {control: 0}\n"


def output(*command: str | Path) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout


def accepts(build: Path, line: str) -> bool:
    """A line that ends in --help is parsed in full, and then does no work."""
    return subprocess.run([build / "rowband", *line.split()], capture_output=True).returncode == 0


def symbols(build: Path) -> Iterator[str]:
    for line in output("nm", "-D", "--defined-only", build / "librowband.so.1").splitlines():
        yield f"librowband.so.1 {line.split()[-1].replace('@@', '@')}"


def fields(path: str, value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from fields(f"{path}.{key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from fields(f"{path}[]", item)
    elif value is not None:
        yield f"{path} { {bool: 'boolean', str: 'string'}.get(type(value), 'number')}"


def json_fields(build: Path) -> Iterator[str]:
    sound.write_noise("in.wav", 4800)
    Path("bad.wav").write_text("not a sound")
    Path("out").mkdir(exist_ok=True)
    for line in (
        "render tremolo in.wav out.wav",
        "render tremolo in.wav bad.wav --into out",
        "inspect tremolo",
        "presets wah",
        "presets",
    ):
        result = json.loads(output(build / "rowband", *line.split(), "--json"))
        yield from fields(f"{line}: ", result)
    yield from (f"presets: name {preset['name']}" for preset in result["presets"])


def osc_message(address: str, value: float) -> bytes:
    return address.encode() + bytes(4 - len(address) % 4) + b",f\0\0" + struct.pack(">f", value)


def play(build: Path, line: str, controls: dict[str, float]) -> Any:
    """Plays on the rig, whose microphone gives 0.25, and sends the controls over and over."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        listener = probe.getsockname()
    command = [str(RIG), "steady.wav", "heard.wav", "--", str(build / "rowband"), *line.split()]
    command += ["--json", "--osc", str(listener[1])]
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        player = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
        while player.poll() is None:
            for address, value in controls.items():
                sender.sendto(osc_message(address, value), listener)
            time.sleep(0.02)
    return json.loads(player.communicate()[0])


def live(build: Path) -> Iterator[str]:
    if subprocess.run([RIG, "--check"]).returncode == RIG_CANNOT_RUN:
        print("skipped: this system cannot run the sound server")
        sys.exit(SKIPPED)
    Path("fader.yaml").write_text(FADER)
    with wave.open("steady.wav", "wb") as file:
        file.setparams((1, 2, sound.RATE, 0, "NONE", ""))
        file.writeframes(np.full(sound.RATE * 3 // 2, 8192, "<i2").tobytes())

    controls: dict[str, float] = {"/rowband/position": 1, "/rowband/mix": 0.5, "/rowband/gain": -20}
    runs: dict[str, dict[str, float]] = {
        "live fader.yaml": controls,
        "audition fader.yaml --source mic": {**controls, "/rowband/bypass": 1},
    }
    for line, sent in runs.items():
        yield from fields(f"{line}: ", play(build, line, sent))
        heard = sound.read_floats("heard.wav")
        yield f"OSC {sent} gives a gain of {heard[len(heard) * 3 // 4] / 0.25:.3f}"
    devices = output(RIG, "steady.wav", "heard.wav", "--", build / "rowband", "devices", "--json")
    yield from fields("devices: ", json.loads(devices))


def plugin(build: Path) -> Iterator[str]:
    """The bundle's statements, but for prose and versions. A port goes by its number."""
    free = re.compile("#(comment|label|name|seeAlso|binary|minorVersion|microVersion|port)>")
    for file in (build / "lv2" / "rowband.lv2").glob("*.ttl"):
        triples = [line[:-2].split(" ", 2) for line in output("sordi", str(file)).splitlines()]
        names = {}
        for subject, verb, value in triples:
            if verb.endswith("#state>"):
                names[value] = f"{subject} state"
            if verb.endswith("#port>"):
                index = next(v for s, p, v in triples if s == value and p.endswith("#index>"))
                names[value] = f"{subject} port {index}"
        for subject, verb, value in triples:
            if not free.search(verb) and value not in names:
                fact = f"{names.get(subject, subject)} {verb} {value}"
                yield re.sub(r"\^\^<[^>]*>|(?<=<)http[^>#]*#", "", fact)


PARTS = {"symbols": symbols, "json": json_fields, "live": live, "plugin": plugin}
