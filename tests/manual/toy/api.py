"""From a workbook to results."""

from multisector.examples import find_example

EXAMPLES = {"toy_tiny": "Small enough to check with a pencil"}


def example(name=None):
    return find_example("toy", EXAMPLES, name)


def load(path, scenario=None, changes=()):
    from toy.inputs import SCHEMA

    from multisector.workbook import reader

    return reader.load(SCHEMA, path, scenario, changes)


def run(path, scenario=None, changes=()):
    from toy import build, solve

    return solve(build(load(path, scenario, changes)))
