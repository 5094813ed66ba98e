"""Blake's (1987) bounds on full access, for the SEN+, copies and the ASEN, and for any network that they fit."""

from collections.abc import Iterator

import numpy as np

from netsim.core.jit import Flags
from netsim.core.ragged import group_by_key
from netsim.exact.bounds.rbd import Block, Bound, by_blocks, by_formula, series_of_blocks
from netsim.exact.instance import PERFECT, ProblemInstance
from netsim.exact.k_out_of_n import is_series
from netsim.exact.probability import StateProbability
from netsim.model.criteria.access import Access
from netsim.network.algorithms import label_components
from netsim.network.indirect import IndirectNetwork
from netsim.network.topologies.asen import Asen

_PORTS = 8_192  # up to which the paths of single pairs are traced


def bounds(instance: ProblemInstance, topology: object) -> Iterator[Bound]:
    network, criterion = instance.model.network.acyclic, instance.criterion
    if not network or not isinstance(criterion, Access) or not network.is_regular:
        return
    if criterion.required_terminals(network) != (network.processors, network.memories) or is_series(instance):
        return
    if isinstance(topology, Asen):
        (lower, upper), name = _conjugates(network, topology), "conjugate loops (Blake 5.34)"
    else:
        lower, upper, name = _subnetworks(network), _cuts(network), "one whole subnetwork (Blake 5.16, 5.26)"
    others = np.setdiff1d(
        np.flatnonzero(instance.kinds != PERFECT), np.concatenate([each for block in lower for each in block])
    )
    yield by_blocks(instance, "lower_bound", name, [*lower, [others]])
    ends = np.unique(network.owner[~network.inner])
    at_ends = set(ends.tolist())
    upper = [block for block in upper if at_ends.isdisjoint(np.concatenate(block).tolist())]
    if not network.cut_by.any():  # a switch that is stuck is no cut
        yield by_blocks(instance, "upper_bound", "conjugate switches (Blake 5.17, 5.35)", [*upper, [ends]])

    coverages = {population.coverage for population in instance.model.faults.populations}
    if isinstance(topology, Asen) and len(coverages) == 1 and (coverage := coverages.pop()) < 1:

        def covered(loops: StateProbability) -> StateProbability:
            """It is no bound here, as a second fault in a broken loop can be uncovered too."""
            if len(loops.up) == 1:
                return loops.of(0)
            one = loops.up[0] * loops.down[1] + loops.down[0] * loops.up[1]
            return StateProbability(
                loops.up.prod(axis=0) + coverage * one, loops.down.prod(axis=0) + (1 - coverage) * one
            )

        formula = series_of_blocks(instance, [*lower, [others]], covered)
        yield by_formula(instance.fully_covered, "approximation", "coverage by loops (Blake 5.39)", formula)


def _conjugates(network: IndirectNetwork, asen: Asen) -> tuple[list[Block], list[Block]]:
    """Switches j and j + N/4 stand in for each other. For the lower bound, a fault writes off its whole loop."""
    multiplexers = network.select("multiplexer")
    lower, upper = list[Block](), list[Block](multiplexers.reshape(2, -1, 1).transpose(1, 0, 2))
    for stage in range(1, asen.stages + 1):
        switches = network.select(f"switch/{stage}/*")[:, None]
        upper += list(switches.reshape(2, -1, 1).transpose(1, 0, 2))
        units = np.column_stack([switches, multiplexers.reshape(-1, 2)]) if stage == 1 else switches
        loops = units.reshape(2, 1 if stage == asen.stages else 2, -1, units.shape[1]).transpose(2, 0, 1, 3)
        lower += list(loops.reshape(len(loops), 2, -1))
    return lower, upper


def _subnetworks(network: IndirectNetwork) -> list[Block]:
    """Without the parts that cut ends off, a regular network falls into pieces that each join every pair."""
    tails, heads = network.wiring.arcs()
    is_inner = ~np.isin(network.owner, network.owner[~network.inner])
    between = is_inner[tails] & is_inner[heads]
    piece = label_components(network.size, network.owner[tails[between]], network.owner[heads[between]])[1]
    parts = np.unique(network.owner[is_inner])
    _, pieces = np.unique(piece[parts], return_inverse=True)
    first, order = group_by_key(pieces, 0)
    branches = np.split(parts[order], first[1:-1])
    is_enough = all(_joins_all(network, ~is_inner | np.isin(network.owner, branch)) for branch in branches)
    return [branches if is_enough else [parts]]


def _joins_all(network: IndirectNetwork, up: Flags) -> bool:
    everyone = (1 << network.processors) - 1
    return all(each == everyone for each in _sources(network, up)[network.first_memory :])


def _sources(network: IndirectNetwork, up: Flags) -> list[int]:
    """By vertex: the processors that reach it, as bits."""
    tails, heads = network.wiring.arcs()
    sources = [1 << vertex if vertex < network.processors else 0 for vertex in range(network.vertices)]
    for tail, head in np.column_stack([tails, heads])[up[tails] & up[heads]].tolist():
        sources[head] |= sources[tail]
    return sources


def _cuts(network: IndirectNetwork) -> list[Block]:
    """A pair is parted if, in some stage, all the switches on its paths are down. These are such sets."""
    if max(network.processors, network.memories) > _PORTS:
        return []
    sources, targets = _sources(network, np.ones(network.vertices, np.bool_)), [0] * network.first_memory
    targets += [1 << memory for memory in range(network.memories)]
    for tail, head in reversed(np.column_stack(network.wiring.arcs()).tolist()):
        targets[tail] |= targets[head]
    ends: dict[int, list[int]] = {}
    for vertex, part in enumerate(network.owner.tolist()):
        own = ends.setdefault(part, [0, 0])
        own[0], own[1] = own[0] | sources[vertex], own[1] | targets[vertex]
    cuts = list[Block]()
    for start, part_array in zip(network.starts, network.part_arrays, strict=True):
        stage, taken = range(start, start + part_array.count * (part_array.kind in ("switch", "bus"))), set[int]()
        for part in (each for each in stage if each not in taken):
            source, target = (bits & -bits for bits in ends[part])
            cut = [other for other in stage if ends[other][0] & source and ends[other][1] & target]
            if taken.isdisjoint(cut):
                taken.update(cut)
                cuts.append(list(np.array(cut)[:, None]))
    return cuts
