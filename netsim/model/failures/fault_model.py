"""What can happen to each part: `components`, `failed`, `events` and the like applied to a network."""

import functools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from netsim.core.input.fields import Names, Section, whole
from netsim.core.input.user_objects import Own
from netsim.core.jit import Flags, Floats, Ints, Records
from netsim.model.criteria.base import Criterion, EndToEnd
from netsim.model.failures.distributions import ENDLESS, snapshot
from netsim.model.failures.maintenance import Maintenance, Shock
from netsim.model.failures.maintenance_tables import Upkeep, upkeep_of
from netsim.model.failures.sampler import Ageing, Cohort, ageing_of
from netsim.model.failures.scripted import Event, script_of
from netsim.model.failures.specs import Component, PartClass
from netsim.model.failures.user_processes import handled_by
from netsim.network.base import NO_PARTS, Network
from netsim.network.failure_modes import Vertices, take_down, vertices_of
from netsim.network.indirect import DEAD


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
    maintenance: Maintenance
    upkeep: Upkeep
    processes: Sequence[Own]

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
        others_vary = any(law.sd for law in self.maintenance.waits) or bool(self.processes)
        return any(cohort.is_random for cohort in self.cohorts) or bool(self.shock_rates.any()) or others_vary

    @property
    def has_repairs(self) -> bool:
        return self.upkeep.has_repairs

    @property
    def needs_workshop(self) -> bool:
        """Whether a part's history depends on more than its own lifetimes and repair times."""
        acts = self.maintenance.can_wait or self.maintenance.couples_parts
        return bool(len(self.script) or len(self.upkeep.periods) or self.processes or acts)

    @property
    def shock_rates(self) -> Floats:
        return 1 / self.upkeep.periods[: self.upkeep.shocks]

    @property
    def failure_rate(self) -> float:
        """Of parts and shocks together, on average, while all parts work."""
        rates = (len(cohort.parts) / cohort.mean_life() for cohort in self.cohorts if cohort.ages)
        return sum(rates) + float(self.shock_rates.sum())

    def repairs_under_way(self, horizon: float) -> float:
        """On average, while failures are few. No repair counts for longer than the horizon."""
        away = [min(cohort.repair.mean + self.maintenance.waits[0].mean, horizon) for cohort in self.cohorts]
        rates = [len(cohort.parts) / cohort.mean_life() if cohort.ages else 0.0 for cohort in self.cohorts]
        return float(np.dot(rates, away) + self.shock_rates.sum() * max(away))

    def includes(self, members: Ints) -> Floats:
        """By cohort: the share of its parts that are among some members."""
        counts = np.bincount(self.ageing.cohort[np.unique(members)], minlength=len(self.cohorts))
        shares: Floats = counts / self.ageing.cohorts["size"]
        return shares


def faults_of(
    network: Network,
    classes: Sequence[PartClass],
    failed: Sequence[str],
    events: Sequence[Event],
    random_faults: RandomFaults | None,
    shocks: Sequence[Shock],
    maintenance: Maintenance,
    processes: Sequence[Own],
    criterion: Criterion | None,
    verdict_only: bool,
    by_key: bool,
) -> Faults:
    """With `verdict_only`, failures that cannot change the criterion's verdict are left out. With `by_key`, parts that
    different entries of `components` decide are in different cohorts.
    """
    down, script = network.select(*failed), script_of(network, events)
    shocked = network.select(
        *(name for shock in shocks if shock.rate for name in shock.components), *handled_by(*processes)
    )
    forced = np.setdiff1d(np.append(script["member"][~script["up"]], shocked), down)
    pool = random_faults.pool(network, criterion, failed) if random_faults else NO_PARTS
    spared = np.concatenate([down, pool, criterion.perfect_parts(network) if criterion else NO_PARTS])
    is_coupled = maintenance.couples_parts or processes
    relevant = criterion.path_parts(network) if criterion and verdict_only and not is_coupled else None
    if relevant is not None:
        relevant = np.union1d(relevant, script["member"])

    alike: dict[tuple[Any, ...], list[Ints]] = defaultdict(list)
    for each in [*classes, *_unlisted(network, classes, forced)]:
        # With no criterion the system is never down, so every failure is covered.
        coverage = each.component.coverage if criterion else 1.0
        parts = each.parts[np.isin(each.parts, spared, invert=True)] if len(spared) else each.parts
        if relevant is not None and coverage == 1:
            parts = relevant[np.isin(relevant, parts)]
        gates = each.bank.gates if each.component.per_gate else 1
        keys = tuple(each.keys.get(field, "") * by_key for field in ("lifetime", "repair"))
        for members, lifetime, repair in each.laws(network, parts):
            if lifetime == ENDLESS:
                members = members[np.isin(members, forced)]
            if len(members):
                fields = lifetime, gates, repair, coverage, each.component.failure_mode.shares, keys
                alike[each.bank.kind, *fields].append(members)
    cohorts = [
        _cohort(network, runs[0] if len(runs) == 1 else np.sort(np.concatenate(runs)), *fields)
        for (_, *fields), runs in alike.items()
    ]
    if random_faults and 0 < random_faults.count <= len(pool):
        like = next((each.component for each in classes if pool[0] in each.parts), Component())
        counted = snapshot(0), 1, ENDLESS, like.coverage if criterion else 1.0, like.failure_mode.shares
        cohorts.append(_cohort(network, pool, *counted, ("", ""), random_faults.count))

    vertices, ageing = vertices_of(network), ageing_of(cohorts)
    order = functools.cache(lambda: np.argsort(ageing.part))

    def members_of(parts: Ints) -> Ints:
        """Of the parts that are members, in the same order."""
        if not len(parts) or not cohorts:
            return NO_PARTS
        places = np.searchsorted(ageing.part, parts.astype(np.uint32), sorter=order())
        members: Ints = order()[np.minimum(places, len(ageing.part) - 1)]
        return np.extract(ageing.part[members] == parts, members)

    if len(script):
        script = script[np.isin(script["member"], ageing.part)]
        script["member"] = members_of(script["member"])
    is_snapshot = bool(random_faults) or any(cohort.is_snapshot for cohort in cohorts)
    has_repairs = any(cohort.is_repaired for cohort in cohorts) or bool(script["up"].any() or processes)
    upkeep = upkeep_of(network, maintenance, shocks, len(ageing.part), members_of, has_repairs)
    start = _start(vertices, classes, down)
    return Faults(vertices, down, start, tuple(cohorts), ageing, script, is_snapshot, maintenance, upkeep, processes)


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
