"""Without its test for negative indices, compiled code must still index as numpy does."""

import numba
import numpy as np
import pytest

from spehs.numerics.unsigned_indices import Compiler


def mixed(table, row, column):
    table[row, column] += table[row][0]
    return table[-1, -1] + table[row, column - 3 :].sum() + (10, 20, 30)[column]


def at(values, index):
    return values[index]


def test_constants_slices_and_tuples_are_indexed_as_usual():
    ours, numpys = np.arange(12).reshape(4, 3), np.arange(12).reshape(4, 3)
    compiled = numba.njit(pipeline_class=Compiler)(mixed)
    for row, column in np.ndindex(4, 3):
        assert compiled(ours, np.int8(row), column) == mixed(numpys, row, column)
    assert (ours == numpys).all()


def test_a_computed_negative_index_is_caught_when_bounds_are_checked():
    checked = numba.njit(pipeline_class=Compiler, boundscheck=True)(at)
    assert checked(np.arange(3), 2) == 2
    with pytest.raises(IndexError):
        checked(np.arange(3), -1)
