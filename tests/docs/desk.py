"""A folder in which a page's commands and code are run, as its reader would run them.

Commands that play are run only inside tests/rigs/desktop-rig, never on a real sound device.
"""

from __future__ import annotations

import os
import re
import shlex
import socket
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path
from typing import Any

from pages import ROOT, Block

BUILD = Path(os.environ["ROWBAND_BUILD"])
PLAYS = re.compile(r"rowband (live|audition|devices)\b")

# A block with one of these has lost its label, and must not change the machine.
INSTALLS = re.compile(r"\b(sudo|apt|apt-get|pip3?|cmake|cpack|git)\s|\b(scripts|bench|\.ci)/")

# The program, but for a time limit on the commands that would play until Ctrl-C.
PROGRAM = f"""#!/bin/sh
case $1 in live | audition) set -- "$@" --seconds "$PLAY_SECONDS" ;; esac
exec {shlex.quote(str(BUILD / "rowband"))} "$@"
"""

# A fragment of C becomes the body of this.
C_FRAME = """#include <stdio.h>
%s
int main(void) { float in[512] = {0}, out[512]; size_t frames = 256;\n%s\nreturn 0; }
"""


def on_rig() -> bool:
    return "RIG_DIR" in os.environ


def own_socket() -> socket.socket:
    made = socket.socket(type=socket.SOCK_DGRAM)
    made.bind(("127.0.0.1", 0))
    return made


class Desk(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, ROOT)
        os.chdir(folder.name)
        Path("build").mkdir()
        Path("build/rowband").write_text(PROGRAM)
        Path("build/rowband").chmod(0o755)
        Path("examples").symlink_to(ROOT / "examples")
        plugins = ":".join(str(bundle.parent) for bundle in BUILD.glob("**/rowband.lv2"))
        self.environment = {**os.environ, "PATH": f"{folder.name}/build:{os.environ['PATH']}",
                            "LV2_PATH": plugins, "PLAY_SECONDS": "0.1"}
        self.variables: dict[str, Any] = {}
        self.c_so_far = ""

    def start(self, command: str) -> subprocess.Popen[str]:
        if PLAYS.search(command) and not on_rig():
            self.skipTest("tests/rigs/desktop-rig cannot run here")
        return subprocess.Popen(["bash", "-o", "pipefail", "-c", command], env=self.environment,
                                stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                                stderr=subprocess.PIPE, text=True, errors="replace")

    def make_missing(self, messages: str) -> bool:
        """May make a file that a failed command asked for, so that it is tried again."""
        return False

    def run_command(self, command: str) -> str:
        """Returns its messages."""
        while True:
            process = self.start(command)
            self.addCleanup(process.kill)
            messages = process.communicate(timeout=120)[1]
            if process.returncode == 0:
                return messages
            self.assertTrue(self.make_missing(messages), f"{command}\n{messages}")

    def run_shell(self, block: Block) -> str:
        messages = ""
        for command in block.commands():
            self.assertNotRegex(command.split(" # ")[0], INSTALLS, "label this block `sh not-run`")
            # OSC is heard on a free port, and sent to a socket of our own.
            with own_socket() as ours:
                with own_socket() as free:
                    command = re.sub(r"--osc \S+", f"--osc {free.getsockname()[1]}", command)
                command = re.sub(r"oscsend \S+ \d+", "oscsend %s %d" % ours.getsockname(), command)
                messages += self.run_command(command)
        return messages

    def run_python(self, block: Block) -> str:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            exec(block.text, self.variables)
        return ""

    def run_preset(self, block: Block) -> str:
        named = re.findall(r"`([\w-]+\.yaml)`", block.introduction)
        preset = Path(named[-1] if named else "shown.yaml")
        preset.write_text(block.text)
        return self.run_command(f"rowband presets {preset}:")  # the colon has it designed

    def run_c(self, block: Block) -> str:
        self.c_so_far += block.text
        includes = "\n".join(re.findall(r"(?m)^#.*", self.c_so_far))
        Path("shown.c").write_text(C_FRAME % (includes, self.c_so_far))
        library, headers = shlex.quote(str(BUILD)), shlex.quote(str(ROOT / "include"))
        return self.run_command(f"cc -Werror shown.c -I{headers} -L{library} -lrowband -lm && "
                                f"LD_LIBRARY_PATH={library} ./a.out")

    def run_block(self, block: Block) -> str:
        """Returns the messages of its commands."""
        if block.label == "text" or block.label.endswith(" not-run"):
            return ""
        runners = {"sh": self.run_shell, "python": self.run_python, "yaml": self.run_preset,
                   "c": self.run_c}
        if block.label not in runners:
            self.fail(f"fence this block and label it, as docs/contributing.md says:\n{block.text}")
        return runners[block.label](block)


def main() -> None:
    """Runs the calling program's tests on the rig if it can. A skip shows as one in ctest."""
    rig = str(ROOT / "tests/rigs/desktop-rig")
    if not on_rig() and subprocess.call([rig, "--check"]) == 0:
        sys.exit(subprocess.call([rig, sys.executable, "-B", *sys.argv], stdin=subprocess.DEVNULL))
    result = unittest.main(exit=False).result
    sys.exit(1 if not result.wasSuccessful() else 77 if result.skipped else 0)
