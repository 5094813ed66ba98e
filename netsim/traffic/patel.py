"""This module finds the bandwidth of a damaged network by the recurrence of Patel (1981).

Paths are unique, so a switch's inputs are independent. A segment is vertices in series, which pass a request on
unchanged while none is down. Segments meet at junctions. The first junction stands for all the processors, each of
which starts a segment.
"""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Indices, Ints, Records, compilable, frozen, highest_bit, indices, kernel
from netsim.core.ragged import group_by_key
from netsim.network.indirect import IndirectNetwork

# `busy` is the probability that a given output carries a request, `share` one over the number of outputs, and `exits`
# the intact segments from there to memories. Its segments in, and the junctions it feeds, run up to those of the next.
_JUNCTION = np.dtype(
    [("busy", "f8"), ("share", "f8"), ("exits", "i4"), ("faults", "i4"), ("first_segment", "u4"), ("first_fed", "u4")]
)
_SEGMENT = np.dtype([("start", "u4"), ("end", "u4"), ("faults", "i8")])  # its `end` is 0 if that is a memory
_STATE = np.dtype([("accepted", "f8"), ("processors", "i8"), ("is_stale", "i8")])


@compilable
class PatelRecurrence(NamedTuple):
    """This bandwidth formula keeps the load of each junction, and recomputes only those that a change affects."""

    junctions: Records  # each after those that feed it, and one more
    segments: Records
    fed: Indices
    elements: Ints  # by vertex: its segment, or ~junction
    processors: int
    first_exit: int  # of the junctions that lead to memories
    stale: Ints  # a bit for each junction whose `busy` may have changed, 32 in a word
    state: Records

    def reset(self, key: int) -> None:
        """Do nothing, as a formula draws no random numbers."""

    def change(self, vertex: int, up: bool) -> None:
        """Update the faults of a vertex's segment or junction, and mark the junction that this affects."""
        element, step, state = self.elements[vertex], -1 if up else 1, self.state[0]
        state["is_stale"], state["processors"] = True, state["processors"] - step * (vertex < self.processors)
        if element < 0:
            self.junctions[~element]["faults"] += step
            self.mark_stale(~element)
            return
        segment = self.segments[element]
        segment["faults"] += step
        if segment["end"]:
            self.mark_stale(segment["end"])
        elif segment["faults"] == (0 if up else 1):
            self.junctions[segment["start"]]["exits"] -= step

    def mark_stale(self, junction: int) -> None:
        """Mark a junction to be computed again."""
        self.stale[junction >> 5] |= 1 << int(junction & 31)

    def bandwidth(self, sample_index: int, up: bool) -> tuple[float, float, float]:
        """Return the bandwidth, after bringing the stale junctions up to date."""
        state = self.state[0]
        if state["is_stale"]:
            state["accepted"], state["is_stale"] = _sweep(self), False
        return state["accepted"], state["processors"] * self.junctions[0]["busy"], 0.0

    def update_junction(self, number: int) -> None:
        """Compute a junction's load from its inputs, and mark the junctions that it feeds if that has changed."""
        junction, following, load = self.junctions[number], self.junctions[number + 1], 0.0
        for entry in range(
            junction["first_segment"], junction["first_segment"] if junction["faults"] else following["first_segment"]
        ):
            segment = self.segments[entry]
            load += (1 - load) * (
                self.junctions[segment["start"]]["busy"] * junction["share"] * (segment["faults"] == 0)
            )
        if load != junction["busy"]:
            junction["busy"] = load
            for entry in range(junction["first_fed"], following["first_fed"]):
                self.mark_stale(self.fed[entry])

    def steps(self) -> int:
        """Return a cost that grows with the number of vertices."""
        return 100 + len(self.elements) // 4


@kernel
def _sweep(recurrence: PatelRecurrence) -> float:
    """Follow each change as far as it reaches, in one pass, and return the requests accepted per cycle."""
    stale, accepted = recurrence.stale, 0.0
    for word in range(len(stale)):
        while stale[word]:
            bit = stale[word] & -stale[word]
            stale[word] ^= bit
            recurrence.update_junction(32 * word + highest_bit(bit))
    for junction in recurrence.junctions[recurrence.first_exit :]:
        accepted += junction["busy"] * junction["exits"]
    return accepted


def build_patel_recurrence(network: IndirectNetwork, up: Flags, request_rate: float) -> PatelRecurrence:
    """Build the junctions and segments of a network with unique paths, with its vertices as in `up`."""
    wiring, vertices = network.wiring, np.arange(network.vertices)
    inputs, before = wiring.inputs()
    is_junction = (wiring.outputs > 1) | (inputs > 1)
    numbers, count = is_junction.cumsum() * is_junction, int(is_junction.sum()) + 1

    # A segment is known by its first vertex. Where one junction feeds another, it has none.
    first = np.where(is_junction | is_junction[before] | (inputs == 0), vertices, before)
    while (first[first] != first).any():
        first = first[first]
    starts = np.where(inputs[first] == 0, 0, numbers[before[first]])
    starts[is_junction] = numbers[is_junction]
    tails, heads = wiring.arcs()
    lasts = np.append(vertices[network.first_memory :], tails[is_junction[heads]])
    ends = np.append(np.zeros(network.memories, np.int64), numbers[heads[is_junction[heads]]])
    first_segment, order = group_by_key(ends, count)
    lasts, segments, elements = lasts[order], np.zeros(len(order), _SEGMENT), np.zeros(network.vertices, np.int64)
    segments["start"], segments["end"], elements[first[lasts]] = starts[lasts], ends[order], np.arange(len(segments))
    elements = np.where(is_junction, ~numbers, elements[first])
    segments["faults"] = np.bincount(elements[~up & ~is_junction], minlength=len(segments))

    junctions, inner, exits = np.zeros(count + 1, _JUNCTION), segments[network.memories :], segments[: network.memories]
    junctions["busy"][0], junctions["share"][1:-1] = request_rate, 1 / np.maximum(wiring.outputs[is_junction], 1)
    junctions["faults"][1:-1], junctions["first_segment"] = ~up[is_junction], first_segment
    junctions["exits"] = np.bincount(exits["start"][exits["faults"] == 0], minlength=count + 1)
    junctions["first_fed"], by_start = group_by_key(inner["start"], count)
    stale = np.zeros(count // 32 + 1, np.int64)
    np.bitwise_or.at(stale, np.arange(1, count) >> 5, 1 << (np.arange(1, count) & 31))
    state = np.array([(0.0, np.count_nonzero(up[: network.processors]), True)], _STATE)
    tables = indices(inner["end"][by_start]), frozen(elements)
    return PatelRecurrence(junctions, segments, *tables, network.processors, int(exits["start"].min()), stale, state)
