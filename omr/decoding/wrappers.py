"""The files inside a ZIP, an e-mail, an Outlook message or a PDF. Their names are text, and never paths."""

from __future__ import annotations

import base64
import re
import zlib
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from io import BufferedReader, FileIO
from pathlib import Path
from typing import TYPE_CHECKING

from omr.decoding.encoded_page import CUT_SHORT, NO_SCAN, suffix_of
from tickscan_base.errors import ScanFileError
from tickscan_base.limits import MAX_INNER_FILES, MAX_MESSAGE_BYTES, MAX_PDF_WITH_FILES_BYTES

if TYPE_CHECKING:
    from email.message import Message
    from zipfile import ZipFile, ZipInfo

    import pikepdf

HEAD_BYTES = 16 * 1024
_CHUNK_BYTES = 1 << 20
_MOST_LISTING_BYTES = MAX_INNER_FILES * 800
_MOST_LINES = MAX_MESSAGE_BYTES // 50  # attachments come in lines of 76; the parser pays for each line
_HEADER = re.compile(rb"(\xef\xbb\xbf)?(From |[A-Za-z][\w-]*:)")
_OF_A_MESSAGE = re.compile(rb"^(From|Received|MIME-Version|Return-Path|Message-ID):", re.I | re.M)
_NO_PAGES = re.compile(r".*\.(p7s|xml|xmp|joboptions|vcf)", re.I)
"""Signatures and settings, which programs attach unasked."""
_PARSERS_FAULTS = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)
"""What `email` and `olefile` let through on a damaged file, besides their own errors."""
_DAMAGED = "it is damaged. Ask for it to be sent again"
_LOCKED = "it is protected by a password. Unpack it, and scan the files from inside it"
_SQUEEZED = "it is packed in an unusual way. Unpack it, and scan the files from inside it"


class OverTheLimit(ScanFileError):
    """The outermost file is refused whole."""

    def __init__(self, limit: str) -> None:
        super().__init__(f"{limit}. Unpack it, and scan the files from inside it")


@dataclass(frozen=True)
class Member:
    name: str
    chunks: Callable[[], Iterable[bytes]]
    stated_bytes: int = 0
    in_the_text: bool = False
    """A picture that a message shows in its text, as it does a logo."""
    is_the_wrapper: bool = False
    """A PDF's own pages, without its attachments."""


_Opened = Generator[list[Member], None, None]
Wrapper = Callable[[Path], _Opened]
"""Yields its members once, and keeps the file open until it is resumed."""


