"""Records what a release does, or checks a build against that record. See README.md."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

import interface
import sound

RELEASE = Path(__file__).resolve().parent / "1.0"


def record(build: Path, part: str) -> None:
    if part == "sound":
        sound.record(build, RELEASE)
    elif part in interface.PARTS:
        facts = sorted(set(interface.PARTS[part](build)))
        (RELEASE / f"{part}.txt").write_text("\n".join(facts) + "\n")


def check(build: Path, part: str) -> list[str]:
    if part == "sound":
        return sound.changes(build, RELEASE)
    pinned = (RELEASE / f"{part}.txt").read_text().splitlines()
    if part == "options":
        return [f"refused: rowband {line}" for line in pinned if not interface.accepts(build, line)]
    facts = set(interface.PARTS[part](build))
    return [f"gone or changed: {fact}" for fact in pinned if fact not in facts]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["check", "record"])
    parser.add_argument("build", type=lambda path: Path(path).resolve())
    parser.add_argument("parts", nargs="+", choices=["sound", "options", *interface.PARTS])
    arguments = parser.parse_args()
    faults = []
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in arguments.parts:
            if arguments.action == "record":
                record(arguments.build, part)
            else:
                faults += check(arguments.build, part)
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
