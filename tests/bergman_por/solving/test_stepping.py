"""The equation form, when it is not solved at once."""

import pyomo.core as pyo
import pytest

import bergman_por
from bergman_por.solving import stepping
from bergman_por.solving.solve import equilibrate
from multisector import SolveError
from multisector.solvers.nlp import NonlinearProgramme
from tests.bergman_por.economies import economy


def test_steps_reach_the_pencils_answer_after_a_failed_solve(monkeypatch):
    solve = NonlinearProgramme.solve

    def fail_once(_):
        monkeypatch.setattr(NonlinearProgramme, "solve", solve)
        raise SolveError("failed", "Too many iterations.")

    monkeypatch.setattr(NonlinearProgramme, "solve", fail_once)
    m = bergman_por.build(bergman_por.load(bergman_por.example("tiny"), "Tariff"), form="equations")
    assert equilibrate(m).solves > 2
    assert m.Z["Economy"].value == pytest.approx(100 / 7)


@pytest.mark.parametrize(
    ("change", "cause", "innocent"),
    [
        ("K_total*=12", "change in K_total. The net return is negative", "target D"),
        ("G*=2.5", "change in G. Households are near their minimum", "net return"),
    ],
)
def test_a_failure_names_what_gives_way_and_leaves_the_model_alone(monkeypatch, change, cause, innocent):
    monkeypatch.setattr(stepping, "_FAILURES", 2)
    m = bergman_por.build(economy(2).changed(change), form="equations")

    def state():
        return [pyo.value(x) for x in (*m.component_data_objects(pyo.Var), m.K_total, *m.G.values())]

    before = state()
    with pytest.raises(SolveError, match=cause) as caught:
        equilibrate(m)
    assert innocent not in caught.value.diagnosis
    assert state() == before
