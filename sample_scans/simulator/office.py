"""What an office does with a pile: the order of its sides, several on the glass, and how it is sent."""

from __future__ import annotations

import io
import struct
import zipfile
from collections.abc import Mapping, Sequence
from email.message import EmailMessage

import cv2
import numpy as np
import pikepdf

from sample_scans.simulator.pens import Picture, Rng

ORDERS = ("two-sided", "backs first", "fronts then backs", "pile turned over", "backs then fronts")
SIDES = ("booklet", "2 in 1", "4 in 1", "laid together", "facing page")
_SECTOR, _END, _FREE = 4096, 0xFFFFFFFE, 0xFFFFFFFF


def passes(people: int, pages: int, order: str) -> list[list[tuple[int, int]]]:
    """Each time through the feeder, as (person, page number)."""
    fronts, backs = ([(p, n) for p in range(people) for n in range(first, pages + 1, 2)] for first in (1, 2))
    sheets = list(zip(fronts, backs, strict=True))
    return {
        "two-sided": [[side for sheet in sheets for side in sheet]],
        "backs first": [[side for sheet in sheets for side in sheet[::-1]]],
        "fronts then backs": [fronts, backs],
        "pile turned over": [fronts, backs[::-1]],
        "backs then fronts": [backs, fronts],
    }[order]


def on_one_side(papers: Sequence[Picture], kind: str, rng: Rng) -> Picture:
    """Four sheets for `4 in 1`, else two. Of a `facing page`, only a strip of the second is in view."""
    height, width = papers[0].shape
    if kind == "4 in 1":
        return np.vstack([np.hstack(papers[:2]), np.hstack(papers[2:])])
    if kind == "facing page":
        strip = round(width * rng.uniform(0.2, 0.55))
        return np.hstack(
            [papers[0], papers[1][:, :strip]] if rng.random() < 0.5 else [papers[1][:, -strip:], papers[0]]
        )
    if kind == "laid together":
        glass = np.full((round(height * 1.07), round(width * 2.17)), rng.choice([30, 245]), np.uint8)
        for place, paper in enumerate(papers):
            turn = cv2.getRotationMatrix2D(
                (width / 2, height / 2), rng.uniform(-2.5, 2.5) + rng.choice([0, 180]), 1
            )
            turn[:, 2] += width * (0.04 + 1.09 * place), height * 0.035
            cv2.warpAffine(paper, turn, glass.shape[::-1], dst=glass, borderMode=cv2.BORDER_TRANSPARENT)
        return glass
    side = np.hstack(papers)
    if kind == "booklet":
        gutter = 1 - 0.5 * np.exp(-np.abs(np.arange(2 * width) - width) / (width * 0.012))
        return np.asarray(side * gutter.astype(np.float32), np.uint8)
    return cv2.resize(side, None, fx=0.707, fy=0.707, interpolation=cv2.INTER_AREA)


def zipped(files: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(written := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return written.getvalue()


def emailed(files: Mapping[str, bytes], logo: bytes = b"") -> bytes:
    message = EmailMessage()
    message["From"], message["Subject"] = "copier@example.org", "Scans"
    message.set_content("The scans are attached.")
    if logo:
        message.add_related(logo, "image", "png", cid="<logo>", disposition="inline", filename="image001.png")
    for name, data in files.items():
        message.add_attachment(data, "application", "octet-stream", filename=name)
    return bytes(message)


def attached(files: Mapping[str, bytes], pdf: bytes) -> bytes:
    with pikepdf.open(io.BytesIO(pdf)) as document:
        for name, data in files.items():
            document.attachments[name] = data
        document.save(written := io.BytesIO())
    return written.getvalue()


def from_outlook(files: Mapping[str, bytes]) -> bytes:
    """The bare bones of a .msg: a compound file, with a folder for each attachment. Up to 4 MB."""
    sectors: list[bytes] = []
    following: list[int] = [0xFFFFFFFD]  # the table itself is sector 0

    def stored(data: bytes) -> int:
        first = len(following)
        sectors.extend(data[at : at + _SECTOR].ljust(_SECTOR, b"\0") for at in range(0, len(data), _SECTOR))
        following.extend([*range(first + 1, len(sectors) + 1), _END])
        return first

    def entry(name: str, kind: int, after: int = _FREE, child: int = _FREE, data: bytes = b"") -> bytes:
        data = data.ljust(_SECTOR, b"\0") if data else data  # a shorter one would belong in the mini stream
        start = stored(data) if data else _END if kind == 5 else 0
        spelt = name.encode("utf-16-le")
        return struct.pack(
            "<64sHBBIII36xIQ", spelt, len(spelt) + 2, kind, 1, _FREE, after, child, start, len(data)
        )

    entries = [entry("Root Entry", 5, child=1)]
    for number, (name, data) in enumerate(files.items()):
        at = len(entries)
        entries += [
            entry(
                f"__attach_version1.0_#{number:08X}", 1, at + 3 if number < len(files) - 1 else _FREE, at + 1
            ),
            entry("__substg1.0_37010102", 2, at + 2, data=data),
            entry("__substg1.0_3707001F", 2, data=name.encode("utf-16-le")),
        ]
    listing = stored(b"".join(entries))
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H6x10I", 0x3E, 4, 0xFFFE, 12, 6, 1, 1, listing, 0, _SECTOR, _END, 0, _END, 0, 0
    )
    table = struct.pack(f"<{len(following)}I", *following).ljust(_SECTOR, b"\xff")
    return header.ljust(512, b"\xff").ljust(_SECTOR, b"\0") + table + b"".join(sectors)
