"""Arrangements of distinct symbols, and their ranks in dictionary order. Each row of an array is one.

The digit of a position counts the symbols below its own that no earlier position holds.
"""

import numpy as np

from netsim.core.jit import Ints
from netsim.network.labelled import Symbols


def digits_of_ranks(ranks: Ints, symbols: int, length: int) -> Symbols:
    digits = np.empty((len(ranks), length), np.uint8)
    for place in reversed(range(length)):
        ranks, digits[:, place] = np.divmod(ranks, symbols - place)
    return digits


def ranks_of_digits(digits: Symbols, symbols: int) -> Ints:
    ranks = np.zeros(len(digits), np.int64)
    for place, column in enumerate(digits.T):
        ranks = ranks * (symbols - place) + column
    return ranks


def words_of_digits(digits: Symbols) -> Symbols:
    columns = digits.T.copy()
    for place in reversed(range(len(columns) - 1)):
        columns[place + 1 :] += columns[place + 1 :] >= columns[place]
    return columns.T


def digits_of_words(words: Symbols) -> Symbols:
    columns = words.T.copy()
    for place in range(len(columns) - 1):
        columns[place + 1 :] -= columns[place + 1 :] > columns[place]
    return columns.T
