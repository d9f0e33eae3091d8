"""Shortcuts that run `tickscan open`, in each system's own kind of file."""

from __future__ import annotations

import os
import re
import shlex
import sys
from pathlib import Path

from tickscan.shadows import HOME
from tickscan_base.files import atomic_write

_ICONS = HOME / "review_ui" / "static"
_DESCRIPTION = "Print, read and score paper questionnaires"


def start_command() -> list[str]:
    """`install.cmd` makes a folder that Python runs. Any other installation is on Python's own path."""
    program = ["-I", str(HOME)] if (HOME / "__main__.py").exists() else ["-m", "tickscan"]
    return [sys.executable, *program, "open"]


def make_shortcuts(folder: Path | None = None) -> list[Path]:
    """In `folder`; or else in the menu of programs, and on the desktop."""
    if sys.platform == "win32":
        from tickscan.desktop import windows_links

        name, places = "Tickscan.lnk", windows_links.menu_and_desktop()
    elif sys.platform == "darwin":
        name, places = "Tickscan.command", (Path.home() / "Applications", Path.home() / "Desktop")
    else:
        data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
        name, places = "tickscan.desktop", (data / "applications", Path.home() / "Desktop")
    menu, desktop = places
    paths = [folder / name] if folder else [menu / name, *([desktop / name] if desktop.is_dir() else [])]
    for path in paths:
        with atomic_write(path.absolute()) as temporary:
            if sys.platform == "win32":
                windows_links.write(temporary, start_command(), _ICONS / "icon.ico", _DESCRIPTION)
            else:
                temporary.write_text(_script() if sys.platform == "darwin" else _desktop_entry(), "utf-8")
                temporary.chmod(0o755)
    return paths


def _script() -> str:
    return f"#!/bin/sh\nexec {shlex.join(start_command())}\n"


def _desktop_entry() -> str:
    """An argument is escaped twice: inside its quotes, and as a value of the file."""
    quoted = ('"' + re.sub(r'(["`$\\])', r"\\\1", part) + '"' for part in start_command())
    command = " ".join(quoted).replace("\\", "\\\\").replace("%", "%%")
    return (
        f"[Desktop Entry]\nType=Application\nName=Tickscan\nComment={_DESCRIPTION}\nExec={command}\n"
        f"Icon={_ICONS / 'icon.svg'}\nTerminal=false\nCategories=Office;\n"
    )
