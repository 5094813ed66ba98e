"""Connectivity in a direct network, by the frontier method (Sekine, Imai and Tani 1995).

Nodes and links are decided one by one. All that matters of the past is how the nodes with undecided links are
joined, so pasts that agree on that are one state.
"""

import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netsim.exact.combinatorial.decision_diagram import DOWN, OPEN, UP, DecisionDiagram, Level, number_states
from netsim.exact.combinatorial.variable_order import narrow_order
from netsim.exact.instance import NODES, PERFECT, Budget, ProblemInstance
from netsim.exact.probability import Formula
from netsim.model.criteria.access import Access
from netsim.model.criteria.terminals import KTerminal
from netsim.network.base import required
from netsim.network.direct import DirectNetwork

_NAME = "frontier method"
_DEAD = -1
_LEVEL = 200  # nodes that a level costs, however small


class FrontierStates(NamedTuple):
    """A row for each node of the frontier, with those that stay longest first, and a column for each state."""

    groups: NDArray[Any]  # the first row of the node's group
    loads: NDArray[Any]  # in that row: the group's nodes, or whether it has a terminal
    verdicts: NDArray[Any]


class Goal(NamedTuple):
    """Some group has `needed` nodes, or else the `terminals` are in one group."""

    terminals: frozenset[int] = frozenset()
    needed: int = 0


def build_bdd(instance: ProblemInstance) -> DecisionDiagram | None:
    network, criterion = instance.model.network.undirected, instance.criterion
    if not network or not isinstance(criterion, Access | KTerminal):
        return None
    budget = _allowance(instance, network)
    if isinstance(criterion, KTerminal):
        return _build(instance, network, Goal(frozenset(criterion.terminals(network).tolist())), budget)
    needed = max(criterion.required_terminals(network))
    goal = Goal(frozenset(range(needed))) if needed == network.nodes else Goal(needed=needed)
    return _build(instance, network, goal, budget)


def reliability_formula(instance: ProblemInstance) -> Formula | None:
    diagram = build_bdd(instance)
    return Formula(_NAME, diagram.evaluate) if diagram else None


def by_terminals(instance: ProblemInstance, quantity: str) -> Formula:
    """A mean count of nodes or pairs is a sum of chances that some are joined."""
    network = required(instance.model.network.undirected)
    sets = itertools.combinations(range(network.nodes), 1 if quantity == "reach" else 2)
    root, budget = [network.root] * (quantity != "pairs"), _allowance(instance, network)
    budget.spend(network.size * _LEVEL * network.nodes ** (1 if quantity == "reach" else 2) / 2)
    diagrams = [_build(instance, network, Goal(frozenset([*nodes, *root])), budget) for nodes in sets]
    return Formula(
        _NAME,
        lambda probabilities: sum((each.evaluate(probabilities).up for each in diagrams), 0 * probabilities.up[0]),
    )


def _allowance(instance: ProblemInstance, network: DirectNetwork) -> Budget:
    budget = instance.budget(*NODES)
    budget.spend(network.size * _LEVEL)
    return budget


def _build(instance: ProblemInstance, network: DirectNetwork, goal: Goal, budget: Budget) -> DecisionDiagram:
    steps, kinds, levels = _steps(network), instance.kinds.tolist(), []
    last = {node: number for number, (_, *nodes) in enumerate(steps) for node in nodes}
    frontier: list[int] = []
    to_come = len(goal.terminals) or network.nodes
    states = FrontierStates(
        np.zeros((0, 1), np.int8), np.zeros((0, 1), np.min_scalar_type(-2 * goal.needed - 8)), _open(1)
    )
    for number, (part, *nodes) in enumerate(steps):
        width = len(states.verdicts)
        budget.spend(width * max(1, len(frontier) / 8))
        if part < network.nodes:
            frontier = sorted([*frontier, part], key=lambda node: -last[node])
            load = bool(goal.needed) or part in goal.terminals
            both, to_come = _enter(states, frontier.index(part), load, part in goal.terminals), to_come - load
        else:
            both = _join(states, frontier.index(nodes[0]), frontier.index(nodes[1]), bool(goal.needed))
        if len(frontier) > 120:
            raise budget.exceeded()
        if kinds[part] < 0:  # only one of the two can happen
            both = FrontierStates(
                *(each[..., :width] if kinds[part] == PERFECT else each[..., width:] for each in both)
            )
        while frontier and last[frontier[-1]] == number:
            frontier.pop()
        states, leads = _settle(both, len(frontier), goal, to_come)
        levels.append(Level(kinds[part], leads[:width], leads[-width:]))
        if not len(states.verdicts):
            break
    return DecisionDiagram(levels)


