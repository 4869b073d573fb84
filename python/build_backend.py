"""What `pip install` runs (PEP 517): builds the library with CMake, and makes a wheel of the
package, the library and the presets. It needs nothing from a package index."""

from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ["CMakeLists.txt", "README.md", "pyproject.toml", "docs", "examples", "include",
           "presets", "python", "scripts", "src"]


def _version() -> str:
    return re.findall(r"project\(rowband VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]


def _metadata() -> bytes:
    return (f"Metadata-Version: 2.1\nName: rowband\nVersion: {_version()}\n"
            "Summary: Audio filters that change with every sample\n"
            "Requires-Python: >=3.9\nRequires-Dist: numpy>=1.21\n").encode()


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*")
                  if path.is_file() and "__pycache__" not in path.parts)


def _build_library() -> bytes:
    with tempfile.TemporaryDirectory() as build:
        off = [f"-DROWBAND_BUILD_{part}=OFF" for part in ("PROGRAM", "PLUGIN", "PYTHON", "TESTS")]
        try:
            subprocess.run(["cmake", "-S", str(ROOT), "-B", build, *off], check=True)
        except (OSError, subprocess.CalledProcessError):
            lines = re.findall(r"(?m)^build (.*)", (ROOT / "scripts/packages.txt").read_text())
            raise SystemExit("rowband is built from C. On Debian or Ubuntu, first run:\n"
                             f"    sudo apt-get install {' '.join(lines)}") from None
        subprocess.run(["cmake", "--build", build, "--target", "rowband",
                        "--parallel", str(os.cpu_count() or 1)], check=True)
        return Path(build, "librowband.so.1").read_bytes()


def _record(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(data)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    # The library finds the presets by their place beside it.
    contents = {f"{place}/{path.relative_to(ROOT / folder)}": path.read_bytes()
                for folder, place in (("python/rowband", "rowband"),
                                      ("presets", "rowband/share/rowband/presets"))
                for path in _files(ROOT / folder)}
    contents["rowband/librowband.so.1"] = _build_library()

    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info = f"rowband-{_version()}.dist-info"
    contents[f"{info}/METADATA"] = _metadata()
    contents[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: rowband\nRoot-Is-Purelib: false\nTag: {tag}\n".encode())
    record = "".join(_record(name, data) for name, data in contents.items())
    contents[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    wheel = f"rowband-{_version()}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in contents.items():
            archive.writestr(name, data)
    return wheel


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    top = f"rowband-{_version()}"
    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive:
        for source in SOURCES:
            for path in _files(ROOT / source) or [ROOT / source]:
                archive.add(path, f"{top}/{path.relative_to(ROOT)}")
        entry = tarfile.TarInfo(f"{top}/PKG-INFO")
        entry.size = len(_metadata())
        archive.addfile(entry, io.BytesIO(_metadata()))
    return f"{top}.tar.gz"
