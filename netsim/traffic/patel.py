"""Patel's recurrence for the bandwidth of a damaged network. Paths are unique, so a switch's inputs are independent.

A way is vertices in series, which pass a request on unchanged while none is down. Ways meet at junctions. The first
junction stands for all the processors, each of which starts a way.
"""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Indices, Ints, Records, compilable, frozen, highest_bit, indices, kernel
from netsim.core.ragged import group_by_key
from netsim.network.indirect import IndirectNetwork

# `busy` is the chance that a given output carries a request, `share` one over the number of outputs, and `exits` the
# whole ways from there to memories. Its ways in, and the junctions that it feeds, run up to those of the next.
_JUNCTION = np.dtype(
    [("busy", "f8"), ("share", "f8"), ("exits", "i4"), ("faults", "i4"), ("first_way", "u4"), ("first_fed", "u4")]
)
_WAY = np.dtype([("start", "u4"), ("end", "u4"), ("faults", "i8")])  # its `end` is 0 if that is a memory
_STATE = np.dtype([("accepted", "f8"), ("processors", "i8"), ("is_stale", "i8")])


@compilable
class PatelRecurrence(NamedTuple):
    junctions: Records  # each after those that feed it, and one more
    ways: Records
    fed: Indices
    places: Ints  # by vertex: its way, or ~junction
    processors: int
    first_exit: int  # of the junctions that lead to memories
    stale: Ints  # a bit for each junction whose chance may have changed, 32 in a word
    state: Records

    def reset(self, key: int) -> None:
        pass

    def change(self, part: int, up: bool) -> None:
        place, step, state = self.places[part], -1 if up else 1, self.state[0]
        state["is_stale"], state["processors"] = True, state["processors"] - step * (part < self.processors)
        if place < 0:
            self.junctions[~place]["faults"] += step
            self.postpone(~place)
            return
        way = self.ways[place]
        way["faults"] += step
        if way["end"]:
            self.postpone(way["end"])
        elif way["faults"] == (0 if up else 1):
            self.junctions[way["start"]]["exits"] -= step

    def postpone(self, junction: int) -> None:
        self.stale[junction >> 5] |= 1 << int(junction & 31)

    def bandwidth(self, sample_index: int, up: bool) -> tuple[float, float, float]:
        state = self.state[0]
        if state["is_stale"]:
            state["accepted"], state["is_stale"] = _sweep(self), False
        return state["accepted"], state["processors"] * self.junctions[0]["busy"], 0.0

    def work_out(self, number: int) -> None:
        own, following, load = self.junctions[number], self.junctions[number + 1], 0.0
        for entry in range(own["first_way"], own["first_way"] if own["faults"] else following["first_way"]):
            way = self.ways[entry]
            load += (1 - load) * (self.junctions[way["start"]]["busy"] * own["share"] * (way["faults"] == 0))
        if load != own["busy"]:
            own["busy"] = load
            for entry in range(own["first_fed"], following["first_fed"]):
                self.postpone(self.fed[entry])

    def steps(self) -> int:
        return 100 + len(self.places) // 4


@kernel
def _sweep(recurrence: PatelRecurrence) -> float:
    """One pass follows each change as far as it reaches. Returns the requests accepted."""
    stale, accepted = recurrence.stale, 0.0
    for word in range(len(stale)):
        while stale[word]:
            bit = stale[word] & -stale[word]
            stale[word] ^= bit
            recurrence.work_out(32 * word + highest_bit(bit))
    for junction in recurrence.junctions[recurrence.first_exit :]:
        accepted += junction["busy"] * junction["exits"]
    return accepted


def build_patel_recurrence(network: IndirectNetwork, up: Flags, request_rate: float) -> PatelRecurrence:
    wiring, vertices = network.wiring, np.arange(network.vertices)
    inputs, before = wiring.inputs()
    is_junction = (wiring.outputs > 1) | (inputs > 1)
    numbers, count = is_junction.cumsum() * is_junction, int(is_junction.sum()) + 1

    # A way is known by its first vertex. Where one junction feeds another, it has none.
    first = np.where(is_junction | is_junction[before] | (inputs == 0), vertices, before)
    while (first[first] != first).any():
        first = first[first]
    starts = np.where(inputs[first] == 0, 0, numbers[before[first]])
    starts[is_junction] = numbers[is_junction]
    tails, heads = wiring.arcs()
    lasts = np.append(vertices[network.first_memory :], tails[is_junction[heads]])
    ends = np.append(np.zeros(network.memories, np.int64), numbers[heads[is_junction[heads]]])
    first_way, order = group_by_key(ends, count)
    lasts, ways, places = lasts[order], np.zeros(len(order), _WAY), np.zeros(network.vertices, np.int64)
    ways["start"], ways["end"], places[first[lasts]] = starts[lasts], ends[order], np.arange(len(ways))
    places = np.where(is_junction, ~numbers, places[first])
    ways["faults"] = np.bincount(places[~up & ~is_junction], minlength=len(ways))

    junctions, inner, exits = np.zeros(count + 1, _JUNCTION), ways[network.memories :], ways[: network.memories]
    junctions["busy"][0], junctions["share"][1:-1] = request_rate, 1 / np.maximum(wiring.outputs[is_junction], 1)
    junctions["faults"][1:-1], junctions["first_way"] = ~up[is_junction], first_way
    junctions["exits"] = np.bincount(exits["start"][exits["faults"] == 0], minlength=count + 1)
    junctions["first_fed"], by_start = group_by_key(inner["start"], count)
    stale = np.zeros(count // 32 + 1, np.int64)
    np.bitwise_or.at(stale, np.arange(1, count) >> 5, 1 << (np.arange(1, count) & 31))
    state = np.array([(0.0, np.count_nonzero(up[: network.processors]), True)], _STATE)
    tables = indices(inner["end"][by_start]), frozen(places)
    return PatelRecurrence(junctions, ways, *tables, network.processors, int(exits["start"].min()), stale, state)