def wrapper_by_head(head: bytes) -> Wrapper | None:
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip
    if head.startswith(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"):
        return _outlook
    return _email if _HEADER.match(head) and _OF_A_MESSAGE.search(head) else None


def wrapper_of(path: Path) -> Wrapper | None:
    """None for a plain scan, and for a file whose fault is told when it is read as one."""
    try:
        with path.open("rb") as stream:
            chunk = stream.read(HEAD_BYTES)
            if (wrapper := wrapper_by_head(chunk)) or suffix_of(chunk[:1024]) != ".pdf":
                return wrapper
            while b"/EmbeddedFile" not in chunk:  # a stream's own dictionary is never compressed
                if not (more := stream.read(_CHUNK_BYTES)):
                    return None
                chunk = chunk[-16:] + more
    except OSError:
        return None
    return _pdf


def too_many() -> OverTheLimit:
    return OverTheLimit(f"it holds more than {MAX_INNER_FILES:,} files")


class _ShortListing(BufferedReader):
    """`zipfile` takes a ZIP's whole list of files into memory in one read."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size and size > _MOST_LISTING_BYTES:
            raise too_many()
        return super().read(size)


def _zip(path: Path) -> _Opened:
    from zipfile import BadZipFile, ZipFile

    with _ShortListing(FileIO(path)) as stream:
        try:
            archive = ZipFile(stream)
        except (BadZipFile, ValueError, NotImplementedError):
            raise ScanFileError(CUT_SHORT) from None
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):  # an office document
            raise ScanFileError(NO_SCAN)
        yield [
            Member(entry.filename, partial(_unzipped, archive, entry), entry.file_size)
            for entry in archive.infolist()
            if not entry.filename.endswith(("/", "\\"))
        ]


def _unzipped(archive: ZipFile, entry: ZipInfo) -> Iterator[bytes]:
    from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile

    if entry.flag_bits & 1:
        raise ScanFileError(_LOCKED)
    if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # `zipfile` sets no bound on the others
        raise ScanFileError(_SQUEEZED)
    try:
        with archive.open(entry) as stream:
            yield from iter(partial(stream.read, _CHUNK_BYTES), b"")
    except (BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OSError):
        raise ScanFileError(_DAMAGED) from None


def _check_message_size(size: int) -> None:
    if size > MAX_MESSAGE_BYTES:
        raise OverTheLimit(f"a message may have {MAX_MESSAGE_BYTES // 1024**2} MB at most")


def _email(path: Path) -> _Opened:
    from email.errors import CloseBoundaryNotFoundDefect, MessageError
    from email.message import Message
    from email.parser import BytesFeedParser

    _check_message_size(path.stat().st_size)
    parts = lines = 0

    def counted() -> Message:
        nonlocal parts
        if (parts := parts + 1) > MAX_INNER_FILES:
            raise too_many()
        return Message()

    parser = BytesFeedParser(counted)
    try:
        with path.open("rb") as stream:
            stream.seek(3 if stream.read(3) == b"\xef\xbb\xbf" else 0)
            while chunk := stream.read(_CHUNK_BYTES):
                if (lines := lines + max(chunk.count(b"\n"), chunk.count(b"\r"))) > _MOST_LINES:
                    raise OverTheLimit(f"a message may have {_MOST_LINES:,} lines at most")
                parser.feed(chunk)
        every = list(parser.close().walk())
        members = [member for part in every if (member := _attachment(part))]
    except (MessageError, *_PARSERS_FAULTS):
        raise ScanFileError(_DAMAGED) from None
    if any(isinstance(fault, CloseBoundaryNotFoundDefect) for part in every for fault in part.defects):
        raise ScanFileError(CUT_SHORT)
    yield members


def _attachment(part: Message) -> Member | None:
    from email.header import decode_header, make_header

    name = str(make_header(decode_header(part.get_filename() or "")))
    if part.is_multipart() or _NO_PAGES.fullmatch(name):
        return None
    if not name and part.get_content_maintype() == "text":
        return None

    def chunks() -> Iterator[bytes]:
        if isinstance(data := part.get_payload(decode=True), bytes):
            yield data

    inline = part.get_content_disposition() != "attachment"
    return Member(name or f"attachment.{part.get_content_subtype()}", chunks, in_the_text=inline)


def _outlook(path: Path) -> _Opened:
    """Each attachment is a folder of properties, at any depth, since a message may hold messages."""
    import olefile

    _check_message_size(path.stat().st_size)

    def held(*names: str) -> bytes:
        try:
            if not message.exists(list(names)):
                return b""
            _check_message_size(message.get_size(list(names)))
            return bytes(message.openstream(list(names)).read())
        except (OSError, *_PARSERS_FAULTS):
            raise ScanFileError(_DAMAGED) from None

    def text(folder: list[str], tag: str) -> str:
        wide, narrow = (held(*folder, f"__substg1.0_{tag}{kind}") for kind in ("001F", "001E"))
        return (wide.decode("utf-16-le", "replace") or narrow.decode("cp1252", "replace")).strip("\0")

    def chunks(stream: list[str]) -> Iterator[bytes]:
        yield held(*stream)

    with path.open("rb") as file:
        try:
            message = olefile.OleFileIO(file, raise_defects=olefile.DEFECT_INCORRECT)
            streams = message.listdir()
        except (OSError, *_PARSERS_FAULTS):
            raise ScanFileError(_DAMAGED) from None
        if not any(stream[0].startswith(("__substg", "__properties", "__attach")) for stream in streams):
            raise ScanFileError(NO_SCAN)
        members = []
        for *folder, stream in streams:
            if stream.upper().endswith("_37010102"):
                name = text(folder, "3707") or text(folder, "3704") or "attachment"
                whole, inline = [*folder, stream], bool(text(folder, "3712"))
                members.append(Member(name, partial(chunks, whole), message.get_size(whole), inline))
        yield [member for member in members if not _NO_PAGES.fullmatch(member.name)]


def _pdf(path: Path) -> _Opened:
    """No members if nothing is attached, or if it cannot be opened: it is then read as a plain PDF."""
    import pikepdf

    try:
        document = pikepdf.open(path)
    except (pikepdf.PdfError, pikepdf.PasswordError):
        yield []
        return
    with document:
        files = [
            thing
            for found in document.objects
            for thing in _with_its_dictionaries(found)
            if isinstance(thing.get("/EF"), pikepdf.Dictionary)
        ]
        streams = {
            stream.objgen: (str(file.get("/UF") or file.get("/F") or "attachment"), stream)
            for file in files
            for stream in file.EF.values()
            if isinstance(stream, pikepdf.Stream)
        }
        members = [
            Member(name, partial(_inflated, stream))
            for name, stream in streams.values()
            if not _NO_PAGES.fullmatch(name)
        ]
        if members and path.stat().st_size > MAX_PDF_WITH_FILES_BYTES:
            raise OverTheLimit(
                f"a PDF with attachments may have {MAX_PDF_WITH_FILES_BYTES // 1024**2} MB at most"
            )
        for file in files:
            del file["/EF"]
        own = Member("", partial(_saved, document), is_the_wrapper=True)
        yield [own, *members] if members else []


def _with_its_dictionaries(thing: object) -> Iterator[pikepdf.Object]:
    """A file's description may be written inside the object that refers to it."""
    import pikepdf

    if isinstance(thing, pikepdf.Dictionary):
        yield thing
    if isinstance(thing, pikepdf.Dictionary | pikepdf.Array):
        for part in thing.as_list() if isinstance(thing, pikepdf.Array) else thing.values():
            if isinstance(part, pikepdf.Object) and not part.is_indirect:
                yield from _with_its_dictionaries(part)


def _saved(document: pikepdf.Pdf) -> Iterator[bytes]:
    """Were the attachments left in the stored copy, erasing one of them would miss it."""
    from io import BytesIO

    import pikepdf

    try:
        document.save(written := BytesIO(), static_id=True, compress_streams=False)
    except pikepdf.PdfError:
        raise ScanFileError(_DAMAGED) from None
    yield written.getvalue()


def _inflated(stream: pikepdf.Stream) -> Iterator[bytes]:
    import pikepdf

    named = stream.get("/Filter", pikepdf.Array())
    filters = [str(name) for name in (named.as_list() if isinstance(named, pikepdf.Array) else [named])]
    try:
        data = stream.read_raw_bytes()
        if filters[:1] == ["/ASCII85Decode"]:
            data, filters = base64.a85decode(data.strip(), adobe=True), filters[1:]
        if not filters:
            yield data
            return
        if filters != ["/FlateDecode"]:
            raise ScanFileError(_SQUEEZED)
        inflater = zlib.decompressobj()
        for start in range(0, len(data), _CHUNK_BYTES):
            rest = data[start : start + _CHUNK_BYTES]
            while chunk := inflater.decompress(rest, _CHUNK_BYTES):
                yield chunk
                rest = inflater.unconsumed_tail
    except (zlib.error, ValueError, pikepdf.PdfError):
        raise ScanFileError(_DAMAGED) from None
