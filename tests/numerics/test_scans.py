"""The compiled searches, against numpy's."""

import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from spehs.numerics.scans import (
    at_most,
    filter_in_place,
    nth_lowest,
    padded,
    scan,
    sort,
    wide_scan,
)

numbers = st.lists(st.integers(-5, 5), max_size=200).map(lambda values: np.array(values, np.int64))


def is_above(place, values, bound):
    return values[place] > bound


scanned, wide, sieved = scan(is_above), wide_scan(is_above), filter_in_place(is_above)


@numba.njit
def searched(values, count, first, last, bound):
    room, places = np.empty(len(values), np.int32), np.arange(first, last).astype(np.int32)
    return (
        room[: scanned(first, last, room, values, bound)].copy(),
        room[: wide(first, last, room, values, bound)],
        places[: sieved(places, values, bound)],
        at_most(np.sort(values[:count]), count, bound),
    )


@numba.njit
def ranked(values, rank):
    return nth_lowest(values, rank)


@given(st.integers(0, 200), st.integers(-6, 6), st.data())
def test_scans_sieves_and_searches_find_what_numpy_finds(count, bound, data):
    values = np.random.default_rng(count).integers(-5, 6, padded(count))
    first, last = sorted(data.draw(st.tuples(*[st.integers(0, count)] * 2)))
    expected = (first + np.flatnonzero(values[first:last] > bound)).tolist()
    by_scan, by_wide_scan, by_sieve, below = searched(values, count, first, last, bound)
    assert by_scan.tolist() == by_wide_scan.tolist() == by_sieve.tolist() == expected
    assert below == np.count_nonzero(values[:count] <= bound)


@given(numbers.filter(len), st.data())
def test_the_nth_lowest_is_the_nth_in_order(values, data):
    rank = data.draw(st.integers(1, len(values)))
    assert ranked(values, rank) == np.sort(values)[rank - 1]


@numba.njit
def in_order(values):
    sort(values)
    return values


@given(st.integers(0, 400))
def test_sorting_gives_numpys_order_for_few_numbers_and_for_many(count):
    values = np.random.default_rng(count).choice(2**62, count, replace=False) - 2**61
    assert in_order(values.copy()).tolist() == sorted(values)
