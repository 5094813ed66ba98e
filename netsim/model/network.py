"""Networks as data: numbered parts with names, and how they are joined."""

import bisect
import fnmatch
import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netsim.jit import Ints

KINDS = ("processor", "memory", "switch", "multiplexer", "demultiplexer", "link", "node")


@dataclass(frozen=True)
class Bank:
    """A row of like parts, named `prefix/first`, `prefix/first+1` and so on."""

    prefix: str
    count: int
    gates: int | None = None
    first: int = 0

    @property
    def kind(self) -> str:
        return self.prefix.partition("/")[0]

    def name(self, index: int) -> str:
        return f"{self.prefix}/{self.first + index}"

    def select(self, key: str) -> Ints:
        """The indices of the parts that a kind, a name or a name pattern stands for."""
        stem = self.prefix + "/"
        if key == self.kind or (key.endswith("*") and fnmatch.fnmatchcase(stem, key)):
            return np.arange(self.count)
        literal = re.split(r"[*?\[]", key, maxsplit=1)[0]
        if not (literal.startswith(stem) or stem.startswith(literal)):
            candidates = range(0)
        elif literal != key:
            candidates = range(self.count)
        else:
            number = re.fullmatch("[0-9]{1,18}", key.removeprefix(stem))
            index = int(number[0]) - self.first if number else -1
            candidates = range(max(index, 0), min(index + 1, self.count))
        return np.array([i for i in candidates if fnmatch.fnmatchcase(self.name(i), key)], dtype=np.int64)


class Cutoffs(NamedTuple):
    """Of `size` terminals, `terminals[i]` is cut off while `parts[i]` is down."""

    size: int
    parts: Ints
    terminals: Ints

    @classmethod
    def of(cls, *rows: Ints) -> "Cutoffs":
        """From rows that each name one part for every terminal."""
        size = len(rows[0])
        return cls(size, np.concatenate(rows), np.tile(np.arange(size), len(rows)))


class Network:
    """Parts are numbered from 0, bank after bank."""

    def __init__(self, banks: Sequence[Bank]) -> None:
        self.banks = tuple(banks)
        *self.starts, self.size = itertools.accumulate((bank.count for bank in banks), initial=0)

    def bank(self, part: int) -> Bank:
        return self.banks[bisect.bisect(self.starts, part) - 1]

    def name(self, part: int) -> str:
        number = bisect.bisect(self.starts, part) - 1
        return self.banks[number].name(part - self.starts[number])

    def select(self, key: str) -> Ints:
        return np.concatenate(
            [at + bank.select(key) for at, bank in zip(self.starts, self.banks, strict=True)]
        )


class HubNetwork(Network):
    """A hub, `node/0`, with a link of its own to each leaf."""

    def __init__(self, leaves: int) -> None:
        super().__init__([Bank("node", leaves + 1), Bank("link/0", leaves, first=1)])
        self.nodes = leaves + 1

    def root_cutoffs(self) -> Cutoffs:
        """A node reaches the hub while it, its link and the hub work."""
        nodes = np.arange(self.nodes)
        links = np.where(nodes > 0, self.nodes + nodes - 1, 0)
        return Cutoffs.of(nodes, links, np.zeros_like(nodes))


@dataclass(frozen=True)
class Layer:
    """A bank and its outputs: output k of part i leads to part `feeds[i, k]` of the next layer.

    A single row of `feeds` serves every part. A request takes output `memory // stride % outputs`.
    """

    bank: Bank
    feeds: Ints
    stride: int = 1

    @property
    def outputs(self) -> int:
        return int(self.feeds.shape[1])


def wires(prefix: str, leads_to: Ints, gates: int | None = None) -> Layer:
    """A layer of parts with one output each."""
    return Layer(Bank(prefix, len(leads_to), gates), leads_to.reshape(-1, 1))


def gate_count(inputs: int, outputs: int) -> int:
    """A 1×n or n×1 selector has 2(n−1) gates, and a switch has one at each port (Blake 1987, section 8.5)."""
    return 2 * inputs * (outputs - 1) + 2 * outputs * (inputs - 1)


class Wiring(NamedTuple):
    """The layers as flat arrays. Output k of a part leads to `successors[first[part] + k]`."""

    processors: int
    memories: int
    first: Ints
    outputs: Ints
    stride: Ints
    successors: Ints


class SwitchedNetwork(Network):
    """Layers in order of travel, from the processors to the memories, which are the last parts."""

    def __init__(self, layers: Sequence[Layer], memories: int) -> None:
        self.layers = (*layers, Layer(Bank("memory", memories), np.empty((1, 0), dtype=np.int64)))
        super().__init__([layer.bank for layer in self.layers])
        self.processors, self.memories = self.banks[0].count, memories
        self.has_unique_paths = math.prod(layer.outputs for layer in layers) == memories
        self.is_crossbar = sum(layer.outputs > 1 for layer in layers) <= 1

        counts = [bank.count for bank in self.banks]
        offsets = itertools.accumulate((layer.feeds.size for layer in self.layers), initial=0)
        first = [
            offset + np.arange(layer.bank.count) % len(layer.feeds) * layer.outputs
            for layer, offset in zip(self.layers, offsets, strict=False)
        ]
        self.wiring = Wiring(
            self.processors,
            memories,
            np.concatenate(first),
            np.repeat([layer.outputs for layer in self.layers], counts),
            np.repeat([layer.stride for layer in self.layers], counts),
            np.concatenate(
                [at + layer.feeds.ravel() for layer, at in zip(layers, self.starts[1:], strict=True)]
            ),
        )

    def processor_cutoffs(self) -> Cutoffs:
        """A processor depends on every part up to the first that has a choice of outputs."""
        rows = [np.arange(self.processors)]
        while self.wiring.outputs[rows[-1][0]] == 1:
            rows.append(self.wiring.successors[self.wiring.first[rows[-1]]])
        return Cutoffs.of(*rows)

    def memory_cutoffs(self) -> Cutoffs:
        """A memory depends on every part back to the last that has several inputs."""
        indices = np.arange(self.memories)
        rows = [self.starts[-1] + indices]
        for number in reversed(range(len(self.layers) - 1)):
            layer = self.layers[number]
            if layer.bank.count * layer.outputs > self.banks[number + 1].count:
                break
            indices = np.argsort(layer.feeds, axis=None)[indices] // layer.outputs
            rows.append(self.starts[number] + indices)
        return Cutoffs.of(*rows)

    def inner_parts(self) -> slice:
        """The parts whose failure parts some pairs but cuts no processor or memory off altogether."""
        front, back = self.processor_cutoffs().parts.max() + 1, self.memory_cutoffs().parts.min()
        return slice(int(front), int(max(front, back)))
