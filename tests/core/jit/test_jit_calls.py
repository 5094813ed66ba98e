"""Compiled functions and methods give what Python gives, whether they are called directly or by address."""

import math
from typing import NamedTuple, Protocol

import numba
import numpy as np
import pytest
from jit_support import empty_cache  # noqa: F401
from numba.core import event
from numba.core.errors import TypingError

from netsim.core.jit import compilable, compiled, indirect, inlined, kernel


@inlined
def squared(value: float) -> float:
    return value * value


@kernel
def root(value: float) -> float:
    return math.sqrt(value)


@compilable
class Moments(NamedTuple):
    sums: object

    def add(self, value: float) -> None:
        self.sums[0] += 1
        self.sums[1] += value
        self.sums[2] += squared(value)

    def mean(self) -> float:
        return self.sums[1] / self.sums[0]

    def summary(self) -> tuple[int, float, float]:
        return int(self.sums[0]), self.mean(), root(self.sums[2] / self.sums[0] - squared(self.mean()))


@compilable
class Filter(NamedTuple):
    threshold: float
    moments: Moments

    def offer(self, value: float) -> bool:
        if value > self.threshold:
            self.moments.add(value)
        return value > self.threshold


def test_a_method_gives_the_same_digits_in_python_compiled_and_in_a_kernel():
    @kernel
    def offer_all(sink, values):
        for value in values:
            sink.offer(value)
        return sink.moments.summary()

    values = np.random.default_rng(1).random(200)
    plain, bound, inside = (Filter(0.3, Moments(np.zeros(3))) for _ in range(3))
    assert list(map(compiled(bound.offer), values)) == list(map(plain.offer, values))
    assert plain.moments.summary() == compiled(bound.moments.summary)() == offer_all(inside, values)
    kept = values[values > 0.3]
    assert plain.moments.summary() == pytest.approx((len(kept), kept.mean(), kept.std()))


def test_the_methods_of_an_unmarked_tuple_do_not_compile():
    class Unmarked(NamedTuple):
        value: int

        def get(self) -> int:
            return self.value

    with pytest.raises(TypingError, match="Unknown attribute 'get'"):
        kernel(lambda unmarked: unmarked.get())(Unmarked(1))


def test_arguments_are_converted_to_their_annotations():
    @inlined
    def negated(value: int) -> int:
        return -value

    @inlined
    def as_number(flag: bool) -> int:
        return int(flag)

    @kernel
    def convert(unsigned, large):
        return negated(unsigned[0]), squared(large), as_number(large)

    assert repr(convert(np.array([5], np.uint32), 2**40)) == repr((-5, 2.0**80, 1))
    assert repr(compiled(squared)(2**40)) == repr(2.0**80)
    assert compiled(negated)(np.uint32(5)) == -5


def test_a_result_for_python_is_converted_to_its_annotation():
    @inlined
    def twice(value: int) -> tuple[float, int]:
        return value, value

    assert repr(compiled(twice)(3)) == "(3.0, 3)"


def test_division_by_zero_follows_numpy():
    assert math.isnan(compiled(Moments(np.zeros(3)).mean)())
    assert compiled(Moments(np.array([0.0, 1.0, 1.0])).mean)() == math.inf


def test_a_constant_index_counts_from_the_end():
    @kernel
    def from_the_end(vector, matrix, row):
        vector[-2] = -1
        matrix[row, -2] = -2
        return vector[-1], vector[-2], matrix[row, -1], matrix[-1, row], matrix[-1, -2], matrix[row, row]

    actual, expected = ((np.arange(5), np.arange(12).reshape(3, 4)) for _ in range(2))
    assert from_the_end(*actual, 1) == from_the_end.func(*expected, 1)
    assert [each.tolist() for each in actual] == [each.tolist() for each in expected]


def test_the_bounds_of_a_slice_count_from_the_end():
    values = np.arange(10)
    assert kernel(lambda values, start: values[start:-1][0])(values, -3) == 7


def test_a_variable_index_does_not_count_from_the_end():
    """The views start inside their buffers, so that the element before them can be read."""
    read = kernel(lambda vector, matrix, index: (vector[index], matrix[index, index]))
    vector, matrix = np.arange(10), np.arange(25).reshape(5, 5)
    try:
        assert read(vector[5:], matrix[2:, 2:], -1) == (vector[4], matrix[1, 1])
    except IndexError:
        assert numba.config.BOUNDSCHECK


@pytest.mark.parametrize(
    "allocate",
    [lambda values: np.empty(3)[0], lambda values: (values + 1)[0], lambda values: len([values[0]])],
    ids=["array", "array expression", "list"],
)
def test_a_kernel_that_allocates_does_not_compile(allocate):
    with pytest.raises(Exception, match=r"NRT|Only accept returning of array passed"):
        kernel(allocate)(np.zeros(3))


class Account(Protocol):
    def add(self, amount: int) -> None: ...

    def state(self) -> tuple[int, float, bool]: ...


@compilable
class Total(NamedTuple):
    total: object

    def add(self, amount: int) -> None:
        self.total[0] += amount

    def state(self) -> tuple[int, float, bool]:
        return self.total[0], 0.5, True


@compilable
class Largest(NamedTuple):
    weight: float
    largest: object

    def add(self, amount: int) -> None:
        if amount < 0:
            raise ValueError("negative amount")
        self.largest[0] = max(self.largest[0], amount)

    def state(self) -> tuple[int, float, bool]:
        return self.largest[0], self.weight, False


class Client(NamedTuple):
    account: Account
    bonus: int


def client_of(account):
    return Client(indirect(account, Account.add, Account.state), 100)


@kernel
def pay(client, amounts):
    for amount in amounts:
        client.account.add(amount + client.bonus)
    return client.account.state()


def test_one_compiled_caller_serves_every_indirect_target():
    amounts = np.array([3, 9, 4])
    assert pay(client_of(Total(np.zeros(1, np.int64))), amounts) == (316, 0.5, True)
    with event.install_recorder("numba:compile") as recorder:
        assert pay(client_of(Largest(2.5, np.zeros(1, np.int32))), amounts) == (109, 2.5, False)
    functions = {each.data["dispatcher"].py_func for _, each in recorder.buffer}
    assert {each for each in functions if each.__module__ == __name__} == {Largest.add, Largest.state}


def test_an_indirect_call_of_nothing_gives_zeros():
    assert repr(pay(client_of(None), np.array([3]))) == "(0, 0.0, False)"


def test_an_exception_passes_through_an_indirect_call_and_ends_the_caller():
    account = Largest(2.5, np.zeros(1, np.int64))
    with pytest.raises(ValueError, match="negative amount"):
        pay(client_of(account), np.array([3, -200, 9]))
    assert account.largest[0] == 103


def test_a_target_must_declare_the_types_of_its_protocol():
    @compilable
    class Mistyped(NamedTuple):
        def add(self, amount: float) -> None:
            pass

    with pytest.raises(AssertionError, match=r"Mistyped\.add"):
        pay(client_of(Mistyped()), np.array([3]))


def test_only_the_listed_methods_of_an_indirect_target_compile():
    with pytest.raises(TypingError, match="Unknown attribute 'state'"):
        pay(Client(indirect(None, Account.add), 0), np.array([3]))
