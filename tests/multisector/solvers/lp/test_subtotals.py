"""A matrix with subtotals is the same programme, against SciPy on the dense matrix."""

import numpy as np
import pytest
from scipy.optimize import linprog

from multisector.solvers.expressions.matrix import Matrix
from multisector.solvers.lp.highs import Highs
from multisector.solvers.lp.subtotals import with_subtotals


def dense(rows=60, shared=150, own=30):
    """Every row holds the first `shared` variables in the same proportions."""
    random = np.random.default_rng(0)
    alike = np.outer(random.uniform(0.5, 2, rows), random.uniform(0.5, 2, shared))
    return np.hstack([alike, random.uniform(0.5, 2, (rows, own))])


def matrix_of(a):
    """A x <= 50 and 0 <= x <= 1."""
    (m, n), (row, column) = a.shape, a.nonzero()
    lower, upper = np.r_[np.full(m, -np.inf), np.zeros(n)], np.r_[np.full(m, 50.0), np.ones(n)]
    return Matrix(m, n, row, column, a[row, column], lower, upper)


def assert_optimum(highs, a):
    cost = -np.random.default_rng(1).uniform(1, 2, a.shape[1])
    vertex, expected = highs.minimise(cost), linprog(cost, a, np.full(len(a), 50), bounds=(0, 1))
    assert vertex.levels[len(a) :] == pytest.approx(expected.x, abs=1e-8)
    assert vertex.duals[: len(a)] == pytest.approx(expected.ineqlin.marginals, abs=1e-8)
    return expected.x


def test_a_shared_sum_is_written_once():
    sparser = with_subtotals(matrix_of(dense()))
    assert (sparser.rows, sparser.columns, len(sparser.value)) == (61, 181, 60 * 31 + 151)
    assert_optimum(Highs(matrix_of(dense())), dense())


def test_a_row_that_is_only_nearly_in_proportion_is_left_whole():
    a = dense()
    a[7, 20] *= 1 + 1e-10
    sparser = with_subtotals(matrix_of(a))
    assert sparser.entries(7)[1].tolist() == a[7].tolist()
    assert len(sparser.entries(8)[1]) == 31


def test_a_matrix_with_nothing_shared_stays_as_it_is():
    matrix = matrix_of(dense(shared=0))
    assert with_subtotals(matrix) is matrix


@pytest.mark.parametrize("order", [1, -1])
def test_a_basis_serves_a_matrix_with_other_subtotals(order):
    first, second = [dense(), dense() * np.random.default_rng(2).uniform(1, 1.0001, dense().shape)][::order]
    x = assert_optimum(highs := Highs(matrix_of(first)), first)
    other = Highs(matrix_of(second))
    other.start_near(highs.basis(), x)
    assert_optimum(other, second)
    info = other._highs.getInfo()
    assert info.simplex_iteration_count + info.ipm_iteration_count == 0
