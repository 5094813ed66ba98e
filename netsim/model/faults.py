"""What can happen to each part: `components`, `failed`, `events` and `random_faults` applied to a network."""

import functools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from netsim.jit import Flags, Ints, Records
from netsim.model.ageing import Ageing, Cohort, ageing_of
from netsim.model.components import Component, PartClass
from netsim.model.criteria.base import Criterion, EndToEnd
from netsim.model.distributions import ENDLESS, snapshot
from netsim.model.network import NO_PARTS, Network
from netsim.model.script import Event, script_of
from netsim.model.switched import DEAD
from netsim.model.vertices import Vertices, take_down, vertices_of
from netsim.scenario.fields import Names, Section, whole


class RandomFaults(Section):
    count: Annotated[int, whole(0)]
    kinds: Annotated[Names, Field(min_length=1)]
    within: Literal["paths"] | None = None

    def pool(self, network: Network, criterion: Criterion | None, failed: Sequence[str]) -> Ints:
        """The parts that the faults can fall on."""
        pool, spared = (network.select(*self.kinds), criterion.perfect_parts(network) if criterion else NO_PARTS)
        if self.within and isinstance(criterion, EndToEnd) and (paths := criterion.path_parts(network)) is not None:
            pool, spared = paths[np.isin(paths, pool)], criterion.terminals(network)
        return pool[~np.isin(pool, np.concatenate([spared, network.select(*failed)]))]


@dataclass(frozen=True, eq=False)
class Faults:
    vertices: Vertices
    failed: Ints  # parts
    start: Flags  # by vertex: up at the start
    cohorts: tuple[Cohort, ...]
    ageing: Ageing
    script: Records  # in order of time
    is_snapshot: bool  # all that happens does so at time 0

    @functools.cached_property
    def worst(self) -> Flags:
        """By vertex: up with everything down that can be."""
        up = self.start.copy()
        for cohort in self.cohorts:
            for mode in np.flatnonzero(cohort.modes).tolist():
                take_down(up, self.vertices, cohort.parts, mode)
        return up

    @property
    def changes(self) -> bool:
        """Over time."""
        return bool(self.cohorts) and not self.is_snapshot

    @property
    def is_random(self) -> bool:
        """Whether the history can differ from one replication to the next."""
        return any(cohort.is_random for cohort in self.cohorts)

    @property
    def has_repairs(self) -> bool:
        return any(cohort.is_repaired for cohort in self.cohorts) or bool(self.script["up"].any())


def faults_of(
    network: Network,
    classes: Sequence[PartClass],
    failed: Sequence[str],
    events: Sequence[Event],
    random_faults: RandomFaults | None,
    criterion: Criterion | None,
    verdict_only: bool,
) -> Faults:
    """With `verdict_only`, failures that cannot change the criterion's verdict are left out."""
    down, script = network.select(*failed), script_of(network, events)
    scripted = np.setdiff1d(script["member"][~script["up"]], down)
    pool = random_faults.pool(network, criterion, failed) if random_faults else NO_PARTS
    spared = np.concatenate([down, pool, criterion.perfect_parts(network) if criterion else NO_PARTS])
    relevant = criterion.path_parts(network) if criterion and verdict_only else None
    if relevant is not None:
        relevant = np.union1d(relevant, script["member"])

    alike: dict[tuple[Any, ...], list[Ints]] = defaultdict(list)
    for each in [*classes, *_unlisted(network, classes, scripted)]:
        # With no criterion the system is never down, so every failure is covered.
        coverage = each.component.coverage if criterion else 1.0
        parts = each.parts[np.isin(each.parts, spared, invert=True)] if len(spared) else each.parts
        if relevant is not None and coverage == 1:
            parts = relevant[np.isin(relevant, parts)]
        gates = each.bank.gates if each.component.per_gate else 1
        for members, lifetime, repair in each.laws(network, parts):
            if lifetime == ENDLESS:
                members = members[np.isin(members, scripted)]
            if len(members):
                fields = lifetime, gates, repair, coverage, each.component.failure_mode.shares
                alike[each.bank.kind, *fields].append(members)
    cohorts = [
        _cohort(network, runs[0] if len(runs) == 1 else np.sort(np.concatenate(runs)), *fields)
        for (_, *fields), runs in alike.items()
    ]
    if random_faults and 0 < random_faults.count <= len(pool):
        like = next((each.component for each in classes if pool[0] in each.parts), Component())
        fields = snapshot(0), 1, ENDLESS, like.coverage if criterion else 1.0, like.failure_mode.shares
        cohorts.append(_cohort(network, pool, *fields, random_faults.count))

    vertices, ageing = vertices_of(network), ageing_of(cohorts)
    if len(script):
        script = script[np.isin(script["member"], ageing.part)]
        order = np.argsort(ageing.part)
        script["member"] = order[np.searchsorted(ageing.part, script["member"], sorter=order)]
    is_snapshot = bool(random_faults) or any(cohort.is_snapshot for cohort in cohorts)
    return Faults(vertices, down, _start(vertices, classes, down), tuple(cohorts), ageing, script, is_snapshot)


def _cohort(network: Network, parts: Ints, *fields: Any) -> Cohort:
    return Cohort(network.name(parts[0]), parts, *fields)


def _unlisted(network: Network, classes: Sequence[PartClass], parts: Ints) -> Iterator[PartClass]:
    for each in classes if len(parts) else ():
        parts = parts[np.isin(parts, each.parts, invert=True)]
    for bank, own in zip(network.banks, np.split(parts, np.searchsorted(parts, network.starts[1:])), strict=True):
        if len(own):
            yield PartClass(bank, own, {}, Component())


def _start(vertices: Vertices, classes: Sequence[PartClass], down: Ints) -> Flags:
    up = np.ones(vertices.size, np.bool_)
    for each in classes if len(down) else ():
        if (mode := int(np.argmax(each.component.failure_mode.shares))) != DEAD:
            stuck = np.isin(down, each.parts)
            take_down(up, vertices, down[stuck], mode)
            down = down[~stuck]
    take_down(up, vertices, down, DEAD)
    return up
