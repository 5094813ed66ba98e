"""How many substars or subcubes are free of faults.

A subnetwork fixes the symbols at some positions. It holds the nodes whose words have those symbols there, and
the links whose ends both do.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netsim.core.jit import Flags, Indices, Ints, compilable, indices, kernel
from netsim.network.labelled import BLANK, LabelledNetwork, Symbols


@compilable
class FaultFreeSubnetworks(NamedTuple):
    words: Symbols  # by part
    choices: Indices  # a row for each choice of positions
    symbols: int
    needed: int
    faults: NDArray[np.int32]  # by choice, and by the symbols as the digits of a number
    whole: Ints  # one number

    def change(self, part: int, up: bool) -> None:
        step = -1 if up else 1
        for choice in range(len(self.choices)):
            number, inside = 0, True
            for place in range(self.choices.shape[1]):
                symbol = self.words[part, self.choices[choice, place]]
                number, inside = number * self.symbols + symbol, inside and symbol != BLANK
            if inside:
                self.faults[choice, number] += step
                self.whole[0] -= step * (self.faults[choice, number] == (0 if up else 1))

    def is_up(self) -> bool:
        return bool(self.whole[0] >= self.needed)

    def steps(self) -> int:
        return 50 + self.choices.size


def build_fault_free_subnetworks(
    network: LabelledNetwork, choices: Sequence[Sequence[int]], needed: int, up: Flags, all_failed: Flags
) -> FaultFreeSubnetworks:
    order, symbols = len(choices[0]), len(network.alphabet)
    words = network.part_words(with_links=not all_failed[network.nodes :].all())
    faults = np.zeros((len(choices), symbols**order), np.int32)
    whole = np.array([len(choices) * network.count_fixings(order)])
    structure_function = FaultFreeSubnetworks(words, indices(np.array(choices)), symbols, needed, faults, whole)
    if not up.all():
        _fail_all(structure_function, up)
    return structure_function


@kernel
def _fail_all(structure_function: FaultFreeSubnetworks, up: Flags) -> None:
    for part in range(len(structure_function.words)):
        if not up[part]:
            structure_function.change(part, False)
