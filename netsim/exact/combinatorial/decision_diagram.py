"""Decision diagrams with a level for each part."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netsim.core.jit import Ints
from netsim.exact.instance import PERFECT
from netsim.exact.probability import StateProbability

DOWN, UP, OPEN = range(3)  # the first two nodes of every level are these verdicts
_AT_ONCE = 2**21  # numbers


class Level(NamedTuple):
    """For each open node: where it leads in the next level."""

    kind: int  # the row of the chances
    if_up: NDArray[np.int32]
    if_down: NDArray[np.int32]


class DecisionDiagram(NamedTuple):
    levels: list[Level]
    root: int = OPEN

    def evaluate(self, probabilities: StateProbability) -> StateProbability:
        width, points = max([1, *(len(level.if_up) for level in self.levels)]), probabilities.up.shape[1]
        step = max(_AT_ONCE // (2 * width), 1)
        pieces = [self._evaluate(probabilities.of(np.s_[:, first : first + step])) for first in range(0, points, step)]
        return StateProbability(*np.concatenate(pieces, axis=1))

    def _evaluate(self, probabilities: StateProbability) -> NDArray[Any]:
        verdicts = np.zeros((2, 2, probabilities.up.shape[1]), probabilities.up.dtype)
        verdicts[UP, 0] = verdicts[DOWN, 1] = 1
        values = verdicts
        for kind, if_up, if_down in reversed(self.levels):
            found = probabilities.up[kind] * values.take(if_up, axis=0) + probabilities.down[kind] * values.take(
                if_down, axis=0
            )
            values = np.concatenate([verdicts, found])
        return values[self.root]

    def polynomial(self) -> list[int]:
        """The coefficients of the chance of being up, if every part that can fail works with the same chance."""
        verdicts = np.zeros((2, sum(level.kind >= 0 for level in self.levels) + 1), object)
        verdicts[UP, 0], values = 1, verdicts
        for kind, if_up, if_down in reversed(self.levels):
            found = values[if_up] if kind == PERFECT else values[if_down]
            if kind >= 0:
                found[:, 1:] += (values[if_up] - found)[:, :-1]
            values = np.concatenate([verdicts, found])
        return np.trim_zeros(values[self.root].tolist(), "b") or [0]


def number_states(digits: NDArray[Any], bases: Sequence[int]) -> tuple[Ints, Ints]:
    """Of states that are columns of digits: one place of each distinct state, and each state's number among those."""
    count = digits.shape[1]
    keys, span = np.zeros(count, np.int64), 1
    for digit, base in zip(digits, bases, strict=True):
        if span * base >= 2**63:
            keys, span = np.unique(keys, return_inverse=True)[1], count
        keys, span = keys * base + digit, span * base
    order = np.argsort(keys)
    keys, is_first, numbers = keys[order], np.ones(count, np.bool_), np.empty(count, np.int64)
    is_first[1:] = keys[1:] != keys[:-1]
    numbers[order] = is_first.cumsum() - 1
    return order[is_first], numbers
