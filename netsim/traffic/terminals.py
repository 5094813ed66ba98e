"""Sources and targets, by their names or their numbers."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from netsim.core.errors import Origin, PatternError, quote
from netsim.core.jit import Ints
from netsim.network.base import Network, numbered
from netsim.network.messages import no_such_part, some_names

_NUMBERED = re.compile(r"(.*?)([0-9]{1,18})([^0-9]*)")


def find_terminals(network: Network, names: Sequence[str], kind: str, where: Callable[[int], str | Origin]) -> Ints:
    """Of processors or memories, or else of nodes. `where` tells the key or the line of each name.

    A name may lack its kind. In a built-in network, a list that is not all names may be all numbers from 0.
    """
    part_arrays = [
        (start, part_array)
        for start, part_array in zip(network.starts, network.part_arrays, strict=True)
        if part_array.kind == kind
    ]
    labels = [re.sub(f"(?i)^{kind}/", "", unicodedata.normalize("NFC", name)) for name in names]
    found = [
        [start - part_arrays[0][0] + index for start, part_array in part_arrays for index in part_array.find(label)]
        for label in labels
    ]
    if network.is_regular and not all(found):
        numbers = [numbered(name, network.count(kind)) for name in names]
        found = numbers if sum(map(len, numbers)) > sum(map(len, found)) else found
    for place, ends in enumerate(found):
        if len(ends) != 1:
            several = f"{quote(names[place])} stands for {len(ends)} nodes; name one, such as "
            name = f"{kind}/{labels[place]}"
            raise PatternError(where(place), several + network.name(ends[0]) if ends else no_such_part(name, network))
    return np.array(found, np.int64).reshape(-1)


def numbering(network: Network) -> tuple[Ints, str]:
    """Return the sources in the order of their numbers, and that order in words if it could be doubted.

    The nodes of a file stand as they first appear, which in an edge list has nothing to do with their numbers.
    """
    count = network.count_terminals()[0]
    places = np.arange(count)
    if network.is_regular or not (graph := network.undirected):
        return places, ""
    labels = graph.labels(places)
    parts = [match.groups() for label in labels if (match := _NUMBERED.fullmatch(label))]
    if len(parts) == count and len({(before, after) for before, _, after in parts}) == 1:
        numbers = np.array([int(number) for _, number, _ in parts])
        order, how = np.argsort(numbers, kind="stable"), "in the order of their numbers"
        has_no_gaps = numbers.min() <= 1 and (np.diff(numbers[order]) == 1).all()
        if has_no_gaps and (parts[0][0] == parts[0][2] == "" or (order == places).all()):
            return order, ""
    else:
        order, how = places, "in the order in which they first appear in the topology file"
        for first in 0, 1:
            by_id = [graph.find_nodes(str(first + place)) for place in range(count)]
            if sorted(by_id) == [[place] for place in range(count)] != by_id:
                order, how = np.array(by_id).ravel(), "in the order of their ids"
    return order, f"{how} ({some_names(network, order)})"
