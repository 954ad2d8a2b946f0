"""From a workbook to results."""

from multisector.api import Workbooks

EXAMPLES = {"toy_tiny": "Small enough to check with a pencil"}

_WORKBOOKS = Workbooks("toy", EXAMPLES)
example, load = _WORKBOOKS.example, _WORKBOOKS.load


def run(path, scenario=None, *, changes=()):
    from toy import build, solve

    return solve(build(load(path, scenario, changes=changes)))
