"""Build a folder, and a ZIP of it, that installs Tickscan on Windows with no network. Runs on any system."""

from __future__ import annotations

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from installing.install import PYTHONS, ROOT

_ONLY_ON_WINDOWS = ("colorama", "tzdata")  # pip weighs markers for this system, so it would leave these out
_COPIED = ("install.cmd", "installing/install.py", "LICENSE", "README.md", "docs")


def _pip(*arguments: str | Path) -> None:
    if subprocess.call([sys.executable, "-m", "pip", "--quiet", *map(str, arguments)]):
        sys.exit("The ZIP was not built, for the reason above.")


def build(into: Path, pythons: list[str]) -> Path:
    folder = into / "tickscan-windows"
    shutil.rmtree(folder, ignore_errors=True)
    wheels = folder / "wheels"
    _pip("wheel", "--no-deps", "--wheel-dir", wheels, ROOT)
    (own,) = wheels.glob("tickscan-*.whl")
    for python in pythons:
        for_windows = ("--platform", "win_amd64", "--python-version", python, "--only-binary=:all:")
        pinned = ("--constraint", ROOT / "constraints.txt")
        _pip("download", "--dest", wheels / python, *for_windows, *pinned, own, *_ONLY_ON_WINDOWS)
    own.unlink()
    (wheels / "pythons.txt").write_text("".join(f"{python}\n" for python in pythons), newline="\r\n")
    (folder / "installing").mkdir()
    for name in _COPIED:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pythons", nargs="+", choices=PYTHONS, help="the Pythons that the computers may have")
    parser.add_argument("--into", type=Path, default=ROOT / "dist")
    parser.add_argument("--no-zip", action="store_true")
    asked = parser.parse_args()
    folder = build(asked.into, asked.pythons)
    print(folder if asked.no_zip else shutil.make_archive(str(folder), "zip", folder))


if __name__ == "__main__":
    main()
