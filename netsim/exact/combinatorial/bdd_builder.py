"""Criteria as circuits of AND and OR, which OxiDD turns into binary decision diagrams."""

import itertools
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress

import numpy as np
from oxidd.bdd import BDDFunction as Bit
from oxidd.util import DDMemoryError

from netsim.core import limits
from netsim.core.ragged import grouped
from netsim.exact.combinatorial.bdd_manager import manager_for
from netsim.exact.combinatorial.decision_diagram import DOWN, OPEN, UP, Diagram, Level
from netsim.exact.combinatorial.variable_order import narrow_order
from netsim.exact.instance import FAILED, NODES, Subject
from netsim.exact.k_out_of_n import Quota, quotas_of
from netsim.exact.probability import Chance, Formula
from netsim.model.criteria.access import Access
from netsim.model.criteria.paths import ShortestPath
from netsim.model.criteria.terminals import Joined
from netsim.network.indirect import DEAD, STUCK_STRAIGHT, SwitchedNetwork
from netsim.network.paths import Corridor

_SHARE = 20  # of the cache, for one function. A gate cannot be interrupted, and thrashes if it outgrows the cache.
_FIRST_CACHE, _GROWTH = 2**18, 4
_LARGEST_CACHE = 2**30  # OxiDD numbers its nodes with 32 bits
_GATE = 20  # nodes that a gate costs, however simple


class Circuit:
    """Parts become variables in the order in which they are first used.

    One that can stick has two more: whether it is dead if it is down, and whether it is stuck straight if not that.
    """

    def __init__(self, subject: Subject, cache: int) -> None:
        self.subject, self.cache, self.kinds = subject, cache, list[int]()
        self.allowance = subject.allowance(*NODES)
        subject.allowance(limits.VARIABLES, "parts in a decision diagram").spend(len(subject.model.faults.ageing.part))
        self.manager = manager_for(cache, 3 * len(subject.model.faults.ageing.part))
        self.true, self.false = self.manager.true(), self.manager.false()
        self.variables: dict[tuple[int, int], Bit] = {}

    def variable(self, part: int, question: int) -> Bit:
        if (part, question) not in self.variables:
            self.kinds.append(int(self.subject.kinds[part]) + question * len(self.subject.model.faults.cohorts))
            self.variables[part, question] = self.manager.var(self.manager.add_vars(1)[0])
        return self.variables[part, question]

    def passes(self, part: int, cut_by: int = DEAD) -> Bit:
        """Whether a part works, or else a vertex of it that `cut_by` also takes down."""
        kind = self.subject.kinds[part]
        if kind < 0:
            return self.false if kind == FAILED else self.true
        if self.subject.model.faults.cohorts[kind].modes[DEAD] == 1:
            return self.variable(part, 0)
        works, is_dead, is_straight = (self.variable(part, question) for question in range(3))
        stuck = self.true if cut_by == DEAD else ~is_straight if cut_by == STUCK_STRAIGHT else is_straight
        return works | (~is_dead & stuck)

    def all(self, bits: Iterable[Bit]) -> Bit:
        return self.fold(operator.and_, bits, self.true)

    def any(self, bits: Iterable[Bit]) -> Bit:
        return self.fold(operator.or_, bits, self.false)

    def fold(self, gate: Callable[[Bit, Bit], Bit], bits: Iterable[Bit], result: Bit) -> Bit:
        """The last first: a variable that comes early is cheap to add on top."""
        for bit in reversed(dict.fromkeys(bits)):
            result = self.paid(gate(result, bit))
        return result

    def paid(self, bit: Bit) -> Bit:
        self.allowance.spend(_GATE + (size := bit.node_count()))
        if size * _SHARE > self.cache:
            raise DDMemoryError
        return bit

    def at_least(self, bits: Sequence[Bit], needed: int) -> Bit:
        if needed in (1, len(bits)):
            return self.any(bits) if needed == 1 else self.all(bits)
        enough = [self.true] + [self.false] * needed
        for bit in reversed(bits):
            enough[1:] = [self.paid(bit.ite(fewer, as_many)) for fewer, as_many in itertools.pairwise(enough)]
        return enough[-1]

    def diagram(self, root: Bit) -> Diagram:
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
        allowance = self.subject.allowance(*NODES)
        current, levels = np.array([OPEN] * bool(nodes), np.int64), []
        for level, kind in enumerate(self.kinds):
            allowance.spend(len(current))
            leads = [np.where(level_of[current] == level, each[current], current) for each in successors]
            following, places = np.unique(np.concatenate([[DOWN, UP], *leads]), return_inverse=True)
            levels.append(Level(kind, *places[OPEN:].astype(np.int32).reshape(2, -1)))
            current = following[OPEN:]
        return Diagram(levels, numbers[root])


