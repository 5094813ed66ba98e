"""A kernel sees the fields of a packed tuple as Python does."""

import gc
import math
import weakref
from typing import NamedTuple

import numpy as np
import pytest
from jit_support import empty_cache  # noqa: F401
from numba.core.errors import TypingError

from netsim.core.jit import compilable, compiled, frozen, indirect, kernel
from netsim.core.jit.packing import count_words, packed


class Numbers(NamedTuple):
    count: int
    rate: float
    flag: bool


class Pair(NamedTuple):
    left: object
    right: object


@compilable
class Table(NamedTuple):
    cells: object

    def first(self) -> float:
        return self.cells[0]


@kernel
def read_numbers(numbers):
    return numbers.count, numbers.rate, numbers.flag


@kernel
def copy_matrix(pair):
    for row in range(pair.left.shape[0]):
        for column in range(pair.left.shape[1]):
            pair.right[row, column] = pair.left[row, column]


@pytest.mark.parametrize(
    "fields",
    [
        (0, 0.0, False),
        (-(2**63), -0.0, True),
        (2**63 - 1, 5e-324, True),
        (np.uint32(2**32 - 1), np.float64(-math.inf), np.True_),
        (np.int8(-3), math.nan, np.False_),
    ],
)
def test_numbers_keep_their_value_and_type(fields):
    count, rate, flag = fields
    assert repr(read_numbers(Numbers(*fields))) == repr((int(count), float(rate), bool(flag)))


@pytest.mark.parametrize("field", ["1", None, [1], 1j, np.float32(0.5), 2**63])
def test_a_field_that_no_word_can_hold_is_refused(field):
    with pytest.raises((AttributeError, OverflowError)):
        packed(Pair(field, 0))


def test_fields_are_found_inside_and_after_nested_tuples():
    @kernel
    def read(outer):
        inner = outer.left.right
        return outer.left.left[1, 0, 2], inner.left.count, inner.left.rate, inner.right[1], outer.right

    cube = np.arange(24).reshape(2, 3, 4)
    outer = Pair(Pair(cube, Pair(Numbers(7, 0.25, True), np.array([1.5, 2.5]))), 9)
    assert read(outer) == read.func(outer) == (14, 7, 0.25, 2.5, 9)
    assert count_words(packed(outer).kind) == 7 + 3 + 3 + 1


def test_arrays_of_each_width_are_read_and_written_in_place():
    class Arrays(NamedTuple):
        flags: object
        small: object
        indices: object
        floats: object
        records: object

    @kernel
    def change(arrays, at):
        arrays.flags[at] = not arrays.flags[at]
        arrays.small[at] -= 3
        arrays.indices[at] += arrays.records[at]["mode"]
        arrays.floats[at] = arrays.records[at]["time"] / arrays.floats.size
        arrays.records[at]["mode"] = arrays.records.itemsize

    def build():
        records = np.array([(1, 0.5), (2, 1.5), (3, 2.5)], [("mode", "u1"), ("time", "f8")])
        return Arrays(np.zeros(3, bool), np.ones(3, np.int16), np.full(3, 2**31, np.uint32), np.zeros(3), records)

    actual, expected = build(), build()
    change(actual, 1)
    change.func(expected, 1)
    assert [each.tolist() for each in actual] == [each.tolist() for each in expected]


MATRIX = np.arange(30.0).reshape(5, 6)
VIEWS = {
    "contiguous": MATRIX,
    "transposed": MATRIX.T,
    "strided": MATRIX[1::2, ::3],
    "reversed": MATRIX[::-1, ::-2],
    "empty": MATRIX[:0],
    "read-only": frozen(MATRIX.copy()),
    "broadcast": np.broadcast_to(MATRIX[0], (4, 6)),
    "field of records": np.array([[(1, 2.0), (3, 4.0)]], "i8,f8")["f1"],
}


@pytest.mark.parametrize("view", VIEWS.values(), ids=VIEWS)
def test_any_layout_is_read_as_numpy_reads_it(view):
    copy = np.full(view.shape, -1.0)
    copy_matrix(Pair(view, copy))
    assert copy.tolist() == view.tolist()


def test_a_write_to_a_strided_array_touches_nothing_between():
    actual, expected = np.zeros((10, 18)), np.zeros((10, 18))
    copy_matrix(Pair(MATRIX, actual[::2, ::3]))
    expected[::2, ::3] = MATRIX
    assert actual.tolist() == expected.tolist()


def test_a_write_to_a_frozen_array_does_not_compile():
    with pytest.raises(TypingError, match="readonly"):
        copy_matrix(Pair(MATRIX, frozen(MATRIX.copy())))


@pytest.mark.parametrize(
    "hold",
    [
        lambda table: packed(Pair(0, table)),
        lambda table: packed(Pair(0, indirect(table, Table.first))),
        lambda table: compiled(table.first),
    ],
    ids=["nested", "indirect", "compiled"],
)
def test_an_array_lives_exactly_as_long_as_what_points_to_it(hold):
    hold(Table(np.ones(3)))  # compiling leaves frames behind, which refer to their arguments
    table = Table(np.ones(3))
    array, holder = weakref.ref(table.cells), hold(table)
    del table
    gc.collect(1)
    assert array() is not None
    del holder
    assert array() is None


def test_packed_words_are_not_reused_while_a_compiled_method_needs_them():
    methods = [compiled(Table(np.array([float(number)])).first) for number in range(100)]
    assert [method() for method in methods] == list(range(100))
