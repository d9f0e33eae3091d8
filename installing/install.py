"""Install Tickscan for one user: from `wheels/` if that is here, else from this source and the network.

`install.cmd` runs this. It must start on any Python 3, to be able to say that it is the wrong one.
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WHEELS = ROOT / "wheels"
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
THIS_PYTHON = f"{sys.version_info[0]}.{sys.version_info[1]}"
_UNUSED = re.compile(
    r"(pandas|scipy|statsmodels|matplotlib|mpl_toolkits)/(.+/)?tests/"
    r"|cv2/opencv_videoio_ffmpeg.*\.dll|reportlab/fonts/DarkGarden|[^/]+\.data/"
)
"""Libraries' own tests, a video decoder, a GPL font, and commands and manuals that would not work here."""
_START = 'from tickscan.__main__ import main\n\nif __name__ == "__main__":\n    main()\n'


def unsuitable() -> str:
    """Why this Python will not do, or nothing."""
    named = WHEELS / "pythons.txt"
    wanted = named.read_text().split() if named.exists() else PYTHONS
    if THIS_PYTHON not in wanted:
        return f"This is Python {THIS_PYTHON}, and Tickscan needs one of {', '.join(wanted)}."
    if sysconfig.get_platform() in ("win32", "win-arm64"):
        return "Tickscan needs the Python for 64-bit Intel and AMD computers, which also runs on Arm."
    return ""


def unpack(wheels: Path, packages: Path) -> None:
    """pip would do, but takes several times as long, and the embeddable Python has none."""
    for wheel in sorted(wheels.glob("*.whl")):
        with zipfile.ZipFile(wheel) as archive:
            for member in archive.infolist():
                member.filename = re.sub(r"^[^/]+\.data/(pure|plat)lib/(?=.)", "", member.filename)
                if not _UNUSED.match(member.filename):
                    archive.extract(member, packages)
    (packages / "__main__.py").write_text(_START)  # so that Python can run the folder


def fetch(packages: Path) -> None:
    if WHEELS.is_dir():
        unpack(WHEELS / THIS_PYTHON, packages)
        return
    with tempfile.TemporaryDirectory() as wheels:
        pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--only-binary=:all:", "--wheel-dir", wheels]
        if subprocess.call([*pip, "--constraint", str(ROOT / "constraints.txt"), str(ROOT)]):
            sys.exit("Tickscan was not installed. With no internet, use the offline ZIP: see docs/it.md.")
        unpack(Path(wheels), packages)


def install(folder: Path) -> Path:
    """An earlier installation stays whole until the new one is."""
    packages, new, old = (folder / name for name in ("packages", "packages.new", "packages.old"))
    shutil.rmtree(new, ignore_errors=True)
    fetch(new)
    sys.path.insert(0, str(new))
    from tickscan_base.files import delete_folder, move

    delete_folder(old)
    try:
        if packages.exists():
            move(packages, old)
    except OSError:
        delete_folder(new)
        sys.exit("Tickscan is running, so it was left as it was. Quit it, and run this again.")
    move(new, packages)
    delete_folder(old)
    if os.name == "nt":
        (folder / "tickscan.cmd").write_text(f'@"{_for_cmd(sys.executable)}" -I "%~dp0packages" %*\n', "oem")
    return packages


def _for_cmd(path: str) -> str:
    """A command file is read in the console's code page, which may not have the letters of a user's name."""
    for variable in ("LOCALAPPDATA", "USERPROFILE"):
        start = os.environ.get(variable)
        if start and path.lower().startswith(start.lower() + os.sep):
            return f"%{variable}%{path[len(start) :]}"
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description="Install Tickscan for yourself.")
    parser.add_argument("--check", action="store_true", help="only say whether this Python will do")
    parser.add_argument("--folder", type=Path, help="where to install it")
    parser.add_argument("--no-start", action="store_true", help="do not start it afterwards")
    asked = parser.parse_args()
    if unsuitable():
        sys.exit(unsuitable())
    if asked.check:
        return
    folder = (
        asked.folder or Path(os.environ.get("LOCALAPPDATA", Path.home()), "Programs/Tickscan")
    ).resolve()
    print("Installing Tickscan. This takes a few minutes.", flush=True)
    try:
        tickscan = [sys.executable, "-I", str(install(folder))]
    except (zipfile.BadZipFile, ImportError) as error:
        sys.exit(f"Tickscan was not installed: this copy is damaged ({error}). Extract the whole ZIP again.")
    except OSError as error:
        sys.exit(f"Tickscan was not installed: {error}. Check the disk's room and your right to write there.")
    if subprocess.call([*tickscan, "doctor", "--output", str(folder / "tickscan-doctor.txt")]):
        sys.exit("Tickscan was installed, but does not work yet. Give that report to your IT department.")
    subprocess.call([*tickscan, "shortcut"])
    if not asked.no_start:
        subprocess.call([*tickscan, "open"], cwd=Path.home())


if __name__ == "__main__":
    main()
