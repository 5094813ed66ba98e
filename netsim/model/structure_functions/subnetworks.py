"""This structure function counts the substars or subcubes that are free of faults.

A subnetwork fixes the symbols at some positions. It holds the nodes whose words have those symbols there, and the links
whose ends both do.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netsim.core.jit import Flags, Indices, Ints, compilable, indices, kernel
from netsim.network.labelled import BLANK, LabelledNetwork, Symbols


@compilable
class FaultFreeSubnetworks(NamedTuple):
    """This structure function counts the faults in each subnetwork, and is up while `needed` of them have none."""

    words: Symbols  # by part
    choices: Indices  # a row for each choice of positions
    symbols: int
    needed: int
    faults: NDArray[np.int32]  # by choice, and by the symbols as the digits of a number
    fault_free: Ints  # one number: the subnetworks with no fault

    def change(self, vertex: int, up: bool) -> None:
        """Update the count of each subnetwork that holds the part. Each choice of positions has at most one."""
        step = -1 if up else 1
        for choice in range(len(self.choices)):
            number, inside = 0, True
            for digit in range(self.choices.shape[1]):
                symbol = self.words[vertex, self.choices[choice, digit]]
                number, inside = number * self.symbols + symbol, inside and symbol != BLANK
            if inside:
                self.faults[choice, number] += step
                self.fault_free[0] -= step * (self.faults[choice, number] == (0 if up else 1))

    def is_up(self) -> bool:
        """Return whether enough subnetworks are free of faults."""
        return bool(self.fault_free[0] >= self.needed)

    def steps(self) -> int:
        """Return the rough cost of a change, in inner-loop steps."""
        return 50 + self.choices.size


def build_fault_free_subnetworks(
    network: LabelledNetwork, choices: Sequence[Sequence[int]], needed: int, up: Flags, all_failed: Flags
) -> FaultFreeSubnetworks:
    """Build the structure function of the subnetworks that fix the positions in any one of `choices`."""
    order, symbols = len(choices[0]), len(network.alphabet)
    words = network.part_words(with_links=not all_failed[network.nodes :].all())
    faults = np.zeros((len(choices), symbols**order), np.int32)
    fault_free = np.array([len(choices) * network.count_fixings(order)])
    subnetworks = FaultFreeSubnetworks(words, indices(np.array(choices)), symbols, needed, faults, fault_free)
    if not up.all():
        _fail_all(subnetworks, up)
    return subnetworks


@kernel
def _fail_all(subnetworks: FaultFreeSubnetworks, up: Flags) -> None:
    """Count the faults of the parts that are down at the start."""
    for part in range(len(subnetworks.words)):
        if not up[part]:
            subnetworks.change(part, False)
