"""Ways to permute the parts that change nothing which is measured, and a canonical form for states.

Every permutation that is used is a true symmetry. Some may be missed, which costs states and never accuracy.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netsim.core.jit import Floats, Ints

States = NDArray[Any]  # by state and member

_GROUP = 2_000  # permutations that are tried for each state
_CORE = 500  # vertices, for those to be looked for


class Symmetry(NamedTuple):
    twins: list[Ints]  # each has rows of members, and whole rows can be swapped. Inner ones come first.
    permutations: Ints
    weights: Floats  # by member and permutation; they pick one image of a state

    def canonical(self, states: States) -> States:
        for rows in self.twins:
            states[:, rows.ravel()] = np.sort(_units(states, rows), axis=1, kind="stable").view(states.dtype)
        if len(self.permutations) > 1:
            states = np.take_along_axis(states, self.permutations[(states @ self.weights).argmin(axis=1)], axis=1)
        return states

    def multiplicities(self, states: States) -> Ints:
        """By state and member: for how many members it stands. Of twins in the same state, the first stands for all."""
        counts = np.ones(states.shape, np.int64)
        for rows in self.twins:
            units, is_first = _units(states, rows), np.ones((len(states), len(rows)), np.bool_)
            is_first[:, 1:] = units[:, 1:] != units[:, :-1]
            runs = np.zeros(is_first.shape, np.int64)
            runs[is_first] = np.diff(np.flatnonzero(is_first), append=is_first.size)
            counts[:, rows] *= runs[:, :, None]
        return counts


def _units(states: States, rows: Ints) -> States:
    """The state of each row as one value."""
    units = np.ascontiguousarray(states[:, rows.ravel()])
    return units if rows.shape[1] == 1 else units.view(f"S{rows.shape[1] * states.itemsize}")


class ColouredGraph:
    """Coloured vertices and labelled arcs, of which some vertices are members."""

    def __init__(self) -> None:
        self.names: dict[Hashable, int] = {}
        self.colours: dict[Hashable, int] = {}
        self.components: dict[Hashable, list[int]] = defaultdict(list)
        self.arcs: dict[Hashable, Counter[tuple[int, Hashable]]] = defaultdict(Counter)
        self.twins: list[Ints] = []

    def paint(self, vertex: Hashable, *colour: Hashable) -> None:
        """It adds to any colour that the vertex has."""
        self.colours[vertex] = self.names.setdefault((self.colours.get(vertex), *colour), len(self.names))

    def join(self, one: Hashable, other: Hashable, label: int, back: int) -> None:
        self.arcs[one][label, other] += 1
        self.arcs[other][back, one] += 1

    def remove(self, vertex: Hashable) -> list[int]:
        """Returns its members."""
        for _, other in self.arcs.pop(vertex, ()):
            for label in _LABELS:
                self.arcs[other].pop((label, vertex), None)
        del self.colours[vertex]
        return self.components.pop(vertex, [])

    def merge_twins(self) -> None:
        alike = defaultdict(list)
        for vertex, colour in self.colours.items():
            alike[colour, frozenset(self.arcs[vertex].items())].append(vertex)
        for first, *others in (group for group in alike.values() if len(group) > 1):
            rows = [self.components[first], *map(self.remove, others)]
            self.twins += [np.array(rows)] * bool(rows[0])
            self.components[first] = [component for row in rows for component in row]
            self.paint(first, "times", len(rows))

    def fold_leaves(self) -> None:
        ends = {vertex: {other for _, other in self.arcs[vertex]} for vertex in self.colours}
        folds = [
            (self.colours[leaf], sorted((label, count) for (label, _), count in self.arcs[leaf].items()), leaf, stem)
            for leaf, stems in ends.items()
            if len(stems) == 1
            for stem in stems
            if len(ends[stem]) > 1 or self.colours[leaf] > self.colours[stem]
        ]
        for colour, labels, leaf, stem in sorted(folds, key=lambda fold: fold[:2]):
            self.components[stem] += self.remove(leaf)
            self.paint(stem, "leaf", colour, *labels)

    def symmetry(self, components: int) -> Symmetry:
        """Twins and leaves, which make huge groups, are taken out first. The rest of the group is listed."""
        size = 0
        while size != (size := len(self.colours)):
            self.merge_twins()
            self.fold_leaves()
        numbers = {vertex: number for number, vertex in enumerate(self.colours)}
        arcs = [
            (numbers[v], numbers[w], label + len(_LABELS) * n)
            for v in numbers
            for (label, w), n in self.arcs[v].items()
        ]
        own, images = [self.components[vertex] for vertex in numbers], {tuple(range(components)): None}
        places = np.argsort([component for each in own for component in each])
        for mapping in (
            _automorphisms(np.array(list(self.colours.values())), np.array(arcs))
            if len(arcs) > 0 and size <= _CORE
            else ()
        ):
            images[tuple(np.array([component for image in mapping for component in own[image]], np.int64)[places])] = (
                None
            )
        permutations = np.array(list(images), np.int64).reshape(len(images), components)
        weights = np.random.default_rng(0).integers(1, 2**28, components).astype(np.float64)
        return Symmetry(self.twins, permutations, weights[np.argsort(permutations, axis=1)].T)


_LABELS = FORWARD, BACKWARD, BOTH, MATES, OWNS, OWNED = range(6)


def _scrambled(numbers: NDArray[Any]) -> NDArray[np.uint64]:
    bits = (numbers.astype(np.uint64) + np.uint64(1)) * np.uint64(0xBF58476D1CE4E5B9)
    return (bits ^ bits >> np.uint64(29)) * np.uint64(0x94D049BB133111EB) >> np.uint64(3)


def _automorphisms(colours: Ints, arcs: Ints) -> Iterable[Ints]:
    """By colour refinement, with one vertex singled out after another (McKay and Piperno 2014), and no backtracking."""
    tails, heads, labels = arcs.T
    salt = _scrambled(labels)

    def refined(colours: NDArray[Any], single: int | None = None) -> NDArray[Any]:
        colours, cells = _scrambled(colours) + (np.arange(len(colours)) == single), 0
        while cells != (cells := len(np.unique(colours))):
            around, colours = _scrambled(colours[heads] ^ salt), _scrambled(colours)
            np.add.at(colours, tails, around)
        return colours

    def descend(colours: NDArray[Any]) -> tuple[list[tuple[NDArray[Any], Ints]], Ints]:
        path = []
        while len(shared := (found := np.unique_counts(colours)).values[found.counts > 1]):
            path.append((colours, np.flatnonzero(colours == shared[0])))
            colours = refined(colours, path[-1][1][0])
        return path, np.argsort(colours)

    def image_of(mapping: Ints) -> tuple[bytes, bytes]:
        moved = (mapping[tails] * len(colours) + mapping[heads]) * (labels.max() + 1) + labels
        return colours[mapping].tobytes(), np.sort(moved).tobytes()

    path, order = descend(refined(colours))
    group = identity = np.arange(len(colours))[None]
    for before, cell in reversed(path):
        if len(group) * len(cell) > _GROUP:
            break
        trials = (descend(refined(before, vertex))[1][np.argsort(order)] for vertex in cell)
        group = np.concatenate([each[group] for each in trials if image_of(each) == image_of(identity[0])])
    return list(group)
