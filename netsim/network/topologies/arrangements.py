"""This module converts between arrangements of distinct symbols and their ranks in lexicographic order.

Each row of an array is one arrangement. The step between is its Lehmer code (Lehmer 1960), in which the digit of a
position counts the symbols below its own that no earlier position holds.
"""

import numpy as np

from netsim.core.jit import Ints
from netsim.network.labelled import Symbols


def digits_of_ranks(ranks: Ints, symbols: int, length: int) -> Symbols:
    """Return the Lehmer codes that have these ranks among the arrangements of `length` out of so many symbols."""
    digits = np.empty((len(ranks), length), np.uint8)
    for position in reversed(range(length)):
        ranks, digits[:, position] = np.divmod(ranks, symbols - position)
    return digits


def ranks_of_digits(digits: Symbols, symbols: int) -> Ints:
    """Return the rank of each Lehmer code among the arrangements of its length out of so many symbols."""
    ranks = np.zeros(len(digits), np.int64)
    for position, column in enumerate(digits.T):
        ranks = ranks * (symbols - position) + column
    return ranks


def words_of_digits(digits: Symbols) -> Symbols:
    """Return the arrangement that each Lehmer code stands for."""
    columns = digits.T.copy()
    for position in reversed(range(len(columns) - 1)):
        columns[position + 1 :] += columns[position + 1 :] >= columns[position]
    return columns.T


def digits_of_words(words: Symbols) -> Symbols:
    """Return the Lehmer code of each arrangement."""
    columns = words.T.copy()
    for position in range(len(columns) - 1):
        columns[position + 1 :] -= columns[position + 1 :] > columns[position]
    return columns.T
