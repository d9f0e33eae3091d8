"""Windows' .lnk files, made by its shell. PowerShell and script hosts are often forbidden in hospitals."""

from __future__ import annotations

import ctypes
import subprocess
import sys
from ctypes import byref, c_int, c_void_p, c_wchar_p
from pathlib import Path
from typing import Any
from uuid import UUID

assert sys.platform == "win32"

_SHELL_LINK = UUID("00021401-0000-0000-c000-000000000046").bytes_le
_I_SHELL_LINK_W = UUID("000214f9-0000-0000-c000-000000000046").bytes_le
_I_PERSIST_FILE = UUID("0000010b-0000-0000-c000-000000000046").bytes_le
_PROGRAMS, _DESKTOP, _CREATE = 0x02, 0x10, 0x8000
_IN_PROCESS = 1
_MINIMISED = 7
# The methods' places in their interfaces' tables.
_QUERY, _RELEASE, _SAVE = 0, 2, 6
_DESCRIPTION, _WORKING_FOLDER, _ARGUMENTS, _SHOW, _ICON, _PATH = 7, 9, 11, 15, 17, 20


def menu_and_desktop() -> tuple[Path, Path]:
    """Asked of Windows, since either may have been moved to OneDrive or the network."""

    def known(folder: int) -> Path:
        path = ctypes.create_unicode_buffer(260)
        ctypes.oledll.shell32.SHGetFolderPathW(None, folder | _CREATE, None, 0, path)
        return Path(path.value)

    return known(_PROGRAMS), known(_DESKTOP)


def _call(interface: c_void_p, place: int, *arguments: Any) -> None:
    """A failure is raised as OSError."""
    ctypes.WINFUNCTYPE(ctypes.HRESULT, *map(type, arguments))(place, "method")(interface, *arguments)


def write(path: Path, command: list[str], icon: Path, description: str) -> None:
    link, file = c_void_p(), c_void_p()
    ctypes.oledll.ole32.CoInitialize(None)
    try:
        ctypes.oledll.ole32.CoCreateInstance(_SHELL_LINK, None, _IN_PROCESS, _I_SHELL_LINK_W, byref(link))
        _call(link, _PATH, c_wchar_p(command[0]))
        _call(link, _ARGUMENTS, c_wchar_p(subprocess.list2cmdline(command[1:])))
        _call(link, _WORKING_FOLDER, c_wchar_p(str(Path.home())))
        _call(link, _DESCRIPTION, c_wchar_p(description))
        _call(link, _ICON, c_wchar_p(str(icon)), c_int(0))
        _call(link, _SHOW, c_int(_MINIMISED))
        _call(link, _QUERY, ctypes.c_char_p(_I_PERSIST_FILE), ctypes.pointer(file))
        _call(file, _SAVE, c_wchar_p(str(path)), c_int(1))
    finally:
        for interface in filter(None, (file, link)):
            _call(interface, _RELEASE)
        ctypes.windll.ole32.CoUninitialize()