def _open(count: int) -> NDArray[np.int32]:
    return np.full(count, OPEN, np.int32)


def _twice(rows: NDArray[Any]) -> NDArray[Any]:
    return np.concatenate([rows, rows], axis=1)


def _enter(states: FrontierStates, row: int, load: bool, is_terminal: bool) -> FrontierStates:
    """The states with the node up, and then with it down."""
    width = len(states.verdicts)
    groups, loads = (_twice(np.insert(each, row, 0, axis=0)) for each in states[:2])
    groups += groups >= row
    groups[row, :width], groups[row, width:], loads[row, :width] = row, _DEAD, load
    verdicts = _open(2 * width)
    verdicts[width:] = DOWN if is_terminal else OPEN
    return FrontierStates(groups, loads, verdicts)


def _join(states: FrontierStates, one: int, other: int, adds: bool) -> FrontierStates:
    """The states with the link up, and then with it down."""
    width = len(states.verdicts)
    groups, loads = _twice(states.groups), _twice(states.loads)
    low, high = np.minimum(groups[one, :width], groups[other, :width]), np.maximum(groups[one], groups[other])[:width]
    merges = (low != high) & (low != _DEAD)
    groups[:, :width] -= (states.groups == high) * ((high - low) * merges)
    columns = np.flatnonzero(merges)
    kept, ended = (low[columns], columns), (high[columns], columns)
    loads[kept] = loads[kept] + loads[ended] if adds else loads[kept] | loads[ended]
    loads[ended] = 0
    return FrontierStates(groups, loads, _open(2 * width))


def _settle(states: FrontierStates, staying: int, goal: Goal, to_come: int) -> tuple[FrontierStates, NDArray[np.int32]]:
    """Judge the states and drop the rows that leave. Returns the distinct open ones, and where each state leads."""
    groups, loads, leads = states
    if goal.needed:
        leads[loads[:staying].sum(axis=0) + to_come < goal.needed] = DOWN
        leads[(loads >= goal.needed).any(axis=0)] = UP
    else:
        is_met = (leads == OPEN) & (loads.sum(axis=0) == 1) if not to_come else False
        leads[loads[staying:].any(axis=0)] = DOWN
        leads[is_met] = UP
    columns = np.flatnonzero(leads == OPEN)
    groups, loads = (each[:staying].take(columns, axis=1) for each in (groups, loads))  # an index would transpose them
    bases = [row + 2 + (goal.needed or 1) for row in range(staying)]
    firsts, numbers = number_states(loads + (groups + np.int16(1)), bases)  # only a group's first row has a load
    leads[columns] = OPEN + numbers
    return FrontierStates(groups.take(firsts, axis=1), loads.take(firsts, axis=1), leads[columns[firsts]]), leads


@functools.lru_cache(maxsize=2)
def _steps(network: DirectNetwork) -> list[tuple[int, ...]]:
    """Each part with the nodes that it touches. A node is followed by its links to the nodes before it."""
    first, neighbour, link, _ = (each.tolist() for each in network.adjacency)
    around = [neighbour[start:stop] for start, stop in itertools.pairwise(first)]
    order = narrow_order(around)
    return list(_in_order(order, around, [link[start:stop] for start, stop in itertools.pairwise(first)]))


def _in_order(order: list[int], around: Sequence[list[int]], links: Sequence[list[int]]) -> Iterator[tuple[int, ...]]:
    place = {node: number for number, node in enumerate(order)}
    leaves = [max((place[other] for other in others), default=0) for others in around]
    for node in order:
        yield node, node
        for other, link in sorted(zip(around[node], links[node], strict=True), key=lambda arc: leaves[arc[0]]):
            if place[other] < place[node]:
                yield len(order) + link, node, other
