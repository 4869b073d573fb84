"""Finding the commands and code in a page of the manual. docs/contributing.md has the rules."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

PARTS = re.compile(r"""(?mx)
    ^(?P<margin>\ *)```(?P<label>.*)\n (?P<fenced>(?:.*\n)*?) (?P=margin)```$
  | ^\#+\ (?P<heading>.*)
  | ^(?P<indented>(?:\ {4}.*\n)+)
  | ^(?P<prose>(?:(?!\ *```).+\n)+)""")


@dataclass
class Block:
    heading: str
    introduction: str  # the paragraph before it
    label: str  # what follows the opening fence; empty if it is only indented
    text: str

    def commands(self) -> list[str]:
        """Its lines but for comments. One that continues, or has a here-document, stays whole."""
        here_document = r".*<< ?'?(\w+)'?.*\n(?:.*\n)*?\1$"
        continued = r"(?:.*(?:[|\\]|&&)\n)*.+"
        found = (match[0] for match in re.finditer(f"(?m){here_document}|{continued}", self.text))
        return [command for command in found if not command.startswith("#")]


def read_blocks(page: Path) -> list[Block]:
    blocks = []
    heading = paragraph = ""
    for part in PARTS.finditer(page.read_text()):
        if text := part["fenced"] or part["indented"]:
            text = re.sub(f"(?m)^{part['margin'] or ''}", "", text)
            blocks.append(Block(heading, paragraph, part["label"] or "", text))
        heading = part["heading"] or heading
        paragraph = part["prose"] or ""
    return blocks
