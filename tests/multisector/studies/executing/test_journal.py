"""Finished runs are kept, found again, and never mixed with another study's."""

import errno
from dataclasses import replace

import pytest

from multisector import InputError
from multisector.inputs.changes import Change
from multisector.studies.executing.dispatch import run_all
from multisector.studies.executing.journal import Journal, fingerprint
from tests.multisector.studies.executing.fragile.inputs import answers, events, inputs, runs


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.sweep.journal"


@pytest.fixture
def sweep(log, path):
    return lambda a=1, mishaps=None: run_all(inputs(a), runs(6, mishaps), {"log": log}, journal=path)


def ran(log):
    return [n for n, _ in events(log, "ran")]


def test_an_interrupted_sweep_goes_on_and_gives_the_same(sweep, log, capsys):
    mishaps = {1: "fail", 4: "interrupt once"}
    with pytest.raises(KeyboardInterrupt):
        sweep(1, mishaps)
    assert "4 of 6 runs are kept" in capsys.readouterr().err
    outcomes = sweep(1, mishaps)
    assert "4 of 6 runs are done" in capsys.readouterr().err
    assert ran(log) == [0, 1, 2, 3, 4, 4, 5]
    assert repr(outcomes) == repr(run_all(inputs(), runs(6, mishaps), {"log": log}))


def test_a_journal_cut_off_anywhere_is_harmless(sweep, path, log):
    expected, whole = sweep(), path.read_bytes()
    for length in range(0, len(whole), 13):
        path.write_bytes(whole[:length])
        log.unlink()
        assert sweep() == sweep() == expected
        assert len(ran(log)) == 6 - max(whole[: length + 1].count(b"\n") - 1, 0)


def test_a_damaged_figure_is_computed_again(sweep, path, log):
    sweep()
    path.write_bytes(path.read_bytes().replace(b'"a":3.0', b'"a":8.0'))
    assert answers(sweep()) == list(range(6)) and ran(log)[6:] == [3]


def test_another_sweep_is_set_aside_and_found_again(sweep, path, log, capsys):
    sweep(1)
    assert answers(sweep(2)) == [0, 2, 4, 6, 8, 10]
    assert "other inputs or settings" in capsys.readouterr().err
    path.unlink()
    assert answers(sweep(1)) == list(range(6)) and len(ran(log)) == 12
    assert list(path.parent.glob("*.journal")) == [path]


def test_the_fingerprint_sees_the_last_bit_but_not_the_file(tmp_path):
    near, one = 1 + 2**-52, [[Change("a", "set", 1.0)]]
    studies = [
        (inputs(), one, {}),
        (inputs(near), one, {}),
        (inputs(), [[Change("a", "set", near)]], {}),
        (inputs(), [[Change("a", "add", 1.0)]], {}),
        (inputs(2).changed("a=1"), one, {}),
        (inputs(3).changed("a=1"), one, {}),
        (inputs(), one * 2, {}),
        (inputs(), one, {"exact": True}),
    ]
    assert len({fingerprint(*study) for study in studies}) == len(studies)
    assert fingerprint(replace(inputs(), path=tmp_path, sha256="0"), one, {}) == fingerprint(*studies[0])


def test_a_file_of_the_user_is_left_alone(sweep, path):
    path.write_text("Dear diary")
    with pytest.raises(InputError, match="not the journal of a sweep"):
        sweep()
    assert path.read_text() == "Dear diary"


def test_the_journal_of_a_running_sweep_is_left_alone(sweep, path):
    running = Journal(path, "f" * 64)
    with pytest.raises(InputError, match="still running"):
        sweep()
    running.close()
    assert not path.exists()


def test_a_folder_that_cannot_be_written_is_refused_before_the_first_run(tmp_path, log):
    with pytest.raises(InputError, match="Choose another folder"):
        run_all(inputs(), runs(2), {"log": log}, journal=tmp_path / "missing" / "a.journal")
    assert not log.exists()


def test_a_full_disk_keeps_what_was_written(sweep, log, monkeypatch, capsys):
    write = Journal._write

    def nearly_full(journal, content):
        write(journal, content if journal.added < 3 else content[:20])
        if journal.added == 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="disk is full"):
        patch.setattr(Journal, "_write", nearly_full)
        sweep()
    assert "3 of 6 runs are kept" in capsys.readouterr().err
    assert answers(sweep()) == list(range(6)) and ran(log) == [0, 1, 2, 3, 3, 4, 5]
