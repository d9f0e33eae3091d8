"""Where Tickscan keeps things for this user. TICKSCAN_HOME names one folder for both instead."""

from __future__ import annotations

import os
import sys
from pathlib import Path


def settings_folder() -> Path:
    """For the list of recent studies. It holds nothing about a patient."""
    if home := os.environ.get("TICKSCAN_HOME"):
        return Path(home).absolute() / "settings"
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData/Local") / "Tickscan"
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/Tickscan"
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "tickscan"


def studies_folder() -> Path:
    """Not under Documents, which hospitals sync or keep on the network, where a database is not safe."""
    return Path(os.environ.get("TICKSCAN_HOME") or Path.home()).absolute() / "Tickscan studies"
