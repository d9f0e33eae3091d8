"""Finding studies on this computer: those opened lately, and the folders that a person walks through."""

from __future__ import annotations

import json
import os
import re
import string
from contextlib import suppress
from pathlib import Path

from study.store.database import DATABASE_NAME
from tickscan_base.errors import TickscanError
from tickscan_base.files import atomic_write
from tickscan_base.own_folders import settings_folder, studies_folder

_RECENT = "recent.json"
_MOST_RECENT = 20
_LONGEST_NAME = 60  # Windows allows a path 260 characters, of which a stored scan's takes 80
_NO_FOLDER_NAME = re.compile(r'[<>:"/\\|?*]|^\.|\.$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)


def is_study(folder: Path) -> bool:
    return os.path.isfile(folder / DATABASE_NAME)  # noqa: PTH113 (Path.is_file raises in a forbidden folder)


def _remembered() -> list[Path]:
    """A list that is lost or damaged costs only some clicks."""
    with suppress(OSError, ValueError, TypeError):
        return [Path(text) for text in json.loads((settings_folder() / _RECENT).read_text("utf-8"))]
    return []


def remember(folder: Path) -> None:
    recent = list(dict.fromkeys([folder, *_remembered()]))[:_MOST_RECENT]
    with suppress(TickscanError), atomic_write(settings_folder() / _RECENT) as temporary:
        temporary.write_text(json.dumps(list(map(str, recent))), "utf-8")


def recent_studies() -> list[Path]:
    """The latest first, and then any others in the usual place."""
    usual = subfolders(studies_folder().resolve()) if studies_folder().is_dir() else []
    return list(filter(is_study, dict.fromkeys([*_remembered(), *usual])))


def subfolders(folder: Path) -> list[Path]:
    with os.scandir(folder) as entries:
        found = [Path(entry) for entry in entries if entry.name[0] not in ".$" and entry.is_dir()]
    return sorted(found, key=lambda path: path.name.casefold())


def drives() -> list[Path]:
    roots = [Path(f"{letter}:\\") for letter in string.ascii_uppercase] if os.name == "nt" else [Path("/")]
    return list(filter(os.path.isdir, roots))


def typed_folder(text: str) -> Path:
    """Windows copies a path with quotes round it, and a person may point at the database itself."""
    path = Path(text.strip('"'))
    if not (text.isprintable() and path.is_absolute()):
        raise TickscanError("Give the folder’s whole path, from its drive onwards.")
    return (path.parent if path.name == DATABASE_NAME else path).resolve()


def new_folder(name: str, inside: Path) -> Path:
    """By Windows' rules everywhere, so that the study can be taken there."""
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable()) or _NO_FOLDER_NAME.search(name):
        raise TickscanError(
            f"That cannot be a folder’s name. Use up to {_LONGEST_NAME} letters, digits, spaces and hyphens."
        )
    if any(map(is_study, (inside, *inside.parents))):
        raise TickscanError(f"{inside} is part of a study. Choose a place outside it.")
    if (inside / name).exists():
        raise TickscanError(f"{inside / name} exists already. Give another name.")
    return inside / name
