"""The program of a local worker: it reads tasks from a pipe, and answers through another."""

from __future__ import annotations

import gc
import os
import pickle
import queue
import shutil
import signal
import sys
import threading
import traceback
from typing import IO, Any

from multisector.support.errors import InputError
from multisector.support.shortage import lack_of_room, lacks_memory
from multisector.support.windows import take_children_along


def main(scratch: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    take_children_along()
    gc.set_threshold(200_000)
    # The pipes move out of the way of libraries that print, or that look at standard input as they load.
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, inbox, scratch), daemon=True).start()
    try:
        from multisector.studies.executing.job import carry_out

        _limit_highs()
        while True:
            answer = carry_out(*inbox.get())
            send(answers, answer)
    except BrokenPipeError:
        pass
    except InputError as error:
        send(answers, error)
    except Exception as error:
        fault = RuntimeError(f"{type(error).__name__} in a worker: {error}")
        fault.add_note(traceback.format_exc())
        send(answers, MemoryError() if lacks_memory(error) else lack_of_room(error) or fault)
    threading.Event().wait()  # for the listener to end the process


def send(pipe: IO[bytes], message: Any) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _listen(orders: IO[bytes], inbox: queue.SimpleQueue[Any], scratch: str) -> None:
    """The pipe closes however the parent ends. Then the worker ends too, even in the middle of a run."""
    try:
        while True:
            inbox.put(pickle.load(orders))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if sys.platform != "win32" and os.getpgrp() == os.getpid():
            os.killpg(0, signal.SIGKILL)  # with any solver that it has started
        os._exit(0)


def _limit_highs() -> None:
    """HiGHS keeps the number of threads of its first solve."""
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.run()


if __name__ == "__main__":
    main(sys.argv[1])
