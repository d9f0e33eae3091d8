"""Finds a blank in a scan that has no marks, at any turn, scale and perspective."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from omr.arrays import Array, above, halved, scaling, transformed, widened
from omr.placing import settings
from omr.placing.darkness import darkness

EFFORTS = ((0.9, 550, 1), (1.0, 1500, 3), (1.5, 3000, 3), (0.7, 1000, 2))
"""The zoom, the number of features and the levels of scale of each attempt to find a blank."""
_LONG_SIDE_PX = 1000
_FEWEST_MATCHES = 10
_TOLERANCE_PX = 5.0
_BORDER_PX = 32


@dataclass(frozen=True)
class Features:
    points: Array
    """In pixels of the picture that was given."""
    descriptors: Array
    px_per_unit: float
    """Pixels of that picture for one of the small copy in which the features were found."""


@dataclass(frozen=True)
class Match:
    transform: Array
    """From pixels of the blank to pixels of the scan."""
    votes: int


def blank_features(blank_darkness: Array) -> Features:
    small, back = _shrunk(blank_darkness, _LONG_SIDE_PX)
    return _described(small, back, 1200, levels=5)


def scan_features(grey: Array, effort: int) -> Features:
    """Each further effort looks harder, or for a page that is smaller or larger in its picture."""
    zoom, wanted, levels = EFFORTS[effort]
    small, back = _shrunk(grey, round(_LONG_SIDE_PX * zoom))
    return _described(darkness(small, 2), back, wanted, levels)


def _shrunk(picture: Array, long_side: int) -> tuple[Array, Array]:
    back = np.eye(3)
    while max(picture.shape) >= 1.9 * long_side:
        picture, back = halved(picture), back @ scaling(2)
    scale = long_side / max(picture.shape)
    size = max(round(picture.shape[1] * scale), 8), max(round(picture.shape[0] * scale), 8)
    softened = cv2.GaussianBlur(picture, (3, 3), 0.5 / scale) if scale < 0.85 else picture
    small = cv2.resize(softened, size, interpolation=cv2.INTER_LINEAR)
    return small, back @ scaling(picture.shape[1] / size[0], picture.shape[0] / size[1])


def _described(dark: Array, back: Array, wanted: int, levels: int) -> Features:
    padded = np.pad(dark, _BORDER_PX)
    orb = cv2.ORB.create(wanted * 3, 1.2, levels, scoreType=cv2.ORB_FAST_SCORE, fastThreshold=25)
    found = orb.detect(padded, widened(above(padded, 30), 3))
    if found:
        # Take the best of each part of the page in turn, or a bold heading would use up all the features.
        cells = np.asarray(cv2.KeyPoint.convert(found)) // 48 @ (1, 1000)
        order = np.lexsort(([-point.response for point in found], cells))
        rank = np.arange(len(order)) - np.searchsorted(cells[order], cells[order])
        found = [found[i] for i in order[np.argsort(rank, kind="stable")[:wanted]]]
    found, descriptors = orb.compute(padded, found)
    if not found:
        return Features(np.zeros((0, 2)), np.zeros((0, 32), np.uint8), back[0, 0])
    return Features(
        transformed(np.asarray(cv2.KeyPoint.convert(found)) - _BORDER_PX, back), descriptors, back[0, 0]
    )


def match(blank: Features, scan: Features) -> Match | None:
    """Features that are unique on the page decide, since the boxes of a grid match at any row."""
    if min(len(blank.points), len(scan.points)) < _FEWEST_MATCHES:
        return None
    distances, nearest = _nearest(scan, blank)
    elsewhere = (
        np.linalg.norm(blank.points[nearest] - blank.points[nearest[:, :1]], axis=2) > 4 * blank.px_per_unit
    )
    rival = np.where(elsewhere, distances, 100).min(axis=1)
    unique = (distances[:, 0] < settings.UNIQUE_FEATURE * rival) & (
        distances[:, 0] < settings.LIKELY_FEATURE_BITS
    )
    if unique.sum() < _FEWEST_MATCHES:
        return None
    tolerance = _TOLERANCE_PX * scan.px_per_unit
    sources, targets = blank.points[nearest[unique, 0]], scan.points[unique]
    similar, agreeing = cv2.estimateAffinePartial2D(
        sources, targets, ransacReprojThreshold=3 * tolerance, maxIters=3000
    )
    if similar is None or agreeing.sum() < _FEWEST_MATCHES * 0.6:
        return None
    transform = np.vstack([similar, (0, 0, 1)])
    # Then every likely match that lies near the fit joins in, which lets it grow into a perspective.
    likely = distances < settings.LIKELY_FEATURE_BITS
    all_sources, all_targets = blank.points[nearest[likely]], scan.points[np.nonzero(likely)[0]]
    for reach in (4, 3, 2, 1.5):
        near = np.linalg.norm(transformed(all_sources, transform) - all_targets, axis=1) < reach * tolerance
        voters = np.linalg.norm(transformed(sources, transform) - targets, axis=1) < 2 * reach * tolerance
        pairs = [
            np.vstack([every[near], *[some[voters]] * 2])
            for every, some in ((all_sources, sources), (all_targets, targets))
        ]
        if len(pairs[0]) < _FEWEST_MATCHES:
            return None
        transform = cv2.findHomography(pairs[0], pairs[1], cv2.RANSAC, tolerance * 0.8, maxIters=300)[0]
        if transform is None or not is_plausible(transform, blank.points):
            return None
    votes = int((np.linalg.norm(transformed(sources, transform) - targets, axis=1) < tolerance).sum())
    return Match(transform, votes) if votes >= _FEWEST_MATCHES else None


def _nearest(scan: Features, blank: Features) -> tuple[Array, Array]:
    """For each feature of the scan, the distances and indices of the four most like it in the blank."""
    return cv2.batchDistance(scan.descriptors, blank.descriptors, cv2.CV_32S, normType=cv2.NORM_HAMMING, K=4)


def is_plausible(transform: Array, points: Array) -> bool:
    """A camera can tilt a page, but cannot mirror it, fold it over or shrink it to a stamp."""
    (left, top), (right, bottom) = points.min(axis=0), points.max(axis=0)
    corners = transformed(np.array([[left, top], [right, top], [right, bottom], [left, bottom]]), transform)
    if not np.isfinite(corners).all():
        return False
    outline = corners.astype(np.float32)
    share = cv2.contourArea(outline, oriented=True) / max((right - left) * (bottom - top), 1)
    return bool(
        cv2.isContourConvex(outline) and settings.SMALLEST_PAGE_SHARE < share < settings.LARGEST_PAGE_SHARE
    )