def diagram_for(subject: Subject) -> Diagram | None:
    network, criterion = subject.model.network, subject.criterion
    is_switched = isinstance(network, SwitchedNetwork) and isinstance(criterion, Access | Joined)
    if not is_switched and not isinstance(criterion, ShortestPath) and quotas_of(subject) is None:
        return None

    def build(circuit: Circuit) -> Diagram:
        if isinstance(criterion, ShortestPath):
            return circuit.diagram(_short_path(circuit, criterion.way(network)))
        if isinstance(network, SwitchedNetwork) and is_switched:
            return circuit.diagram(_access(circuit, network))
        return circuit.diagram(circuit.all(_met(circuit, quota) for quota in quotas_of(subject) or ()))

    # A manager cannot grow, so the diagram is built again in a larger one.
    allowance, cache = subject.allowance(*NODES), 0
    while cache < (largest := min(allowance.limit // 4, _LARGEST_CACHE)):
        cache = min(max(_GROWTH * cache, _FIRST_CACHE), largest)
        with suppress(DDMemoryError):
            return build(Circuit(subject, cache))
    raise allowance.exceeded()


def verdict(subject: Subject) -> Formula | None:
    if not (diagram := diagram_for(subject)):
        return None
    dead, straight, exchanged = np.array([each.modes for each in subject.model.faults.cohorts]).reshape(-1, 3).T
    stuck = straight + exchanged
    modes = np.append(dead, straight / (stuck + (stuck == 0))), np.append(stuck, exchanged / (stuck + (stuck == 0)))

    def evaluate(chances: Chance) -> Chance:
        rows = (
            np.vstack([side[:-2], np.outer(more, side[-1] * 0 + 1)]) for side, more in zip(chances, modes, strict=True)
        )
        return diagram.evaluate(Chance(*rows))

    return Formula("decision diagram", evaluate)


def _met(circuit: Circuit, quota: Quota) -> Bit:
    first, order = grouped(quota.cutoffs.terminals, quota.cutoffs.size)
    terminals = np.split(quota.cutoffs.parts[order], first[1:-1])
    return circuit.at_least([circuit.all(map(circuit.passes, parts.tolist())) for parts in terminals], quota.needed)


def _short_path(circuit: Circuit, way: Corridor) -> Bit:
    parts, kinds, onward = way.parts.tolist(), circuit.subject.kinds, defaultdict(list)
    circuit.subject.allowance(limits.VARIABLES // 2, "links in a path").spend(way.length)
    around: list[list[int]] = [[] for _ in range(len(way.parts))]
    for tail, head, link in zip(way.tails.tolist(), way.heads.tolist(), way.links.tolist(), strict=True):
        onward[tail].append((head, link))
        for one, other in itertools.pairwise([tail, link, head] if kinds[parts[link]] >= 0 else [tail, head]):
            around[one].append(other)
            around[other].append(one)
    for place in narrow_order(around):
        circuit.passes(parts[place])
    layers = [{way.source}]
    for left in reversed(range(way.length)):
        layers.append({head for tail in layers[-1] for head, _ in onward[tail] if way.to_go[head] <= left})
    arrives: dict[int, Bit] = {}
    for layer in reversed(layers):
        arrives = {
            node: circuit.passes(parts[node])
            & circuit.any(circuit.passes(parts[link]) & arrives[head] for head, link in onward[node] if head in arrives)
            for node in layer
        } | {way.target: circuit.passes(parts[way.target])}
    return arrives[way.source]


def _access(circuit: Circuit, network: SwitchedNetwork) -> Bit:
    criterion, start = circuit.subject.criterion, circuit.subject.model.faults.start
    processors, memories = np.arange(network.processors), np.arange(network.first_memory, network.vertices)
    if isinstance(criterion, Joined):
        processors, memories = criterion.sides(network)
    needs = criterion.needs(network) if isinstance(criterion, Access) else (len(processors), len(memories))
    circuit.allowance.spend(_GATE * network.vertices * len(memories) / 4)
    first, outputs, successors = (each.tolist() for each in (network.wiring.first, *network.wiring[3::2]))
    onward = [successors[at : at + count] for at, count in zip(first, outputs, strict=True)]
    passes, wanted = {}, set(memories.tolist())
    for vertex in _depth_first(onward, processors.tolist()):
        part = int(network.owner[vertex])
        is_fixed = circuit.subject.kinds[part] < 0
        passes[vertex] = (
            (circuit.true if start[vertex] else circuit.false)
            if is_fixed
            else circuit.passes(part, network.cut_by[vertex])
        )

    beyond: dict[int, dict[int, Bit]] = {}  # by vertex and memory: whether a way leads on from one to the other
    for vertex in sorted(passes, reverse=True):
        ways = defaultdict(list)
        for successor in onward[vertex]:
            for memory in beyond[successor].keys() & wanted:
                ways[memory].append(passes[successor] & beyond[successor][memory])
        beyond[vertex] = {vertex: circuit.true} | {memory: circuit.any(bits) for memory, bits in ways.items()}
    rows = [
        (tuple(beyond[chain[-1]].get(memory, circuit.false) for memory in wanted), circuit.all(map(passes.get, chain)))  # type: ignore[arg-type]
        for chain in network.processor_cutoffs.parts.reshape(-1, network.processors)[:, processors].T.tolist()
    ]
    return _biclique(circuit, rows, *needs)


def _depth_first(onward: list[list[int]], starts: list[int]) -> Iterator[int]:
    stack, seen = starts[::-1], set()
    while stack:
        if (vertex := stack.pop()) not in seen:
            seen.add(vertex)
            stack += onward[vertex][::-1]
            yield vertex


def _biclique(circuit: Circuit, rows: list[tuple[tuple[Bit, ...], Bit]], processors: int, memories: int) -> Bit:
    """For each processor: what its first switch reaches, and whether it gets there. Equal rows are taken together."""
    alike = defaultdict(list)
    for row, bit in rows:
        alike[row].append(bit)
    sizes = [len(alike)] if processors == len(rows) else range(1, min(processors, len(alike)) + 1)
    found = circuit.false
    for chosen in itertools.chain.from_iterable(itertools.combinations(alike, size) for size in sizes):
        circuit.allowance.spend(_GATE * len(chosen))
        if len(bits := [bit for row in chosen for bit in alike[row]]) >= processors:
            reached = [circuit.all(column) for column in zip(*chosen, strict=True)]
            found = circuit.any(
                [found, circuit.all([circuit.at_least(bits, processors), circuit.at_least(reached, memories)])]
            )
    return found
