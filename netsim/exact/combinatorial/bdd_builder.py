"""This module writes a structure function in AND and OR gates, which OxiDD turns into a BDD (Bryant 1986)."""

import itertools
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress

import numpy as np
from oxidd.bdd import BDDFunction as Bit
from oxidd.util import DDMemoryError

from netsim.core import limits
from netsim.core.ragged import group_by_key
from netsim.exact.combinatorial.bdd_manager import build_manager
from netsim.exact.combinatorial.decision_diagram import DOWN, OPEN, UP, DecisionDiagram, Level
from netsim.exact.combinatorial.variable_order import narrow_order
from netsim.exact.instance import FAILED, NODES, ProblemInstance
from netsim.exact.k_out_of_n import KOutOfNBlock, k_out_of_n_blocks
from netsim.exact.probability import Formula, StateProbability
from netsim.model.criteria.access import Access
from netsim.model.criteria.paths import ShortestPath
from netsim.model.criteria.terminals import KTerminal
from netsim.network.failure_modes import DEAD, STUCK_STRAIGHT
from netsim.network.indirect import IndirectNetwork
from netsim.network.paths import ShortestPathSubgraph

_CACHE_RATIO = 20  # of the cache to one function, as a gate cannot be interrupted and thrashes if it outgrows the cache
_FIRST_CACHE, _GROWTH = 2**18, 4
_LARGEST_CACHE = 2**30  # OxiDD numbers its nodes with 32 bits
_GATE_COST = 20  # nodes that a gate costs, however simple


class BddBuilder:
    """A builder combines Boolean functions of the components, within a budget and a cache of a fixed size.

    Components become variables in the order in which they are first used. One that can stick has two more: whether it
    is dead if it is down, and whether it is stuck straight if it is not dead.
    """

    def __init__(self, instance: ProblemInstance, cache: int) -> None:
        self.instance, self.cache, self.kinds = instance, cache, list[int]()
        self.budget = instance.budget(*NODES)
        instance.budget(limits.VARIABLES, "components in a decision diagram").spend(
            len(instance.model.faults.sampler.part)
        )
        self.manager = build_manager(cache, 3 * len(instance.model.faults.sampler.part))
        self.true, self.false = self.manager.true(), self.manager.false()
        self.variables: dict[tuple[int, int], Bit] = {}

    def variable(self, part: int, aspect: int) -> Bit:
        """Return the variable for whether a component works (0), is dead (1) or is stuck straight (2)."""
        if (part, aspect) not in self.variables:
            self.kinds.append(int(self.instance.kinds[part]) + aspect * len(self.instance.model.faults.populations))
            self.variables[part, aspect] = self.manager.var(self.manager.add_vars(1)[0])
        return self.variables[part, aspect]

    def passes(self, part: int, cut_by: int = DEAD) -> Bit:
        """Return the function for whether a part works, or else its vertex that the mode `cut_by` also takes down."""
        kind = self.instance.kinds[part]
        if kind < 0:
            return self.false if kind == FAILED else self.true
        if self.instance.model.faults.populations[kind].modes[DEAD] == 1:
            return self.variable(part, 0)
        works, is_dead, is_straight = (self.variable(part, aspect) for aspect in range(3))
        stuck = self.true if cut_by == DEAD else ~is_straight if cut_by == STUCK_STRAIGHT else is_straight
        return works | (~is_dead & stuck)

    def all(self, bits: Iterable[Bit]) -> Bit:
        """Return the conjunction of some functions."""
        return self.fold(operator.and_, bits, self.true)

    def any(self, bits: Iterable[Bit]) -> Bit:
        """Return the disjunction of some functions."""
        return self.fold(operator.or_, bits, self.false)

    def fold(self, gate: Callable[[Bit, Bit], Bit], bits: Iterable[Bit], result: Bit) -> Bit:
        """Combine functions by a gate, the last first, as a variable that comes early is cheap to add on top."""
        for bit in reversed(dict.fromkeys(bits)):
            result = self.charged(gate(result, bit))
        return result

    def charged(self, bit: Bit) -> Bit:
        """Charge a function's nodes to the budget and return it. Raise `DDMemoryError` if it outgrows the cache."""
        self.budget.spend(_GATE_COST + (size := bit.node_count()))
        if size * _CACHE_RATIO > self.cache:
            raise DDMemoryError
        return bit

    def at_least(self, bits: Sequence[Bit], needed: int) -> Bit:
        """Return the function that is true while at least `needed` of the given ones are."""
        if needed in (1, len(bits)):
            return self.any(bits) if needed == 1 else self.all(bits)
        thresholds = [self.true] + [self.false] * needed
        for bit in reversed(bits):
            thresholds[1:] = [
                self.charged(bit.ite(fewer, as_many)) for fewer, as_many in itertools.pairwise(thresholds)
            ]
        return thresholds[-1]

    def diagram(self, root: Bit) -> DecisionDiagram:
        """Copy a function out of OxiDD into levels, with a node added wherever an arc would skip a level."""
        numbers, nodes = {self.false: DOWN, self.true: UP}, [root] * (root not in (self.false, self.true))
        numbers.setdefault(root, OPEN)
        table = [(-1, DOWN, DOWN), (-1, UP, UP)]
        for node in nodes:
            for child in (children := node.cofactors() or ()):
                if child not in numbers:
                    numbers[child] = len(numbers)
                    nodes.append(child)
            table.append((node.node_level(), *(numbers[child] for child in children)))  # type: ignore[arg-type]
        level_of, *successors = np.array(table).T
        budget = self.instance.budget(*NODES)
        current, levels = np.array([OPEN] * bool(nodes), np.int64), []
        for level, kind in enumerate(self.kinds):
            budget.spend(len(current))
            targets = [np.where(level_of[current] == level, each[current], current) for each in successors]
            following, indices = np.unique(np.concatenate([[DOWN, UP], *targets]), return_inverse=True)
            levels.append(Level(kind, *indices[OPEN:].astype(np.int32).reshape(2, -1)))
            current = following[OPEN:]
        return DecisionDiagram(levels, numbers[root])


