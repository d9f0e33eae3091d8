"""Cuts one page out of a side that shows several, leaving nothing of the others in it."""

from __future__ import annotations

import cv2
import numpy as np

from omr.arrays import Array
from omr.decoding.decode import decode
from omr.decoding.encoded_page import EncodedPage
from omr.readings import Region

_QUALITY = 95


def side_pixels(side: EncodedPage) -> Array:
    return decode(side.data, sharp=True, colour=True)


def cut_out(side: EncodedPage, region: Region, pixels: Array | None = None) -> EncodedPage:
    """A stored placement is in shares of this picture, so its bounds must never change."""
    pixels = side_pixels(side) if pixels is None else pixels
    size = np.array(pixels.shape[1::-1])
    own, *others = (np.round(np.array(outline) * size).astype(np.int32) for outline in region)
    start = np.clip(own.min(axis=0), 0, size - 1)
    end = np.clip(own.max(axis=0), start + 1, size)
    part = pixels[start[1] : end[1], start[0] : end[0]]
    kept = np.zeros(part.shape[:2], np.uint8)
    cv2.fillPoly(kept, [own - start], (255,))
    for other in others:
        cv2.fillPoly(kept, [other - start], (0,))
    paper = part[::16, ::16][kept[::16, ::16] > 0]
    alone = np.empty_like(part)
    alone[:] = np.median(paper, axis=0) if len(paper) else 255
    cv2.copyTo(part, kept, alone)
    return EncodedPage(
        side.number, cv2.imencode(".jpg", alone, [cv2.IMWRITE_JPEG_QUALITY, _QUALITY])[1].tobytes()
    )
