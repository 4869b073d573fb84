#!/usr/bin/python3
"""Makes docs/gallery.md and the pictures that it and the README show.

Usage: scripts/pictures.py [BUILD_DIRECTORY]. Needs a configured build, and ffmpeg.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
IMAGES = ROOT / "docs" / "images"

GALLERY_HEAD = """\
# Gallery

Every shipped preset, as `rowband inspect NAME --plot NAME.png` draws it.
[Inspecting a preset](inspect.md#pictures) explains the panels.
`scripts/pictures.py` makes this page.
"""


def run(*words: object) -> str:
    command = [str(word) for word in words]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def shrink(source: Path, target: Path, colours: int) -> None:
    """A palette makes the file several times smaller."""
    palette = f"split[a][b];[a]palettegen=max_colors={colours}[p];[b][p]paletteuse=dither=none"
    target.parent.mkdir(parents=True, exist_ok=True)
    run("ffmpeg", "-v", "error", "-y", "-i", source, "-vf", palette, "-bitexact", target)


def main() -> None:
    build = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "build"
    run("cmake", "--build", build, "--target", "rowband_program", "zipper_picture")
    names = sorted(path.stem for path in (ROOT / "presets").glob("*.yaml"))
    page = [GALLERY_HEAD, " · ".join(f"[{name}](#{name})" for name in names) + "\n"]
    with tempfile.TemporaryDirectory() as folder:
        drawn = Path(folder) / "drawn.png"
        run(build / "zipper_picture", drawn)
        shrink(drawn, IMAGES / "zipper.png", 256)
        for name in names:
            figures = json.loads(run(build / "rowband", "inspect", name, "--json", "--plot", drawn))
            shrink(drawn, IMAGES / "presets" / f"{name}.png", 160)
            page.append(
                f"## {name}\n\n{figures['about']} ([source](../presets/{name}.yaml)).\n\n"
                f"![Plots of {name}](images/presets/{name}.png)\n"
            )
    (ROOT / "docs" / "gallery.md").write_text("\n".join(page), encoding="utf-8")


if __name__ == "__main__":
    main()
