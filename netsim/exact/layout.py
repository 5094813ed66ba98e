"""The graph whose symmetries are those of a model."""

import numpy as np

from netsim.exact import symmetry as labels
from netsim.exact.quotas import Quota, is_series, quotas_of
from netsim.exact.subject import FAILED, PERFECT, Subject
from netsim.exact.symmetry import Graph, Symmetry
from netsim.jit import Ints
from netsim.model.criteria.access import Access
from netsim.model.criteria.min_bandwidth import MinBandwidth
from netsim.model.criteria.paths import ShortestPath
from netsim.model.criteria.terminals import Joined
from netsim.model.direct import DirectNetwork
from netsim.model.model import Need
from netsim.model.switched import SwitchedNetwork

_ARCS = 300_000  # beyond these, no symmetry is looked for


def deciding_quotas(subject: Subject) -> list[Quota] | None:
    """The criterion's quotas, if they also decide all else that is measured."""
    needs = subject.model.needs
    is_enough = Need.REACH not in needs and (not needs & Need.TRAFFIC or is_series(subject))
    return quotas_of(subject) if is_enough else None


def symmetry_of(subject: Subject, members: Ints, quotas: list[Quota] | None) -> Symmetry:
    """Members count from 0 here, in the given order."""
    symmetry, faults = _graph(subject, members, quotas, False).symmetry(len(members)), subject.model.faults
    struck = np.flatnonzero(np.isin(members, faults.upkeep.shocked))
    if not (len(struck) and faults.maintenance.crews):
        return symmetry
    # The parts of one shock queue in order of number. That is immaterial only among plain twins.
    plain = [set(rows.ravel().tolist()) for rows in symmetry.twins if rows.shape[1] == 1]
    cohorts = faults.ageing.cohort[members[struck]]
    sets = (set(struck[cohorts == cohort].tolist()) for cohort in np.unique(cohorts))
    if all(len(each) == 1 or each in plain for each in sets):
        return symmetry
    return _graph(subject, members, quotas, True).symmetry(len(members))


def _graph(subject: Subject, members: Ints, quotas: list[Quota] | None, singles_out_shocked: bool) -> Graph:
    graph, ageing, upkeep = Graph(), subject.model.faults.ageing, subject.model.faults.upkeep
    parts = ageing.part[members].tolist()
    is_known = _draw_quotas(graph, subject, quotas) if quotas is not None else _draw_network(graph, subject)
    shocks = [set(upkeep.members_in(shock).tolist()) for shock in range(upkeep.shocks)]
    for number, (member, part) in enumerate(zip(members.tolist(), parts, strict=True)):
        struck = [member in shock for shock in shocks]
        is_single = not is_known or (singles_out_shocked and any(struck))
        graph.paint(part, "member", ageing.cohort[member], upkeep.rank[member], *struck, is_single and (member,))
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
