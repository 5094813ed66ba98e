"""The intrinsics agree with Python and SciPy."""

import ctypes
import math
import random

import numpy as np
import pytest
from jit_support import empty_cache  # noqa: F401
from scipy import special

from netsim.core.jit import count_bits, highest_bit, intrinsic, kernel, select

ndtri_exp, gammaincinv, gammainccinv, call_back = map(
    intrinsic, ["ndtri_exp", "gammaincinv", "gammainccinv", "call_back"]
)


def test_bits_are_counted_and_found_as_in_python():
    both = kernel(lambda word: (count_bits(word), highest_bit(word)))
    generator = random.Random(1)
    drawn = [generator.getrandbits(width) - 2 ** (width - 1) for width in range(1, 65)]
    for word in 0, -1, 2**63 - 1, -(2**63), *(1 << bit for bit in range(63)), *drawn:
        unsigned = word % 2**64
        assert both(np.int64(word)) == (unsigned.bit_count(), unsigned.bit_length() - 1)


@pytest.mark.parametrize("condition", [True, False])
def test_select_is_a_conditional_expression(condition):
    choose = kernel(lambda condition, one, other: select(condition, one, other))
    assert choose(condition, -(2**62), np.uint32(2**32 - 1)) == (-(2**62) if condition else 2**32 - 1)


def test_special_functions_give_the_digits_of_scipy():
    normal = kernel(lambda log_probability: ndtri_exp(log_probability))
    for log_probability in -math.inf, -1e5, -2.0, -0.1, -1e-300, 0.0:
        assert normal(log_probability) == special.ndtri_exp(log_probability)
    gamma = kernel(lambda shape, probability: (gammaincinv(shape, probability), gammainccinv(shape, probability)))
    for shape in 0.1, 1.0, 2.5, 400:
        for probability in 0.0, 1e-200, 0.3, 1 - 1e-12, 1.0:
            expected = special.gammaincinv(shape, probability), special.gammainccinv(shape, probability)
            assert gamma(shape, probability) == expected


def test_call_back_passes_the_address_of_each_array():
    @ctypes.CFUNCTYPE(None, ctypes.POINTER(ctypes.c_double), ctypes.POINTER(ctypes.c_int64))
    def add(terms, total):
        total[0] = round(terms[0] + terms[1])

    @kernel
    def ask(address, terms, total):
        total[0] = -1
        call_back(address, terms, total)
        return total[0]

    address = ctypes.cast(add, ctypes.c_void_p).value
    assert ask(address, np.array([1.0, 20.0, 300.0])[1:], np.zeros(1, np.int64)) == 320
