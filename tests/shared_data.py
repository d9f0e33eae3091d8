"""Real scans and reference values, which live beside the checkout and are never committed."""

from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared_path(relative):
    path = SHARED / relative
    if not path.exists():
        pytest.skip(
            f"../shared/{relative} is absent: it holds other people's data, kept out of the repository"
        )
    return path
