"""A user's own `scoring.py` or `study.py`, which Python would load in place of Tickscan's package."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

HOME = Path(__file__).resolve().parents[1]
PACKAGES = ("tickscan_base", "templates", "scoring", "omr", "study", "review_ui", "sample_scans")
"""Each imports only those before it."""


def shadows(packages: Iterable[str] = PACKAGES) -> list[Path]:
    """The files and folders that stand in the way. None of them is run to find out."""
    found = []
    for name in packages:
        spec = getattr(sys.modules[name], "__spec__", None) if name in sys.modules else find_spec(name)
        if spec and spec.origin and spec.has_location:
            path = Path(spec.origin).resolve()
            path = path.parent if spec.submodule_search_locations else path
            if path != (HOME / name).resolve():
                found.append(path)
    return found


def refuse_shadows(packages: Iterable[str] = PACKAGES) -> None:
    if found := shadows(packages):
        raise ImportError(
            " ".join(
                f"{path} hides Tickscan's own {path.stem!r}. Rename it, to my_{path.name} say."
                for path in found
            )
        )


def leave_current_folder() -> None:
    """`python -m tickscan` looks in the current folder first, where it needs nothing."""
    if sys.path and (first := Path(sys.path[0]).resolve()) != HOME and first in (s.parent for s in shadows()):
        sys.path.append(sys.path.pop(0))
