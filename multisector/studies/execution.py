"""Carry out the runs of a study: in turn, on local processes, on a cluster or on any executor."""

from __future__ import annotations

import os
import sys
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from numbers import Integral
from pathlib import Path
from typing import Any

from multisector.inputs import Inputs
from multisector.inputs.changes import Change
from multisector.results.outcome import Outcome
from multisector.studies.job import Bench, Runs, pack
from multisector.studies.journal import Journal, fingerprint
from multisector.studies.shelf import Shelf
from multisector.support.errors import InputError, SolveError
from multisector.support.progress import progress_bar


def run_all(
    inputs: Inputs,
    runs: Sequence[Sequence[Change]],
    options: Mapping[str, Any],
    *,
    workers: int = 1,
    cluster: str | None = None,
    executor: Any = None,
    journal: Path | None = None,
) -> list[Outcome]:
    """The outcome of each run, in the order of `runs`.

    Runs that `journal` holds are not done again. Afterwards that file is this study's, and the caller
    removes it once the results are safe.
    """
    _check_means(workers, cluster, executor)
    book = None if journal is None else _open(Path(journal), fingerprint(inputs, runs, options), len(runs))
    shelf = Shelf()
    finished = dict(book.found) if book else {}
    left = {position: tuple(changes) for position, changes in enumerate(runs) if position not in finished}
    failures = sum(outcome.status != "ok" for outcome in finished.values())
    try:
        with (
            progress_bar("Sweep", "runs", len(runs), done=len(finished)) as bar,
            closing(_outcomes(pack(inputs, options), left, workers, cluster, executor)) as outcomes,
        ):
            for position, outcome in outcomes:
                if book:
                    book.add(position, outcome)
                finished[position] = shelf.lean(outcome)
                failures += outcome.status != "ok"
                bar.set_postfix_str(f"{failures} failed", refresh=False)
                bar.update()
    except BaseException as error:
        if book and (count := len(book.found) + book.added):
            kept = f"{count} of {len(runs)} runs are kept in {book.path}."
            note = f"{kept} Start the same sweep again to go on from there."
            if isinstance(error, SolveError):
                error.add_note(note)
            else:
                _say(note)
        raise
    finally:
        if book:
            book.close()
    return [finished[position] for position in range(len(runs))]


def _check_means(workers: int, cluster: str | None, executor: Any) -> None:
    if isinstance(workers, bool) or not isinstance(workers, Integral) or workers < 1:
        raise InputError(f"the number of workers is {workers!r}. Give a whole number, 1 or more.")
    given = {"workers": workers > 1, "cluster": cluster is not None, "executor": executor is not None}
    if sum(given.values()) > 1:
        names = " and ".join(name for name in given if given[name])
        raise InputError(f"{names} each say where the runs are done. Give only one of them.")
    cores = os.cpu_count() or 1
    if workers > max(8, 2 * cores):
        text = f"{workers} workers would only fill the memory of a computer with {cores} cores."
        raise InputError(f"{text} Use at most {cores}.")
    if cluster is not None and not isinstance(cluster, str):
        raise InputError('cluster takes an address, such as "tcp://HOST:8786". Pass a Client as executor.')
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError("this is not an executor. Pass one such as ProcessPoolExecutor() or a Dask Client.")


def _open(path: Path, study: str, total: int) -> Journal:
    book = Journal(path, study)
    if book.set_aside:
        _say(
            f"{path} held the runs of a sweep with other inputs or settings. They are now in "
            f"{book.set_aside.name}, where that sweep will find them; delete it if you do not need them."
        )
    if book.found:
        _say(f"Going on with the sweep in {path}: {len(book.found)} of {total} runs are done.")
    return book


def _outcomes(
    job: bytes, runs: Runs, workers: int, cluster: str | None, executor: Any
) -> Generator[tuple[int, Outcome]]:
    if not runs:
        return
    if cluster is not None or executor is not None:
        from multisector.studies.cluster import Cluster, connect, is_client
        from multisector.studies.executors import Pool, on_pool

        if cluster is None:
            yield from on_pool(job, runs, Cluster(executor) if is_client(executor) else Pool(executor))
        else:
            with connect(cluster) as pool:
                yield from on_pool(job, runs, pool)
    elif workers > 1:
        from multisector.studies.processes import on_processes

        yield from on_processes(job, runs, workers)
    else:
        bench = Bench(job)
        for position, changes in runs.items():
            yield position, bench.run(changes)


def _say(text: str) -> None:
    print(text, file=sys.stderr)
