"""A lack of memory or of room gets one message, whichever library meets it."""

import errno
import json
import subprocess
import sys
from argparse import ArgumentParser

import pytest

import teb4
from multisector import InputError, SolveError
from multisector.cli.main import run_parser


def outcome(capsys, error, cause=None):
    def action(_):
        raise error from cause

    parser = ArgumentParser()
    parser.add_argument("--json", action="store_true")
    status = run_parser("teb4", parser, action, ["--json"])
    out, err = capsys.readouterr()
    assert err == f"Error: {json.loads(out)['diagnosis']}\n"
    return status, err


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (MemoryError(), None),
        (RuntimeError("std::bad_alloc"), None),
        (ImportError("algos.so: failed to map segment from shared object"), None),
        (OSError(errno.ENOMEM, "no"), None),
        (
            SolveError("failed", "POUNCE stopped without an answer (memory allocation of 8 bytes failed)."),
            None,
        ),
        (InputError("the file is damaged"), MemoryError()),
    ],
)
def test_out_of_memory(capsys, error, cause):
    status, text = outcome(capsys, error, cause)
    assert status == 3 and "ran out of memory" in text


@pytest.mark.parametrize(("code", "remedy"), [(errno.ENOSPC, "Make room"), (errno.EFBIG, "Raise the limit")])
def test_no_room_for_a_temporary_file(capsys, code, remedy):
    status, text = outcome(capsys, OSError(code, "no"))
    assert status == 2 and "a temporary file in" in text and remedy in text


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit")
@pytest.mark.parametrize(
    ("limit", "status", "words"),
    [
        ("-v 100000", 3, "ran out of memory"),
        ("-f 2", 2, "out.xlsx: it cannot be written, because it would be larger"),
    ],
)
def test_under_a_real_limit(tmp_path, limit, status, words):
    command = [
        sys.executable,
        "-B",
        "-m",
        "teb4",
        "run",
        teb4.example("tiny"),
        "--json",
        "-o",
        tmp_path / "out.xlsx",
    ]
    done = subprocess.run(
        ["sh", "-c", f'ulimit {limit}; exec "$@"', "sh", *command], capture_output=True, text=True
    )
    assert done.returncode == status
    assert words in json.loads(done.stdout)["diagnosis"] and done.stderr.count("Error") == 1
