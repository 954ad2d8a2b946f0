"""Whether the cases of a model hold all of its equations."""

from contextlib import ExitStack

import pytest

from multisector import InputError, SolveError
from tests.equations.cases import built
from tests.equations.declarations import KINDS, in_source, watching
from tests.equations.faults import made_wrong, removals, restore_later


def gaps(folder, cases):
    """A line for each equation of the code in a folder that no case holds. A failing case raises."""
    lines, named = [], set()
    with watching(folder) as declared:
        for case in cases:
            try:
                lines += _unnoticed(case, named)
            except Exception as error:
                error.add_note(f"In the case {case.name}, for {' '.join(case.equations)}")
                raise
            finally:
                built.cache_clear()
    never_built = in_source(folder) - {place for place, _ in declared}
    lines += sorted(f"{place}: no case names {name}" for place, name in declared - named)
    return lines + sorted(f"{place}: no case builds this equation" for place in never_built)


def _unnoticed(case, named):
    """The case runs unspoilt last, which also shows that every fault was undone."""
    lines = []
    for name in case.equations:
        noticed, equation = _fails(case, name, made_wrong)
        named.add(getattr(equation, "declared", None))
        passed = [] if noticed else [made_wrong]
        passed += [fault for fault in removals(equation) if not _fails(case, name, fault)[0]]
        lines += [f"{case.name} still passes with {name} {f.__name__.replace('_', ' ')}" for f in passed]
    case.check(lambda model: model)
    return lines


def _fails(case, name, fault):
    """Whether it does, and the equation. One that is wrong must give other figures, and not just an error."""
    found, failures = (
        [],
        (AssertionError,) if fault is made_wrong else (AssertionError, SolveError, InputError),
    )

    def with_fault(model):
        for equation in (c for c in model.component_objects(KINDS) if c.local_name == name):
            found.append(equation)
            restore_later(undo, equation)
            fault(equation)
        return model

    with ExitStack() as undo:
        try:
            case.check(with_fault)
            failed = False
        except failures:
            failed = True
    if len(found) != 1:
        pytest.fail(
            f"{case.name} passes {len(found)} equations called {name} through with_fault, and not one."
        )
    return failed, found[0]
