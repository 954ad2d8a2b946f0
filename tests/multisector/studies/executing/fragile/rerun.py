"""A runner that logs what it does, and meets the mishap that the note of a change names."""

import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path

from multisector import InputError
from multisector.results.outcome import Outcome
from tests.multisector.studies.executing.fragile.inputs import events


def _send_half(pipe, message):
    whole = pickle.dumps(message)
    pipe.write(whole[: len(whole) // 2])
    pipe.flush()
    os._exit(9)


class Runner:
    def __init__(self, inputs, log, start=""):
        if start == "die":
            os._exit(7)
        if start:
            raise InputError(f"there is no start called {start}")
        self.a, self.log, self.thread = inputs["a"], Path(log), threading.get_ident()
        self.write("built", 0)

    def write(self, kind, number):
        with self.log.open("a") as file:
            file.write(f"{kind} {number} {os.getpid()}\n")

    def run(self, changes):
        assert threading.get_ident() == self.thread
        n, mishap = int(changes[0].value), changes[0].note
        first = n not in dict(events(self.log, "ran")) if mishap else True
        self.write("ran", n)
        if mishap == "die" or (mishap == "die once" and first):
            os._exit(9)
        if mishap == "die answering once" and first:
            sys.modules["__main__"].send = _send_half
        if mishap == "interrupt once" and first:
            raise KeyboardInterrupt
        if mishap == "hang once" and first:
            solver = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
            self.write("started", solver.pid)
            solver.wait()
        if mishap == "fail":
            return Outcome("infeasible", "As asked.")
        return Outcome("ok", summary={"a": self.a * n}, notes=("é",), paths={"p": {2020: n / 3, "2021": 0.1}})
