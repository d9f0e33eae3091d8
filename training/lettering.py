"""Printed letters and words, in the typefaces that Matplotlib and Tickscan carry."""

from __future__ import annotations

from functools import cache, lru_cache
from pathlib import Path

import cv2
import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

import tickscan_base
from omr.arrays import Array
from sample_scans.simulator.pens import Rng

_FACES = (
    *("DejaVuSans", "DejaVuSans-Bold", "DejaVuSerif", "DejaVuSerif-Bold", "DejaVuSansMono", "STIXGeneral"),
    *("STIXGeneralBol", "STIXGeneralItalic", "cmr10", "cmss10"),
)
_CAPITAL_PX = 29  # the height of a capital at the size that is drawn
_WORDS = [
    "Yes",
    "No",
    "Never",
    "Often",
    "Mild",
    "None",
    "Poor",
    "Good",
    "Fair",
    "Severe",
    "Always",
    "Rarely",
    "Male",
    "Female",
    "Agree",
    "Some",
    "Daily",
    "N/A",
    "ja",
    "nein",
    "oui",
    "non",
    "1-2",
    "10+",
    "25",
    "Other",
    "Left",
    "Right",
]
_WORDS += [
    "Not at all",
    "A little",
    "Very much",
    "Most days",
    "By bus or train",
    "I have no pain",
    "Quite a bit",
]


@cache
def _fonts() -> list[ImageFont.FreeTypeFont]:
    paths = [Path(matplotlib.get_data_path(), "fonts", "ttf", f"{face}.ttf") for face in _FACES]
    paths += sorted(Path(tickscan_base.__file__).with_name("fonts").glob("*.ttf")) * 2
    paths += [paths[-1]] * 2
    return [ImageFont.truetype(path, 40) for path in paths]


def any_face(rng: Rng) -> int:
    return int(rng.integers(len(_fonts())))


def any_word(rng: Rng) -> str:
    return _WORDS[rng.integers(len(_WORDS))]


@lru_cache(4096)
def _drawn(text: str, face: int) -> Array:
    picture = Image.new("L", (40 * len(text) + 20, 70))
    ImageDraw.Draw(picture).text((8, 8), text, 255, _fonts()[face])
    return np.asarray(picture.crop(picture.getbbox()))


def lettered(text: str, face: int, capital_px: float) -> Array:
    """Its darkness, cut close."""
    drawn = _drawn(text, face)
    size = np.maximum(np.array(drawn.shape[::-1]) * capital_px / _CAPITAL_PX, 1).astype(int)
    return cv2.resize(drawn, tuple(size), interpolation=cv2.INTER_LINEAR)


def stamp(sheet: Array, darkness: Array, middle_px: Array, strength: float = 1.0) -> None:
    left, top = (middle_px - np.array(darkness.shape[::-1]) / 2).round().astype(int)
    region = sheet[
        max(top, 0) : max(top + darkness.shape[0], 0), max(left, 0) : max(left + darkness.shape[1], 0)
    ]
    part = darkness[max(-top, 0) :, max(-left, 0) :][: region.shape[0], : region.shape[1]]
    if region.size:
        np.maximum(region, cv2.convertScaleAbs(part, alpha=strength), out=region)
