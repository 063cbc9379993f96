"""Fast ways for compiled code to select people from columns."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.misc import CPointer
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from spehs.numerics.jit import inline, inner, njit_no_refcount

_BLOCK = 64
_FEW = 160  # so few numbers are sorted sooner by counting than by comparisons that branch


def padded(count: int) -> int:
    """The length to give a column of `count` people, since a `scan` reads whole blocks."""
    return -(-count // _BLOCK) * _BLOCK


@intrinsic(prefer_literal=True)
def _on_stack(typing: Any, count: Any, kind: Any) -> Any:
    """A pointer to room for a constant number of values, which lasts until the caller returns."""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = context.get_data_type(kind.dtype)
        with builder.goto_entry_block():
            return builder.alloca(value, count.literal_value)

    return CPointer(kind.dtype)(count, kind), code


@intrinsic
def _as_bits(typing: Any, flags: Any) -> Any:
    """A block of bytes as one integer, with a bit set for each that is negative."""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        block = ir.VectorType(cgutils.int8_t, _BLOCK)
        values = builder.load(builder.bitcast(arguments[0], block.as_pointer()), align=1)
        return builder.bitcast(builder.icmp_signed("<", values, block(None)), ir.IntType(_BLOCK))

    return types.int64(flags), code


def scan(test: Callable[..., Any]) -> Callable[..., int]:
    """Turns `test(index, *arguments)` into `select(first, last, selected, *arguments)`.

    `select` puts in `selected` the indices in `range(first, last)` that pass, and counts them.
    The processor's vector instructions apply a test without branches to many people at once.
    """
    test = inline(test)

    def passed(start: int, *arguments: Any) -> int:
        flags = _on_stack(_BLOCK, np.int8)
        for bit in range(_BLOCK):
            flags[bit] = -np.int8(test(start + bit, *arguments))
        return _as_bits(flags)

    return _selecting(inline(passed))


def wide_scan(test: Callable[..., Any]) -> Callable[..., int]:
    """A `scan` that is quicker if the test reads a 64-bit column, such as the keys."""
    test = inline(test)

    def passed(start: int, *arguments: Any) -> int:
        bits: Any = 0
        for bit in range(_BLOCK):
            bits |= np.int64(test(start + bit, *arguments)) << bit
        return bits

    return _selecting(inline(passed))


def _selecting(passed_in_block: Callable[..., int]) -> Callable[..., int]:
    def select(first: int, last: int, selected: np.ndarray, *arguments: Any) -> int:
        found = 0
        for start in range(first & -_BLOCK, last if first < last else 0, _BLOCK):
            passed = passed_in_block(start, *arguments) & -1 << max(first - start, 0)
            passed &= -1 if last - start >= _BLOCK else ~(-1 << last - start)
            while passed:
                selected[found] = start + trailing_zeros(passed)
                found += 1
                passed &= passed - 1
        return found

    return inline(select)


def filter_in_place(test: Callable[..., Any]) -> Callable[..., int]:
    """Turns `test(index, *arguments)` into `select(indices, *arguments)`.

    `select` moves the indices that pass the test to the front, and counts them.
    """
    test = inline(test)

    def select(indices: np.ndarray, *arguments: Any) -> int:
        kept = 0
        for index in indices:
            indices[kept] = index
            kept += test(np.int64(index), *arguments)
        return kept

    return inline(select)


@inline
def at_most(ascending: np.ndarray, count: int, value: float) -> int:
    """Count the numbers, among the first `count`, that are no greater than `value`."""
    low = 0
    while count > 1:
        half = count >> 1
        low += half * (ascending[low + half] <= value)
        count -= half
    return low + (count > 0 and ascending[low] <= value)


@inner
def _quicksort(numbers: np.ndarray) -> None:
    numbers.sort()


@njit_no_refcount
def sort(numbers: np.ndarray) -> None:
    """Sort distinct integers in place."""
    if len(numbers) > _FEW:
        _quicksort(numbers)
        return
    given = _on_stack(_FEW, np.int64)
    for i in range(len(numbers)):
        given[i] = numbers[i]
    for i in range(len(numbers)):
        rank = 0
        for j in range(len(numbers)):
            rank += given[j] < given[i]
        numbers[rank] = given[i]


@inner
def nth_lowest(numbers: np.ndarray, rank: int) -> int:
    """The number of a given rank, from 1. It is found in one pass, quickly if the rank is low."""
    lowest = np.full(rank, np.iinfo(np.int64).max)  # a heap, with the highest on top
    for number in numbers:
        if number < lowest[0]:
            at, child = 0, 1
            while child < rank:
                child += child + 1 < rank and lowest[child + 1] > lowest[child]
                if lowest[child] <= number:
                    break
                lowest[at], at, child = lowest[child], child, 2 * child + 1
            lowest[at] = number
    return lowest[0]
