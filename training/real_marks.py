"""The marks in `real/ink` that are cleared for training, as strokes in the unit square around the origin."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import cv2
import numpy as np
from skimage.morphology import skeletonize

from omr.arrays import Array
from sample_scans.simulator.pens import Stroke

Drawing = list[Stroke]
_LIKE_A_MARK = "01IJLOQVXYDU"


def centred(strokes: Drawing) -> Drawing:
    points = np.concatenate(strokes)
    low, high = points.min(axis=0), points.max(axis=0)
    return [(stroke - (low + high) / 2) / max((high - low).max(), 1e-6) for stroke in strokes]


def traced(image: Array, level: float | None = None) -> Drawing:
    """A pen's way along the middle of the dark strokes of a picture: there and back.

    `level` is the share of its darkest at which a grey picture counts as inked.
    """
    large = cv2.resize(255 - image, (64, 64), interpolation=cv2.INTER_LINEAR)
    smooth = cv2.GaussianBlur(np.pad(large, 3), (0, 0), 1)
    middle = skeletonize(smooth > (80 if level is None else smooth.max() * level)).astype(np.uint8)
    ways = cv2.findContours(middle, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    strokes = [cv2.blur(way.reshape(-1, 2).astype(float), (1, 5))[::3] for way in ways if len(way) > 8]
    return centred(strokes) if strokes else []


def recorded(path: Path) -> Iterator[tuple[str, Drawing]]:
    """Each sample of a file of pen strokes, with its label."""
    stored = dict(np.load(path))
    points = stored["points"].astype(float)
    strokes = [points[first:last] for first, last in pairwise(stored["starts"])]
    for label, (first, last) in zip(stored["label"], pairwise(stored["sample_starts"]), strict=True):
        yield str(label), centred([stroke[:: len(stroke) // 60 + 1] for stroke in strokes[first:last]])


def _is_what_it_says(label: str, strokes: Drawing) -> bool:
    """The sets were drawn to look up symbols, so some ticks are crosses and some slashes are arrows."""
    points = np.concatenate(strokes)
    thinness = np.sqrt(np.linalg.eigvalsh(np.cov(points.T))[0].clip(0))
    corners = {(x > 0, y > 0) for x, y in points[(np.abs(points) > 0.22).all(axis=1)]}
    if label == "tick":
        heel, (left, right) = points[points[:, 1].argmax()], np.sort(points[:, 0])[[0, -1]]
        return bool(left + 0.05 < heel[0] < right - 0.3 and 0.04 < thinness < 0.19 and len(corners) < 4)
    if label == "slash":
        return bool(thinness < 0.03 and np.ptp(points, axis=0).min() > 0.4)
    if label == "ring":
        return bool(np.percentile(np.linalg.norm(points, axis=1), 5) > 0.24)
    return len(corners) == 4 if label == "cross" else True


def real_marks(ink: Path) -> dict[str, list[Drawing]]:
    """By kind: tick, cross, slash, ring, filled, zigzag, squiggle and writing."""
    found = list(recorded(ink / "detexify_mark_strokes.npz"))
    found += [(label, way) for label, way in recorded(ink / "pendigits_strokes.npz")][::6]
    for name in ("hasy_marks", "hds_rings", "quickdraw_scribbles", "hasy_digits_capitals"):
        stored = np.load(ink / f"{name}.npz")
        pictures = zip(stored["label"], stored["image"], strict=True)
        found += [(str(label), traced(image)) for label, image in pictures if label not in ("dash", "dot")]
    marks = defaultdict(list)
    for label, strokes in found:
        if strokes and label not in _LIKE_A_MARK and _is_what_it_says(label, strokes):
            marks["writing" if len(label) == 1 else label].append(strokes)
    return dict(marks)
