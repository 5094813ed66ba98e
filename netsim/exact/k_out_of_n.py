"""Criteria that count terminals: processors, memories, paths or subnetworks, each cut off by any of some parts."""

import itertools
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Ints
from netsim.exact.instance import ENTRIES, PERFECT, Subject
from netsim.model.criteria.access import Access
from netsim.model.criteria.paths import Container
from netsim.model.criteria.subnetwork import Subnetwork
from netsim.network.connectivity.k_out_of_n import Cutoffs
from netsim.network.direct import BLANK, DirectNetwork, LabelledNetwork
from netsim.network.indirect import SwitchedNetwork


class Quota(NamedTuple):
    cutoffs: Cutoffs
    needed: int


def quotas_of(subject: Subject) -> list[Quota] | None:
    """The system is up while all are met. None if the criterion is not of this kind."""
    criterion, network = subject.criterion, subject.model.network
    if criterion is None:
        return []
    if is_series(subject):
        parts = np.flatnonzero(subject.kinds != PERFECT)
        return [Quota(Cutoffs(1, parts, np.zeros_like(parts)), 1)]
    if isinstance(criterion, Access) and isinstance(network, SwitchedNetwork):
        return at_the_ends(subject, *criterion.needs(network))
    if isinstance(criterion, Container):
        return [Quota(Cutoffs.of(*np.array(criterion.chosen(network)).T), criterion.paths)]
    if isinstance(criterion, Subnetwork) and isinstance(network, LabelledNetwork):
        return [Quota(in_subnetworks(subject, network, criterion.choices(network)), criterion.count)]
    return None


def is_series(subject: Subject) -> bool:
    """Whether the system is up just while no part is down."""
    criterion, network = subject.criterion, subject.model.network
    if not isinstance(criterion, Access):
        return False
    if isinstance(network, SwitchedNetwork):
        return network.has_unique_paths and criterion.needs(network) == (network.processors, network.memories)
    if not isinstance(network, DirectNetwork) or max(criterion.needs(network)) < network.nodes:
        return False
    has_spare_links = network.links >= network.nodes and (subject.kinds[network.nodes :] != PERFECT).any()
    return not has_spare_links and (network.is_regular or network.pieces()[0] == 1)


def at_the_ends(subject: Subject, processors: int, memories: int) -> list[Quota] | None:
    """If no fault can part a processor and a memory without cutting one of them off."""
    network = subject.model.network
    if not isinstance(network, SwitchedNetwork) or not network.is_regular:
        return None
    if not subject.model.faults.worst[network.inner].all():
        return None
    sides = (network.processor_cutoffs, processors), (network.memory_cutoffs, memories)
    return [Quota(cutoffs._replace(parts=network.owner[cutoffs.parts]), needed) for cutoffs, needed in sides]


def in_subnetworks(subject: Subject, network: LabelledNetwork, choices: list[list[int]]) -> Cutoffs:
    parts, order = np.flatnonzero(subject.kinds != PERFECT), len(choices[0])
    total = len(choices) * network.count_fixings(order)
    subject.allowance(*ENTRIES).spend(len(parts) * len(choices) + total)
    words = network.part_words(with_links=bool((parts >= network.nodes).any()))[parts]
    found, first = [], itertools.count(0, network.count_fixings(order))
    for choice, start in zip(choices, first, strict=False):
        inside = (words[:, choice] != BLANK).all(axis=1)
        numbers = words[inside][:, choice] @ len(network.alphabet) ** np.arange(order)
        found.append((parts[inside], start + _ranks(numbers)))
    return Cutoffs(total, *map(np.concatenate, zip(*found, strict=True)))


def _ranks(numbers: Ints) -> Ints:
    ranks: Ints = (np.bincount(numbers) > 0).cumsum()[numbers] - 1
    return ranks
