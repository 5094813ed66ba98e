"""The graph whose symmetries are those of a model."""

import numpy as np

from netsim.core.jit import Ints
from netsim.exact import symmetry as labels
from netsim.exact.instance import FAILED, PERFECT, Subject
from netsim.exact.k_out_of_n import Quota, is_series, quotas_of
from netsim.exact.symmetry import Graph, Symmetry
from netsim.model.criteria.access import Access
from netsim.model.criteria.min_bandwidth import MinBandwidth
from netsim.model.criteria.paths import ShortestPath
from netsim.model.criteria.terminals import Joined
from netsim.model.failures.fault_model import Faults
from netsim.model.model import Need
from netsim.network.base import NO_PARTS
from netsim.network.direct import DirectNetwork
from netsim.network.indirect import SwitchedNetwork

_ARCS = 300_000  # beyond these, no symmetry is looked for


def deciding_quotas(subject: Subject) -> list[Quota] | None:
    """The criterion's quotas, if they also decide all else that is measured."""
    needs = subject.model.needs
    is_enough = Need.REACH not in needs and (not needs & Need.TRAFFIC or is_series(subject))
    return quotas_of(subject) if is_enough else None


def struck_by_shocks(faults: Faults, members: Ints) -> list[Ints]:
    """Return, for each shock, the places among some sorted members of those that it fails, in its order."""
    lists = (faults.upkeep.members_in(n) if rate else NO_PARTS for n, rate in enumerate(faults.shock_rates))
    return [np.searchsorted(members, listed[np.isin(listed, members)]) for listed in lists]


def symmetry_of(subject: Subject, members: Ints, quotas: list[Quota] | None) -> Symmetry:
    """Members count from 0 here, in the given order."""
    faults = subject.model.faults
    runs = struck_by_shocks(faults, members)
    if faults.maintenance.couples_parts:
        # A shock's order then decides the queue and whose job a group gets, so only neighbours in it can be alike.
        cohorts = faults.ageing.cohort[members]
        runs = [run for each in runs for run in np.split(each, np.flatnonzero(np.diff(cohorts[each])) + 1)]
    symmetry = _graph(subject, members, quotas, runs).symmetry(len(members))
    # In a queue, even their order is immaterial only among plain twins.
    plain = [set(rows.ravel().tolist()) for rows in symmetry.twins if rows.shape[1] == 1]
    if not faults.maintenance.crews or all(len(run) < 2 or set(run.tolist()) in plain for run in runs):
        return symmetry
    return _graph(subject, members, quotas, list(np.concatenate(runs)[:, None])).symmetry(len(members))


def _graph(subject: Subject, members: Ints, quotas: list[Quota] | None, sets: list[Ints]) -> Graph:
    """Every symmetry must map each of the `sets` of members to itself."""
    graph, ageing, upkeep = Graph(), subject.model.faults.ageing, subject.model.faults.upkeep
    parts = ageing.part[members].tolist()
    is_known = _draw_quotas(graph, subject, quotas) if quotas is not None else _draw_network(graph, subject)
    within: list[list[int]] = [[] for _ in parts]
    for number, places in enumerate(sets):
        for place in places:
            within[place].append(number)
    for number, (member, part) in enumerate(zip(members.tolist(), parts, strict=True)):
        own = ageing.cohort[member], upkeep.rank[member], tuple(within[number])
        graph.paint(part, "member", *own, not is_known and (member,))
        graph.members[part], mate = [number], member
        while (mate := upkeep.mate(mate)) != member:
            graph.join(part, int(ageing.part[mate]), labels.MATES, labels.MATES)
    return graph


def _draw_quotas(graph: Graph, subject: Subject, quotas: list[Quota]) -> bool:
    if sum(len(cutoffs.parts) for cutoffs, _ in quotas) > _ARCS:
        return False
    for number, ((size, parts, terminals), _) in enumerate(quotas):
        dead, kinds = set(terminals[subject.kinds[parts] == FAILED].tolist()), subject.kinds[parts]
        for terminal in range(size):
            graph.paint((number, terminal), "terminal", number, terminal in dead)
        for part, terminal in zip(parts[kinds >= 0].tolist(), terminals[kinds >= 0].tolist(), strict=True):
            graph.join(part, (number, terminal), labels.FORWARD, labels.BACKWARD)
    return True


def _draw_network(graph: Graph, subject: Subject) -> bool:
    network, criterion, kinds = subject.model.network, subject.criterion, subject.kinds
    if not isinstance(criterion, Access | Joined | ShortestPath | MinBandwidth | None):
        return False
    if isinstance(network, SwitchedNetwork) and network.wiring.outputs.sum() <= _ARCS:
        _draw_wiring(graph, subject, network)
    elif isinstance(network, DirectNetwork) and 2 * network.links <= _ARCS:
        for node in range(network.nodes):
            graph.paint(node, "node", kinds[node] == FAILED, Need.REACH in subject.model.needs and node == network.root)
        for link, ends in enumerate(network.adjacency.ends.T.tolist(), network.nodes):
            if kinds[link] == PERFECT:
                graph.join(ends[0], ends[1], labels.BOTH, labels.BOTH)
            elif kinds[link] != FAILED:
                for end in ends:
                    graph.join(link, end, labels.OWNS, labels.OWNED)
    else:
        return False
    for part in criterion.terminals(network).tolist() if isinstance(criterion, Joined | ShortestPath) else ():
        graph.paint(part, "terminal")
    return True


def _draw_wiring(graph: Graph, subject: Subject, network: SwitchedNetwork) -> None:
    """A part of one vertex is that vertex. A perfect link with one wire at each end is just a wire."""
    owner, (tails, heads), start = network.owner, network.wiring.arcs(), subject.model.faults.start
    is_link = np.repeat([bank.kind == "link" for bank in network.banks], [bank.count for bank in network.banks])[owner]
    is_wire = is_link & (subject.kinds[owner] == PERFECT) & (network.wiring.outputs == 1)
    is_wire &= np.bincount(heads, minlength=network.vertices) == 1
    while is_wire[heads].any():
        heads[is_wire[heads]] = network.wiring.successors[network.wiring.first[heads[is_wire[heads]]]]
    names = np.where(np.bincount(owner)[owner] == 1, owner, ~np.arange(network.vertices)).tolist()
    for vertex in np.flatnonzero(~is_wire).tolist():
        role = vertex < network.processors, vertex >= network.first_memory
        graph.paint(names[vertex], *role, start[vertex], network.cut_by[vertex])
        if names[vertex] < 0 <= subject.kinds[owner[vertex]]:
            graph.join(int(owner[vertex]), names[vertex], labels.OWNS, labels.OWNED)
    for tail, head in zip(tails[~is_wire[tails]].tolist(), heads[~is_wire[tails]].tolist(), strict=True):
        graph.join(names[tail], names[head], labels.FORWARD, labels.BACKWARD)
