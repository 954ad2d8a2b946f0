"""GRAS against a published example, plain RAS, and matrices whose answer is known by construction."""

import numpy as np
import pandas as pd
import pytest

from multisector import InputError, gras


def planted(seed):
    """A sparse signed matrix and a scaling of it, which is the one answer for its own totals."""
    rng = np.random.default_rng(seed)
    shape = rng.integers(2, 12, 2)
    start = rng.lognormal(0, 2, shape) * rng.choice([1, 0, -1], shape, p=[0.4, 0.45, 0.15])
    start[0] = -np.abs(start[0])
    factor = np.outer(rng.lognormal(0, 0.5, shape[0]), rng.lognormal(0, 0.5, shape[1]))
    return start, start * factor ** np.sign(start)


def test_the_example_with_a_negative_column():
    """Junius and Oosterhaven's matrix with a column that has no positive cell.

    The figures are those that the tests of an independent R implementation (doGRAS) publish.
    """
    found = gras([[7, 3, 5, -3], [2, 9, 8, 0], [-2, 0, 2, 0]], [15, 26, -1], [9, 16, 17, -2])
    published = [[8.42434, 3.37524, 5.20042, -2], [3.00100, 12.62476, 10.37424, 0], [-2.42534, 0, 1.42534, 0]]
    np.testing.assert_allclose(found, published, atol=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_it_meets_its_totals_and_keeps_signs_and_zeros(seed):
    start, answer = planted(seed)
    found = gras(start, answer.sum(axis=1), answer.sum(axis=0)).to_numpy()
    for axis in (0, 1):
        assert (abs((found - answer).sum(axis)) <= 1e-10 * abs(answer).sum(axis)).all()
    assert (np.sign(found) == np.sign(start)).all()
    np.testing.assert_allclose(found, answer, rtol=1e-6)


def test_a_row_with_only_negative_entries():
    # By pencil: r = (2, 1/2) and s = (1, 2); negative cells are divided.
    found = gras([[1, 2], [-3, -4]], [10, -10], [-4, 4])
    np.testing.assert_allclose(found, [[2, 8], [-6, -4]], rtol=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_it_equals_ras_on_a_positive_matrix(seed):
    ras, other = np.random.default_rng(seed).uniform(0.1, 9, (2, 5, 7))
    rows, columns = other.sum(axis=1), other.sum(axis=0)
    found = gras(ras, rows, columns)
    for _ in range(200):
        ras = ras * (rows / ras.sum(axis=1))[:, None]
        ras = ras * columns / ras.sum(axis=0)
    np.testing.assert_allclose(found, ras, rtol=1e-9)


def test_a_nearly_decomposable_matrix_is_not_given_up():
    start = np.array([[1, 1e-5], [1e-5, 1]])
    answer = start * np.outer([1, 3], [2, 1])
    np.testing.assert_allclose(gras(start, answer.sum(axis=1), answer.sum(axis=0)), answer, rtol=1e-5)


def test_totals_are_joined_by_label_and_nan_is_free():
    start = pd.DataFrame([[1, 3], [2, 2]], ["a", "b"], ["x", "y"])
    found = gras(start, {"b": np.nan, "a": 8}, pd.Series(np.nan, ["y", "x"]))
    assert found.to_dict("index") == {"a": {"x": 2, "y": 6}, "b": {"x": 2, "y": 2}}


@pytest.mark.parametrize(
    ("cells", "rows", "columns", "message"),
    [
        (
            [[1, 1], [1, 1]],
            [2, 2],
            [2, 3],
            "cannot be met: the row totals add up to 4 and the column totals to 5",
        ),
        ([[0, 0], [1, 1]], [1, 2], [1, 2], 'cannot be met: row "a" has only zeros'),
        ([[1, 1], [1, -1]], [-1, 2], [2, -1], 'cannot be met: row "a" has no negative cell'),
        ([[1, -1], [1, -1]], [1, 2], [2, 1], 'cannot be met: column "y" has no positive cell'),
        ([[1, 0], [0, 1]], [1, 2], [2, 1], 'cannot be met: the zeros .* row "a", row "b"'),
        ([[1, 0], [1, 1]], [3, 1], [2, 2], 'cannot be met: the zeros .* row "a"'),
        ([[1, 0], [1, 1]], [2, 2], [2, 2], 'cannot be met: the zeros .* row "b", column "x"'),
        ([[1, None], [1, 1]], [1, 2], [2, 1], r"no number in \(a, y\)"),
        ([[1, 1], [1, 1]], [4], [2, 2], "give 2 finite numbers as the row totals"),
        ([[1, 1], [1, 1]], {"a": 2}, [2, 2], 'row "b" has no total'),
    ],
)
def test_it_says_why_the_totals_cannot_be_met(cells, rows, columns, message):
    with pytest.raises(InputError, match=message):
        gras(pd.DataFrame(cells, ["a", "b"], ["x", "y"]), rows, columns)
