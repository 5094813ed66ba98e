"""Parts in messages."""

from collections.abc import Sequence

import numpy as np

from netsim.core.errors import letters, nearest, quote
from netsim.core.jit import Ints
from netsim.network.base import KINDS, Network

_SEARCHED = 5_000  # names, for the nearest spelling
# The field's words for parts, and the kinds that each may be; a network has switches or nodes, and never both.
_OTHER_WORDS = {
    "cpu core pe": ("processor", "node"),
    "ram dimm mem memories": ("memory",),
    "router switch switches se": ("switch", "node"),
    "server host vertex site processor": ("node", "processor"),
    "cable edge fiber fibre wire channel line": ("link",),
    "mux": ("multiplexer",),
    "demux": ("demultiplexer",),
}


def some_names(network: Network, parts: Ints) -> str:
    return ", ".join(map(network.name, parts[:5].tolist())) + f" and {len(parts) - 5:,} more" * (len(parts) > 5)


def _kind_meant(word: str, kinds: Sequence[str]) -> str | None:
    """By meaning first, and by spelling second."""
    singular = letters(word).removesuffix("s")
    alike = (
        kind for words, each in _OTHER_WORDS.items() if {letters(word), singular} & {*words.split()} for kind in each
    )
    return next((kind for kind in alike if kind in kinds), None) or nearest(word, kinds)


def no_such_part(name: str, network: Network | None) -> str:
    """The cause for a kind, name or pattern that matches nothing."""
    banks = [bank for bank in network.banks if bank.count] if network else []
    kinds = list(dict.fromkeys(bank.kind for bank in banks)) or KINDS
    kind, slash, rest = name.partition("/")
    cause = f"{quote(name)} matches no part"
    if network and len(network.select(f"node/{name}")):
        return f"{cause}; did you mean 'node/{name}'?"
    if kind in ("all", "default"):
        return f"{cause}; '*' stands for every part"
    if kind not in kinds and (meant := _kind_meant(kind, kinds)):
        return f"{cause}; did you mean '{meant}{slash}{rest}'?"
    banks = [bank for bank in banks if bank.kind == kind]
    if network and not network.is_regular and len(banks) == 1:
        labels = (spellings[0] for spellings in banks[0].spellings(np.arange(min(banks[0].count, _SEARCHED))))
        if meant := nearest(name.removeprefix(banks[0].prefix + "/"), labels):
            return f"{cause}; did you mean '{banks[0].prefix}/{meant}'?"
    if rows := [f"{bank.name(0)} to {bank.name(bank.count - 1)}" for bank in banks[:20]]:
        return f"{cause}; there are {', '.join(rows)}"
    return f"{cause}; the kinds of part are {', '.join(kinds)}"
