"""This module gives Blake's (1987) bounds on full access: for the SEN+, copies, the ASEN and others that they fit."""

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
    """Yield the bounds on full access, if the network is regular and no series system."""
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
    terminal_parts = np.unique(network.owner[~network.inner])
    terminal_set = set(terminal_parts.tolist())
    upper = [block for block in upper if terminal_set.isdisjoint(np.concatenate(block).tolist())]
    if not network.cut_by.any():  # a switch that is stuck is no cut
        yield by_blocks(instance, "upper_bound", "conjugate switches (Blake 5.17, 5.35)", [*upper, [terminal_parts]])

    coverages = {population.coverage for population in instance.model.faults.populations}
    if isinstance(topology, Asen) and len(coverages) == 1 and (coverage := coverages.pop()) < 1:

        def covered(loops: StateProbability) -> StateProbability:
            """Apply coverage to a pair of loops. It is no bound, as a second fault in a loop can be uncovered too."""
            if len(loops.up) == 1:
                return loops.select(0)
            one = loops.up[0] * loops.down[1] + loops.down[0] * loops.up[1]
            return StateProbability(
                loops.up.prod(axis=0) + coverage * one, loops.down.prod(axis=0) + (1 - coverage) * one
            )

        formula = series_of_blocks(instance, [*lower, [others]], covered)
        yield by_formula(instance.fully_covered, "approximation", "coverage by loops (Blake 5.39)", formula)


def _conjugates(network: IndirectNetwork, asen: Asen) -> tuple[list[Block], list[Block]]:
    """Return the blocks of an ASEN's lower bound and of its upper bound.

    Switches j and j + N/4 stand in for each other. For the lower bound, a fault takes down its whole loop.
    """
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
    """Return the lower bound's block, whose branches are the subnetworks.

    Without the parts that cut terminals off, a regular network falls into connected components. If they do not each
    connect every pair, they make one branch together.
    """
    tails, heads = network.wiring.arcs()
    is_inner = ~np.isin(network.owner, network.owner[~network.inner])
    between = is_inner[tails] & is_inner[heads]
    labels = label_components(network.size, network.owner[tails[between]], network.owner[heads[between]])[1]
    parts = np.unique(network.owner[is_inner])
    _, subnetworks = np.unique(labels[parts], return_inverse=True)
    first, order = group_by_key(subnetworks, 0)
    branches = np.split(parts[order], first[1:-1])
    each_suffices = all(_joins_all(network, ~is_inner | np.isin(network.owner, branch)) for branch in branches)
    return [branches if each_suffices else [parts]]


def _joins_all(network: IndirectNetwork, up: Flags) -> bool:
    """Return whether every processor reaches every memory through the vertices that are up."""
    everyone = (1 << network.processors) - 1
    return all(each == everyone for each in _sources(network, up)[network.first_memory :])


def _sources(network: IndirectNetwork, up: Flags) -> list[int]:
    """Return, for each vertex, the processors that reach it as a bit mask."""
    tails, heads = network.wiring.arcs()
    sources = [1 << vertex if vertex < network.processors else 0 for vertex in range(network.vertices)]
    for tail, head in np.column_stack([tails, heads])[up[tails] & up[heads]].tolist():
        sources[head] |= sources[tail]
    return sources


def _cuts(network: IndirectNetwork) -> list[Block]:
    """Return disjoint cut sets, each of all the switches in one stage on the paths of some pair of terminals."""
    if max(network.processors, network.memories) > _PORTS:
        return []
    sources, targets = _sources(network, np.ones(network.vertices, np.bool_)), [0] * network.first_memory
    targets += [1 << memory for memory in range(network.memories)]
    for tail, head in reversed(np.column_stack(network.wiring.arcs()).tolist()):
        targets[tail] |= targets[head]
    masks: dict[int, list[int]] = {}
    for vertex, part in enumerate(network.owner.tolist()):
        mask = masks.setdefault(part, [0, 0])
        mask[0], mask[1] = mask[0] | sources[vertex], mask[1] | targets[vertex]
    cuts = list[Block]()
    for start, part_array in zip(network.starts, network.part_arrays, strict=True):
        stage, taken = range(start, start + part_array.count * (part_array.kind in ("switch", "bus"))), set[int]()
        for part in (each for each in stage if each not in taken):
            source, target = (bits & -bits for bits in masks[part])
            cut = [other for other in stage if masks[other][0] & source and masks[other][1] & target]
            if taken.isdisjoint(cut):
                taken.update(cut)
                cuts.append(list(np.array(cut)[:, None]))
    return cuts
