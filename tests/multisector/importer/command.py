"""Run `python -m multisector table FILE --json` in this process."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout

from multisector.__main__ import main


def table(path, *words):
    """The exit status, the JSON object, and the message of a refusal."""
    printed, errors = io.StringIO(), io.StringIO()
    with redirect_stdout(printed), redirect_stderr(errors):
        status = main(["table", str(path), *words, "--json"])
    body = json.loads(printed.getvalue() or "{}")
    return status, body, " ".join((body.get("diagnosis") or errors.getvalue()).split())


def multipliers(body):
    sectors = body["tables"]["sectors"]
    return [row[sectors["columns"].index("output_multiplier")] for row in sectors["data"]]
