"""Sources and targets, by their names or their numbers."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from netsim.errors import Misfit, Origin, quote
from netsim.jit import Ints
from netsim.model.naming import no_such_part
from netsim.model.network import Network, numbered


def find_ends(network: Network, names: Sequence[str], kind: str, where: Callable[[int], str | Origin]) -> Ints:
    """Of processors or memories, or else of nodes. `where` tells the key or the line of each name.

    A name may lack its kind. In a built-in network, a list that is not all names may be all numbers from 0.
    """
    kind = "node" if network.count("node") else kind
    banks = [(start, bank) for start, bank in zip(network.starts, network.banks, strict=True) if bank.kind == kind]
    labels = [re.sub(f"(?i)^{kind}/", "", unicodedata.normalize("NFC", name)) for name in names]
    found = [[start - banks[0][0] + index for start, bank in banks for index in bank.find(label)] for label in labels]
    if network.is_regular and not all(found):
        numbers = [numbered(name, network.count(kind)) for name in names]
        found = numbers if sum(map(len, numbers)) > sum(map(len, found)) else found
    for place, ends in enumerate(found):
        if len(ends) != 1:
            several = f"{quote(names[place])} stands for {len(ends)} nodes; name one, such as "
            name = f"{kind}/{labels[place]}"
            raise Misfit(where(place), several + network.name(ends[0]) if ends else no_such_part(name, network))
    return np.array(found, np.int64).reshape(-1)
