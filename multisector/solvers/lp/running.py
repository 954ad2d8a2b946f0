"""Run HiGHS so that Ctrl-C stops it."""

from __future__ import annotations

import threading

import highspy

_GLANCE = 0.1
"""Seconds between looks for Ctrl-C. On Windows, a wait without an end cannot be interrupted."""
_GRACE = 1.0
"""Seconds that HiGHS gets to stop. Its presolve does not listen, and is then left to end by itself."""


def run_interruptibly(highs: highspy.Highs) -> None:
    """Run in another thread, since Python hears no signal in one that is inside HiGHS.

    After an interruption HiGHS may still be busy, so `highs` must not be used again. Its callbacks are
    switched on only then: highspy's own way calls Python at every step of every solve.
    """
    done = threading.Event()
    errors: list[BaseException] = []

    def work() -> None:
        try:
            highs.run()
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    highs.setOptionValue("threads", 1)  # or each run would start, and on Windows wait for, a pool of its own
    try:
        threading.Thread(target=work, name="HiGHS", daemon=True).start()
        while not done.wait(_GLANCE):
            pass
    except BaseException:
        for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
            callback.subscribe(lambda event: event.interrupt())
        done.wait(_GRACE)
        raise
    if errors:
        raise errors[0]
