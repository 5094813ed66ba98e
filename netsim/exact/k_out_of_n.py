"""Criteria that count terminals: processors, memories, paths or subnetworks, each cut off by any of some parts."""

import itertools
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Ints
from netsim.exact.instance import ENTRIES, PERFECT, ProblemInstance
from netsim.model.criteria.access import Access
from netsim.model.criteria.paths import Container
from netsim.model.criteria.subnetwork import Subnetwork
from netsim.network.connectivity.k_out_of_n import Cutoffs
from netsim.network.labelled import BLANK, LabelledNetwork


class KOutOfNBlock(NamedTuple):
    cutoffs: Cutoffs
    needed: int


def k_out_of_n_blocks(instance: ProblemInstance) -> list[KOutOfNBlock] | None:
    """The system is up while all are met. None if the criterion is not of this kind."""
    criterion, network = instance.criterion, instance.model.network
    if criterion is None:
        return []
    if is_series(instance):
        parts = np.flatnonzero(instance.kinds != PERFECT)
        return [KOutOfNBlock(Cutoffs(1, parts, np.zeros_like(parts)), 1)]
    if isinstance(criterion, Access):
        return terminal_blocks(instance, *criterion.required_terminals(network))
    if isinstance(criterion, Container):
        return [KOutOfNBlock(Cutoffs.of(*np.array(criterion.chosen(network)).T), criterion.paths)]
    if isinstance(criterion, Subnetwork) and (labelled := network.labelled):
        return [KOutOfNBlock(in_subnetworks(instance, labelled, criterion.choices(labelled)), criterion.count)]
    return None


def is_series(instance: ProblemInstance) -> bool:
    """Whether the system is up just while no part is down."""
    criterion, network = instance.criterion, instance.model.network
    if not isinstance(criterion, Access):
        return False
    return network.is_series_system(*criterion.required_terminals(network), instance.kinds != PERFECT)


def terminal_blocks(instance: ProblemInstance, processors: int, memories: int) -> list[KOutOfNBlock] | None:
    """If no fault can part a processor and a memory without cutting one of them off."""
    network = instance.model.network.acyclic
    if not network or not network.is_regular:
        return None
    if not instance.model.faults.all_failed[network.inner].all():
        return None
    sides = (network.processor_cutoffs, processors), (network.memory_cutoffs, memories)
    return [KOutOfNBlock(cutoffs._replace(parts=network.owner[cutoffs.parts]), needed) for cutoffs, needed in sides]


def in_subnetworks(instance: ProblemInstance, network: LabelledNetwork, choices: list[list[int]]) -> Cutoffs:
    parts, order = np.flatnonzero(instance.kinds != PERFECT), len(choices[0])
    total = len(choices) * network.count_fixings(order)
    instance.budget(*ENTRIES).spend(len(parts) * len(choices) + total)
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
