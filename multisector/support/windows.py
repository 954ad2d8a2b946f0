"""What only Windows's own functions can do. Elsewhere, these do nothing."""

from __future__ import annotations

import sys
from pathlib import Path


def open_alone(path: Path) -> None:
    """Raise OSError if any program has the file open, since Windows then lets nobody replace it.

    Python's `open` does not tell: it succeeds whenever the other program allows writing.
    """
    if sys.platform == "win32":
        import ctypes
        from ctypes.wintypes import DWORD, HANDLE

        system = ctypes.WinDLL("kernel32", use_last_error=True)
        system.CreateFileW.restype = HANDLE
        read_and_write, unshared, existing = DWORD(0xC0000000), 0, 3
        handle = system.CreateFileW(str(path), read_and_write, unshared, None, existing, 0, None)
        if handle == HANDLE(-1).value:
            raise ctypes.WinError(ctypes.get_last_error())
        system.CloseHandle(HANDLE(handle))


def take_children_along() -> None:
    """Let the programs that this process starts end when it does, even if it is killed."""
    if sys.platform == "win32":
        import ctypes
        import struct
        from ctypes.wintypes import HANDLE

        system = ctypes.WinDLL("kernel32")
        system.CreateJobObjectW.restype = system.GetCurrentProcess.restype = HANDLE
        job = HANDLE(system.CreateJobObjectW(None, None))  # Windows closes it as this process ends
        extended_limits, kill_on_close = 9, 0x2000
        limits = struct.pack("16xI124x", kill_on_close)  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, in 64 bits
        if system.SetInformationJobObject(job, extended_limits, limits, len(limits)):
            system.AssignProcessToJobObject(job, HANDLE(system.GetCurrentProcess()))
