"""Ctrl-C as a user presses it: for a process and all that share its terminal, on any system."""

import ctypes
import os
import signal
import subprocess
import sys

# On Windows, only a process that has joined a console can press a key there.
PRESS = """
import ctypes, sys
system = ctypes.windll.kernel32
system.FreeConsole()
assert system.AttachConsole(int(sys.argv[1])) and system.SetConsoleCtrlHandler(None, True)
assert system.GenerateConsoleCtrlEvent(0, 0)
"""


def start(command, **options):
    """A process with a terminal of its own, which must call `listen`."""
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    return subprocess.Popen(command, start_new_session=True, creationflags=flags, **options)


def listen():
    """Take notice of Ctrl-C, even if the tests were started in the background, where it is ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)


def press_ctrl_c(process):
    if sys.platform == "win32":
        subprocess.run([sys.executable, "-c", PRESS, str(process.pid)], check=True)
    else:
        os.killpg(process.pid, signal.SIGINT)