def build_bdd(instance: ProblemInstance) -> DecisionDiagram | None:
    """Build the BDD of the structure function, or return None if the criterion has no form in gates."""
    network, criterion = instance.model.network, instance.criterion
    acyclic = network.acyclic if isinstance(criterion, Access | KTerminal) else None
    if not acyclic and not isinstance(criterion, ShortestPath) and k_out_of_n_blocks(instance) is None:
        return None

    def build(builder: BddBuilder) -> DecisionDiagram:
        if isinstance(criterion, ShortestPath):
            return builder.diagram(_short_path(builder, criterion.subgraph(network)))
        if acyclic:
            return builder.diagram(_access(builder, acyclic))
        return builder.diagram(builder.all(_block_is_up(builder, block) for block in k_out_of_n_blocks(instance) or ()))

    # A manager cannot grow, so the diagram is built again in a larger one.
    budget, cache = instance.budget(*NODES), 0
    while cache < (largest := min(budget.limit // 4, _LARGEST_CACHE)):
        cache = min(max(_GROWTH * cache, _FIRST_CACHE), largest)
        with suppress(DDMemoryError):
            return build(BddBuilder(instance, cache))
    raise budget.exceeded()


def reliability_formula(instance: ProblemInstance) -> Formula | None:
    """Return the formula for the system state, with failure modes, or None if there is no BDD."""
    if not (diagram := build_bdd(instance)):
        return None
    dead, straight, exchanged = np.array([each.modes for each in instance.model.faults.populations]).reshape(-1, 3).T
    stuck = straight + exchanged
    modes = np.append(dead, straight / (stuck + (stuck == 0))), np.append(stuck, exchanged / (stuck + (stuck == 0)))

    def evaluate(probabilities: StateProbability) -> StateProbability:
        rows = (
            np.vstack([side[:-2], np.outer(more, side[-1] * 0 + 1)])
            for side, more in zip(probabilities, modes, strict=True)
        )
        return diagram.evaluate(StateProbability(*rows))

    return Formula("decision diagram", evaluate)


def _block_is_up(builder: BddBuilder, block: KOutOfNBlock) -> Bit:
    """Return the function for whether a k-out-of-n block is up."""
    first, order = group_by_key(block.cutoffs.terminals, block.cutoffs.size)
    terminals = np.split(block.cutoffs.parts[order], first[1:-1])
    return builder.at_least([builder.all(map(builder.passes, parts.tolist())) for parts in terminals], block.needed)


def _short_path(builder: BddBuilder, subgraph: ShortestPathSubgraph) -> Bit:
    """Return the function for whether some path within the subgraph's length works."""
    parts, kinds, onward = subgraph.parts.tolist(), builder.instance.kinds, defaultdict(list)
    builder.instance.budget(limits.VARIABLES // 2, "links in a path").spend(subgraph.length)
    neighbours: list[list[int]] = [[] for _ in range(len(subgraph.parts))]
    for tail, head, link in zip(subgraph.tails.tolist(), subgraph.heads.tolist(), subgraph.links.tolist(), strict=True):
        onward[tail].append((head, link))
        for one, other in itertools.pairwise([tail, link, head] if kinds[parts[link]] >= 0 else [tail, head]):
            neighbours[one].append(other)
            neighbours[other].append(one)
    for index in narrow_order(neighbours):
        builder.passes(parts[index])
    layers = [{subgraph.source}]
    for left in reversed(range(subgraph.length)):
        layers.append({head for tail in layers[-1] for head, _ in onward[tail] if subgraph.to_target[head] <= left})
    arrives: dict[int, Bit] = {}
    for layer in reversed(layers):
        arrives = {
            node: builder.passes(parts[node])
            & builder.any(builder.passes(parts[link]) & arrives[head] for head, link in onward[node] if head in arrives)
            for node in layer
        } | {subgraph.target: builder.passes(parts[subgraph.target])}
    return arrives[subgraph.source]


def _access(builder: BddBuilder, network: IndirectNetwork) -> Bit:
    """Return the function for whether enough processors all reach enough of the same memories."""
    criterion, start = builder.instance.criterion, builder.instance.model.faults.start
    processors, memories = np.arange(network.processors), np.arange(network.first_memory, network.vertices)
    if isinstance(criterion, KTerminal):
        processors, memories = network.split_terminals(criterion.terminals(network))
    requirements = (
        criterion.required_terminals(network) if isinstance(criterion, Access) else (len(processors), len(memories))
    )
    builder.budget.spend(_GATE_COST * network.vertices * len(memories) / 4)
    wiring = network.wiring
    first, outputs, successors = wiring.first.tolist(), wiring.outputs.tolist(), wiring.successors.tolist()
    onward = [successors[at : at + count] for at, count in zip(first, outputs, strict=True)]
    passes, wanted = {}, set(memories.tolist())
    for vertex in _depth_first(onward, processors.tolist()):
        part = int(network.owner[vertex])
        is_fixed = builder.instance.kinds[part] < 0
        passes[vertex] = (
            (builder.true if start[vertex] else builder.false)
            if is_fixed
            else builder.passes(part, network.cut_by[vertex])
        )

    beyond: dict[int, dict[int, Bit]] = {}  # by vertex and memory: whether a path leads from one to the other
    for vertex in sorted(passes, reverse=True):
        paths = defaultdict(list)
        for successor in onward[vertex]:
            for memory in beyond[successor].keys() & wanted:
                paths[memory].append(passes[successor] & beyond[successor][memory])
        beyond[vertex] = {vertex: builder.true} | {memory: builder.any(bits) for memory, bits in paths.items()}
    rows = [
        (tuple(beyond[chain[-1]].get(memory, builder.false) for memory in wanted), builder.all(map(passes.get, chain)))  # type: ignore[arg-type]
        for chain in network.processor_cutoffs.parts.reshape(-1, network.processors)[:, processors].T.tolist()
    ]
    return _biclique(builder, rows, *requirements)


def _depth_first(onward: list[list[int]], starts: list[int]) -> Iterator[int]:
    stack, seen = starts[::-1], set()
    while stack:
        if (vertex := stack.pop()) not in seen:
            seen.add(vertex)
            stack += onward[vertex][::-1]
            yield vertex


def _biclique(builder: BddBuilder, rows: list[tuple[tuple[Bit, ...], Bit]], processors: int, memories: int) -> Bit:
    """Return the function for whether some `processors` rows all reach the same `memories` columns.

    Each row is a processor's: which memories its first switch reaches, and whether it gets to that switch. Equal rows
    are taken together.
    """
    alike = defaultdict(list)
    for row, bit in rows:
        alike[row].append(bit)
    sizes = [len(alike)] if processors == len(rows) else range(1, min(processors, len(alike)) + 1)
    found = builder.false
    for chosen in itertools.chain.from_iterable(itertools.combinations(alike, size) for size in sizes):
        builder.budget.spend(_GATE_COST * len(chosen))
        if len(bits := [bit for row in chosen for bit in alike[row]]) >= processors:
            reached = [builder.all(column) for column in zip(*chosen, strict=True)]
            found = builder.any(
                [found, builder.all([builder.at_least(bits, processors), builder.at_least(reached, memories)])]
            )
    return found
