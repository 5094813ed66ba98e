"""Networks as data: numbered parts with names."""

import bisect
import fnmatch
import functools
import itertools
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Ints

KINDS = ("processor", "memory", "switch", "multiplexer", "demultiplexer", "bus", "link", "node")
NO_PARTS: Ints = np.zeros(0, np.int64)


def chunks(count: int) -> Iterator[Ints]:
    """The numbers below `count`, in pieces that keep temporary arrays small."""
    return (np.arange(first, min(first + 2**17, count)) for first in range(0, count, 2**17))


def numbered(label: str, count: int, first: int = 0) -> list[int]:
    """The index that a label stands for, if it is one of `count` numbers."""
    is_number = re.fullmatch("0|[1-9][0-9]{0,17}", label)
    return [int(label) - first] if is_number and 0 <= int(label) - first < count else []


@dataclass(frozen=True, eq=False)
class PartArray:
    """A row of like parts, named `prefix/label`. The labels here are numbers from `first` on."""

    prefix: str
    count: int
    gates: int | None = None
    first: int = 0
    can_stick: bool = False

    @property
    def kind(self) -> str:
        return self.prefix.partition("/")[0]

    def spellings(self, indices: Ints) -> Iterable[Sequence[str]]:
        """For each part, its label and then any other that a pattern may match."""
        return ([str(self.first + index)] for index in indices.tolist())

    def find(self, label: str) -> list[int]:
        return numbered(label, self.count, self.first)

    def name(self, index: int) -> str:
        return f"{self.prefix}/{next(iter(self.spellings(np.array([index]))))[0]}"

    def select(self, key: str) -> Ints:
        """The indices of the parts that a kind, a name or a name pattern stands for."""
        key, stem = unicodedata.normalize("NFC", key), self.prefix + "/"
        if key == self.kind or (key.endswith("*") and fnmatch.fnmatchcase(stem, key)):
            return np.arange(self.count)
        # A file's label may itself look like a pattern.
        found = self.find(key.removeprefix(stem)) if key.startswith(stem) else []
        literal = re.split(r"[*?\[]", key, maxsplit=1)[0]
        if not found and literal != key and (literal.startswith(stem) or stem.startswith(literal)):
            matches = re.compile(fnmatch.translate(key)).match
            for chunk in chunks(self.count):
                parts = zip(chunk.tolist(), self.spellings(chunk), strict=True)
                found += [index for index, labels in parts if any(matches(stem + label) for label in labels)]
        return np.array(found, np.int64)


class FileEntry(NamedTuple):
    """What a topology file says of a part, and where."""

    attributes: Mapping[str, str]
    place: str


class Network:
    """Parts are numbered from 0, bank after bank."""

    entries: Mapping[int, FileEntry] = {}  # by part
    loops: Sequence[Ints] = ()  # the switches that auxiliary links join
    is_regular = True  # one of the built-in families, whose symmetries allow short cuts

    def __init__(self, part_arrays: Sequence[PartArray]) -> None:
        self.part_arrays = tuple(part_arrays)
        *self.starts, self.size = itertools.accumulate((part_array.count for part_array in part_arrays), initial=0)

    def part_array(self, part: int) -> PartArray:
        return self.part_arrays[bisect.bisect(self.starts, part) - 1]

    def name(self, part: int) -> str:
        number = bisect.bisect(self.starts, part) - 1
        return self.part_arrays[number].name(part - self.starts[number])

    def select(self, *keys: str) -> Ints:
        """The parts that any of some kinds, names or patterns stand for, in order."""
        part_arrays = list(zip(self.starts, self.part_arrays, strict=True))
        found = [
            np.add(chosen := part_array.select(key), at, out=chosen) for key in keys for at, part_array in part_arrays
        ]
        parts = np.concatenate([NO_PARTS, *found])
        return np.unique(parts) if len(keys) > 1 else parts

    @functools.cached_property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(key for entry in self.entries.values() for key in entry.attributes))

    def count(self, kind: str) -> int:
        return sum(part_array.count for part_array in self.part_arrays if part_array.kind == kind)

    def count_terminals(self) -> tuple[int, int]:
        """The sources and the targets of requests. A node is both."""
        nodes = self.count("node")
        return nodes or self.count("processor"), nodes or self.count("memory")

    def count_gates(self) -> int | None:
        gated = [part_array.count * part_array.gates for part_array in self.part_arrays if part_array.gates is not None]
        return sum(gated) if gated else None
