"""The efficient vertices of polygons that can be drawn by hand."""

import numpy as np
import pyomo.core as pyo
import pytest

from multisector.solvers.lp import LinearProgramme
from multisector.solvers.lp.tradeoff import efficient_vertices


def vertices_of_hull(points, units=(1, 1)):
    """The vertices found when both coordinates of a mixture of `points` are maximised."""
    m = pyo.ConcreteModel()
    m.share = pyo.Var(range(len(points)), bounds=(0, None))
    m.whole = pyo.Constraint(expr=sum(m.share.values()) == 1)
    programme = LinearProgramme(m)
    aims = [
        programme.aim(sum(units[n] * p[n] * m.share[k] for k, p in enumerate(points)), maximise=True)
        for n in (0, 1)
    ]
    return np.array([[aim.at(v.x) for aim in aims] for v in efficient_vertices(programme, *aims)]) / units


@pytest.mark.parametrize("units", [(1, 1), (1e9, 1e-6)])
@pytest.mark.parametrize("seed", range(6))
def test_only_efficient_corners_are_returned(seed, units):
    corners = [(10, 1), (9, 5), (5, 9), (1, 10)]
    on_an_edge, dominated = [(8, 6), (7, 7), (6, 8), (9.5, 3)], [(10, 0), (0, 10), (4, 4)]
    points = np.random.default_rng(seed).permutation(corners + on_an_edge + dominated).tolist()
    assert vertices_of_hull(points, units) == pytest.approx(np.array(corners))


def test_every_corner_of_a_fine_polygon_is_found():
    angles = np.linspace(0, np.pi / 2, 150)
    corners = np.column_stack([np.cos(angles), np.sin(angles)]).round(12)
    assert vertices_of_hull(corners.tolist()) == pytest.approx(corners)


def test_aims_without_conflict_give_one_point():
    assert vertices_of_hull([(3, 1), (1, 2), (3, 2)]) == pytest.approx(np.array([(3, 2)]))
