"""Ctrl-C reaches Python while HiGHS works, and stops HiGHS. No clock is read."""

import _thread
import threading

import highspy
import numpy as np
import pytest

from multisector.solvers.lp.running import run_interruptibly


@pytest.mark.parametrize("method", ["simplex", "ipm", "integers"])
def test_ctrl_c_stops_highs(method):
    random, n = np.random.default_rng(0), 300
    highs = highspy.Highs()
    for option, setting in {"log_to_console": False, "presolve": "off"}.items():
        highs.setOptionValue(option, setting)
    columns = np.arange(n, dtype=np.int32)
    highs.addVars(n, np.zeros(n), np.ones(n))
    highs.changeColsCost(n, columns, -random.random(n))
    for _ in range(n):
        highs.addRow(-np.inf, 3, n, columns, random.normal(size=n))
    if method == "integers":
        highs.changeColsIntegrality(n, columns, np.ones(n, dtype=np.uint8))
    else:
        highs.setOptionValue("solver", method)
    pressed = threading.Event()

    def press(_):
        """At HiGHS's first line of log, which then waits until the key has been heard."""
        if not pressed.is_set():
            pressed.set()
            _thread.interrupt_main()
            for _ in range(3000):
                if highs.cbMipInterrupt.callbacks or threading.Event().wait(0.01):
                    break

    highs.cbLogging.subscribe(press)
    with pytest.raises(KeyboardInterrupt):
        run_interruptibly(highs)
    for thread in threading.enumerate():
        if thread.name == "HiGHS":
            thread.join()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kInterrupt
