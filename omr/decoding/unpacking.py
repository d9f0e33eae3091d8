"""Brings out the scans that are wrapped in another file, within the limits on size, count and nesting."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import chain
from pathlib import Path, PurePath
from typing import NamedTuple

from omr.decoding.encoded_page import NO_SCAN, suffix_of
from omr.decoding.scan_files import is_wanted, natural
from omr.decoding.wrappers import (
    HEAD_BYTES,
    Member,
    OverTheLimit,
    Wrapper,
    too_many,
    wrapper_by_head,
    wrapper_of,
)
from tickscan_base.errors import ScanFileError
from tickscan_base.limits import MAX_INNER_FILES, MAX_NESTING, MAX_UNPACKED_BYTES

_LARGEST_LOGO_PX = 600  # on its shorter side; a page so small could not be read
_LONGEST_NAME = 200


class InnerFile(NamedTuple):
    known_as: PurePath
    """Its own name, under those of all that it was inside."""
    path: Path
    problem: str = ""
    """If set, nothing is at `path`."""


def unpack(path: Path, wrapper: Wrapper, known_as: PurePath, into: Path) -> list[InnerFile]:
    """Copies go into the folder `into`, under numbers. Empty for a PDF with nothing attached after all."""
    return list(_Unpacking(into).inside(path, wrapper, known_as, 1))


class _Unpacking:
    def __init__(self, into: Path) -> None:
        self._into, self._met, self._written, self._bytes = into, 0, 0, 0

    def inside(self, path: Path, wrapper: Wrapper, known_as: PurePath, depth: int) -> Iterator[InnerFile]:
        if depth > MAX_NESTING:
            raise OverTheLimit(f"it holds files inside files more than {MAX_NESTING} deep")
        with closing(wrapper(path)) as opened:
            members = next(opened)
            if not members and _is_a_scan(path):
                return
            self._met += len(members)
            if self._met > MAX_INNER_FILES:
                raise too_many()
            self._check_size(sum(member.stated_bytes for member in members))
            found = [
                inner
                for member in sorted(members, key=lambda member: [*map(natural, _parts(member.name))])
                for inner in self._brought_out(member, known_as, depth)
            ]
        if not found:
            raise ScanFileError("there is no scan inside it. Open it to see what it holds")
        yield from found

    def _brought_out(self, member: Member, outer: PurePath, depth: int) -> list[InnerFile]:
        parts = _parts(member.name)
        if not (member.is_the_wrapper or all(map(is_wanted, parts))):
            return []
        known_as = outer if member.is_the_wrapper else outer.joinpath(*parts)
        self._written += 1
        copy = self._into / str(self._written)
        try:
            copy = self._copied(member, copy)
            wrapper = None if member.is_the_wrapper else wrapper_of(copy)
            if wrapper and (inner := list(self.inside(copy, wrapper, known_as, depth + 1))):
                return inner
        except OverTheLimit:
            raise
        except ScanFileError as fault:
            return [InnerFile(known_as, copy, str(fault))]
        return [] if member.in_the_text and _is_a_logo(copy) else [InnerFile(known_as, copy)]

    def _copied(self, member: Member, copy: Path) -> Path:
        chunks = iter(member.chunks())
        first = next(chunks, b"")
        suffix = "" if wrapper_by_head(first[:HEAD_BYTES]) else suffix_of(first[:1024]) or None
        if suffix is None:
            raise ScanFileError(NO_SCAN)
        with (copy := copy.with_suffix(suffix)).open("wb") as stream:
            for chunk in chain([first], chunks):
                self._check_size(len(chunk))
                self._bytes += stream.write(chunk)
        return copy

    def _check_size(self, more: int) -> None:
        if self._bytes + more > MAX_UNPACKED_BYTES:
            raise OverTheLimit(f"it unpacks to more than {MAX_UNPACKED_BYTES // 1024**3} GB")


def _parts(name: str) -> list[str]:
    plain = "".join(letter if letter.isprintable() and letter != ":" else "_" for letter in name[-1000:])
    parts = [part[-_LONGEST_NAME:] for part in plain.replace("\\", "/").split("/") if part.strip(". ")]
    return parts or ["unnamed"]


def _is_a_scan(path: Path) -> bool:
    with path.open("rb") as stream:
        head = stream.read(HEAD_BYTES)
    return wrapper_by_head(head) is None


def _is_a_logo(path: Path) -> bool:
    from omr.decoding.image_files import open_picture

    with suppress(ScanFileError):
        if path.suffix in (".png", ".jpg", ".gif", ".bmp", ".webp"):
            return min(open_picture(path.read_bytes()).size) < _LARGEST_LOGO_PX
    return False
