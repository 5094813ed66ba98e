"""Parts in messages."""

import numpy as np

from netsim.errors import nearest, quote
from netsim.jit import Ints
from netsim.model.network import KINDS, Network

_SEARCHED = 5_000  # names, for the nearest spelling


def some_names(network: Network, parts: Ints) -> str:
    return ", ".join(map(network.name, parts[:5].tolist())) + f" and {len(parts) - 5:,} more" * (len(parts) > 5)


def no_such_part(name: str, network: Network | None) -> str:
    """The cause for a kind, name or pattern that matches nothing."""
    banks = [bank for bank in network.banks if bank.count] if network else []
    kinds = list(dict.fromkeys(bank.kind for bank in banks)) or KINDS
    kind, slash, rest = name.partition("/")
    cause = f"{quote(name)} matches no part"
    if kind not in KINDS and (meant := nearest(kind, kinds)):
        return f"{cause}; did you mean '{meant}{slash}{rest}'?"
    if network and len(network.select(f"node/{name}")):
        return f"{cause}; did you mean 'node/{name}'?"
    banks = [bank for bank in banks if bank.kind == kind]
    if network and not network.is_regular and len(banks) == 1:
        labels = (spellings[0] for spellings in banks[0].spellings(np.arange(min(banks[0].count, _SEARCHED))))
        if meant := nearest(name.removeprefix(banks[0].prefix + "/"), labels):
            return f"{cause}; did you mean '{banks[0].prefix}/{meant}'?"
    if rows := [f"{bank.name(0)} to {bank.name(bank.count - 1)}" for bank in banks[:20]]:
        return f"{cause}; there are {', '.join(rows)}"
    return f"{cause}; the kinds of part are {', '.join(kinds)}"
