"""The graph whose symmetries are those of a model."""

import numpy as np

from netsim.core.jit import Ints
from netsim.exact import symmetry as labels
from netsim.exact.instance import FAILED, PERFECT, ProblemInstance
from netsim.exact.k_out_of_n import KOutOfNBlock, is_series, k_out_of_n_blocks
from netsim.exact.symmetry import ColouredGraph, Symmetry
from netsim.model.criteria.access import Access
from netsim.model.criteria.min_bandwidth import MinBandwidth
from netsim.model.criteria.paths import ShortestPath
from netsim.model.criteria.terminals import KTerminal
from netsim.model.failures.fault_model import FaultModel
from netsim.model.model import Requirement
from netsim.network.base import NO_PARTS
from netsim.network.direct import DirectNetwork
from netsim.network.indirect import IndirectNetwork

_ARCS = 300_000  # beyond these, no symmetry is looked for


def deciding_blocks(instance: ProblemInstance) -> list[KOutOfNBlock] | None:
    """The criterion's quotas, if they also decide all else that is measured."""
    requirements = instance.model.requirements
    is_enough = Requirement.CONNECTIVITY not in requirements and (
        not requirements & Requirement.TRAFFIC or is_series(instance)
    )
    return k_out_of_n_blocks(instance) if is_enough else None


def struck_by_shocks(faults: FaultModel, components: Ints) -> list[Ints]:
    """Return, for each shock, the places among some sorted members of those that it fails, in its order."""
    lists = (
        faults.maintenance_tables.affected_components(n) if rate else NO_PARTS
        for n, rate in enumerate(faults.shock_rates)
    )
    return [np.searchsorted(components, listed[np.isin(listed, components)]) for listed in lists]


def find_symmetry(instance: ProblemInstance, components: Ints, blocks: list[KOutOfNBlock] | None) -> Symmetry:
    """Members count from 0 here, in the given order."""
    faults = instance.model.faults
    runs = struck_by_shocks(faults, components)
    if faults.maintenance.couples_parts:
        # A shock's order then decides the queue and whose job a group gets, so only neighbours in it can be alike.
        populations = faults.sampler.population[components]
        runs = [run for each in runs for run in np.split(each, np.flatnonzero(np.diff(populations[each])) + 1)]
    symmetry = _graph(instance, components, blocks, runs).symmetry(len(components))
    # In a queue, even their order is immaterial only among plain twins.
    plain = [set(rows.ravel().tolist()) for rows in symmetry.twins if rows.shape[1] == 1]
    if not faults.maintenance.crews or all(len(run) < 2 or set(run.tolist()) in plain for run in runs):
        return symmetry
    return _graph(instance, components, blocks, list(np.concatenate(runs)[:, None])).symmetry(len(components))


def _graph(
    instance: ProblemInstance, components: Ints, blocks: list[KOutOfNBlock] | None, sets: list[Ints]
) -> ColouredGraph:
    """Every symmetry must map each of the `sets` of members to itself."""
    graph, sampler, tables = ColouredGraph(), instance.model.faults.sampler, instance.model.faults.maintenance_tables
    parts = sampler.part[components].tolist()
    is_known = _draw_quotas(graph, instance, blocks) if blocks is not None else _draw_network(graph, instance)
    within: list[list[int]] = [[] for _ in parts]
    for number, places in enumerate(sets):
        for place in places:
            within[place].append(number)
    for number, (component, part) in enumerate(zip(components.tolist(), parts, strict=True)):
        own = sampler.population[component], tables.rank[component], tuple(within[number])
        graph.paint(part, "component", *own, not is_known and (component,))
        graph.components[part], mate = [number], component
        while (mate := tables.next_in_group(mate)) != component:
            graph.join(part, int(sampler.part[mate]), labels.MATES, labels.MATES)
    return graph


def _draw_quotas(graph: ColouredGraph, instance: ProblemInstance, blocks: list[KOutOfNBlock]) -> bool:
    if sum(len(cutoffs.parts) for cutoffs, _ in blocks) > _ARCS:
        return False
    for number, ((size, parts, terminals), _) in enumerate(blocks):
        dead, kinds = set(terminals[instance.kinds[parts] == FAILED].tolist()), instance.kinds[parts]
        for terminal in range(size):
            graph.paint((number, terminal), "terminal", number, terminal in dead)
        for part, terminal in zip(parts[kinds >= 0].tolist(), terminals[kinds >= 0].tolist(), strict=True):
            graph.join(part, (number, terminal), labels.FORWARD, labels.BACKWARD)
    return True


def _draw_network(graph: ColouredGraph, instance: ProblemInstance) -> bool:
    network, criterion = instance.model.network, instance.criterion
    if not isinstance(criterion, Access | KTerminal | ShortestPath | MinBandwidth | None):
        return False
    if network.acyclic and network.acyclic.wiring.outputs.sum() <= _ARCS:
        _draw_wiring(graph, instance, network.acyclic)
    elif network.undirected and 2 * network.undirected.links <= _ARCS:
        _draw_links(graph, instance, network.undirected)
    else:
        return False
    for part in criterion.terminals(network).tolist() if isinstance(criterion, KTerminal | ShortestPath) else ():
        graph.paint(part, "terminal")
    return True


def _draw_links(graph: ColouredGraph, instance: ProblemInstance, network: DirectNetwork) -> None:
    """A perfect link is an edge, and one that can fail is a vertex between its ends."""
    kinds = instance.kinds
    for node in range(network.nodes):
        graph.paint(
            node,
            "node",
            kinds[node] == FAILED,
            Requirement.CONNECTIVITY in instance.model.requirements and node == network.root,
        )
    for link, ends in enumerate(network.adjacency.ends.T.tolist(), network.nodes):
        if kinds[link] == PERFECT:
            graph.join(ends[0], ends[1], labels.BOTH, labels.BOTH)
        elif kinds[link] != FAILED:
            for end in ends:
                graph.join(link, end, labels.OWNS, labels.OWNED)


def _draw_wiring(graph: ColouredGraph, instance: ProblemInstance, network: IndirectNetwork) -> None:
    """A part of one vertex is that vertex. A perfect link with one wire at each end is just a wire."""
    owner, (tails, heads), start = network.owner, network.wiring.arcs(), instance.model.faults.start
    is_link = np.repeat(
        [part_array.kind == "link" for part_array in network.part_arrays],
        [part_array.count for part_array in network.part_arrays],
    )[owner]
    is_wire = is_link & (instance.kinds[owner] == PERFECT) & (network.wiring.outputs == 1)
    is_wire &= np.bincount(heads, minlength=network.vertices) == 1
    while is_wire[heads].any():
        heads[is_wire[heads]] = network.wiring.successors[network.wiring.first[heads[is_wire[heads]]]]
    names = np.where(np.bincount(owner)[owner] == 1, owner, ~np.arange(network.vertices)).tolist()
    for vertex in np.flatnonzero(~is_wire).tolist():
        role = vertex < network.processors, vertex >= network.first_memory
        graph.paint(names[vertex], *role, start[vertex], network.cut_by[vertex])
        if names[vertex] < 0 <= instance.kinds[owner[vertex]]:
            graph.join(int(owner[vertex]), names[vertex], labels.OWNS, labels.OWNED)
    for tail, head in zip(tails[~is_wire[tails]].tolist(), heads[~is_wire[tails]].tolist(), strict=True):
        graph.join(names[tail], names[head], labels.FORWARD, labels.BACKWARD)
