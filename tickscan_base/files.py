"""Reading a user's text file in whatever encoding it was saved, and writing a file whole or not at all.

Files are moved and deleted through here, since Windows refuses both while any program has the file open.
"""

from __future__ import annotations

import codecs
import errno
import os
import re
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from tickscan_base.errors import TickscanError

T = TypeVar("T")

PATIENCE_SECONDS = 4.0
"""A virus scanner or the indexer lets go of a new file within this. Excel does not, so waiting must end."""
_LONGEST_PAUSE_SECONDS = 0.25
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTINUATION = re.escape(bytes(range(0x80, 0xC0)).decode("cp1252", "ignore"))
_NOT_WESTERN = f"\x00|[ÂÃÄÅ][{_CONTINUATION}]|â€|[¡-ÿ]{{4,}}"
"""Any bytes decode as Windows-1252. These are the signs of UTF-8, or of another alphabet, read that way."""


def is_held(error: OSError) -> bool:
    """Windows gives the same error for a file that is open elsewhere as for one that is forbidden."""
    return isinstance(error, PermissionError) or error.errno == errno.EBUSY


def patiently(action: Callable[[], T], passes: Callable[[OSError], bool] = is_held) -> T:
    """Do something to a file, trying again for a while if another program holds it."""
    pause, waited = 0.01, 0.0
    while True:
        try:
            return action()
        except OSError as error:
            if waited >= PATIENCE_SECONDS or not passes(error):
                raise
        time.sleep(pause)
        pause, waited = min(2 * pause, _LONGEST_PAUSE_SECONDS), waited + pause


def move(source: Path, target: Path) -> Path:
    """Rename a file or folder. A file that is already at `target` gives way."""
    return patiently(lambda: source.replace(target))


def delete(path: Path) -> None:
    patiently(lambda: path.unlink(missing_ok=True))


def delete_folder(folder: Path) -> bool:
    """Delete all of it that can be deleted, and say whether it has gone."""

    def attempt() -> None:
        shutil.rmtree(folder, ignore_errors=True)
        if folder.exists():
            raise PermissionError(folder)

    try:
        patiently(attempt)
    except OSError:
        return False
    return True


def flush(path: Path) -> None:
    """Force a written file onto the disk."""
    with patiently(lambda: path.open("r+b", buffering=0)) as written:
        os.fsync(written.fileno())


def remedy(error: OSError) -> str:
    """What to do about a file that could not be written."""
    if is_held(error):
        return (
            "It may be open in another program, such as Excel: close it there and try again. "
            "If it is not, check that you may write to its folder."
        )
    return "Check its name, and that the disk has room."


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """Give a temporary path beside `path`, which takes its place only if the block ends well.

    The temporary file keeps the suffix, since some libraries choose a format by it.
    """
    path = Path(path)
    if path.is_dir():
        raise TickscanError(f"{path} is a folder. Give the name of a file to write.")
    temporary = path.with_name(f".tickscan-{secrets.token_hex(6)}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if os.name == "nt" and path.is_file():
            move(path, path)  # fails now if it is open, before any file that goes with it is replaced
        yield temporary
        flush(temporary)
        move(temporary, path)
    except OSError as error:
        cause = str(error.strerror or error).rstrip(".")
        raise TickscanError(f"{path} could not be written: {cause}. {remedy(error)}") from error
    finally:
        with suppress(OSError):
            delete(temporary)


def keep_private(*paths: Path) -> None:
    """Shut out all but the owner and the group, where the file system has such rights and the path exists."""
    for path in paths:
        with suppress(OSError):
            path.chmod(path.stat().st_mode & 0o7770)


def read_bytes(path: Path, limit: int, error: type[TickscanError]) -> bytes:
    """A file's content, refused with `error` if it is absent, empty or above `limit` bytes."""
    if path.is_dir():
        raise error(f"{path} is a folder. Give the name of a file.")
    too_large = error(f"{path} is larger than the limit of {limit // 1024**2} MB. Is it the right file?")
    try:
        if path.stat().st_size > limit:
            raise too_large
        with path.open("rb") as file:
            data = file.read() if path.is_file() else file.read(limit + 1)
    except FileNotFoundError:
        raise error(f"{path} does not exist. Check its name and its folder.") from None
    except OSError as cause:
        raise error(
            f"{path} cannot be opened: {cause.strerror or cause}. Close it if it is open in another program."
        ) from cause
    if len(data) > limit:
        raise too_large
    if not data:
        raise error(f"{path} is empty. Save it again, and check that it is the right file.")
    return data


def decode_text(data: bytes, name: str, error: type[TickscanError]) -> str:
    """Decoded as its byte-order mark says, else as UTF-16, UTF-8 or Windows-1252."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        text = text.rstrip("\x00\x1a").replace("\ufeff", "")
        if odd := re.search(_NOT_WESTERN if encoding == "cp1252" else "\x00", text):
            line = text.count("\n", 0, odd.start()) + 1
            raise error(
                f"{name}, line {line}: {odd[0][:12]!r} is not readable text. The file mixes encodings, or is "
                "in a code page other than Windows-1252. Save it again as UTF-8."
            )
        return _unfenced(text)
    raise error(f"{name} is not text in UTF-8, UTF-16 or Windows-1252. Save it again as UTF-8.")


def _unfenced(text: str) -> str:
    """Text that is copied from a web page may stand between lines of ```. Its lines keep their numbers."""
    fence, whole = re.match(r"\s*```\w*[ \t]*(?=[\r\n])", text), text.rstrip()
    if not (fence and whole.endswith(("\n```", "\r```"))):
        return text
    return re.sub(r"[^\r\n]", "", fence[0]) + whole[fence.end() : -3]


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 16 and min(even, odd) < max(even, odd) / 4:
        return ["utf-16-be" if even > odd else "utf-16-le"]
    return ["utf-8", "cp1252"]
