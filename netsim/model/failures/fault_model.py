"""What can happen to each part: `components`, `failed`, `events` and the like applied to a network."""

import functools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from netsim.core.input.fields import Names, Section, whole
from netsim.core.input.user_objects import UserObject
from netsim.core.jit import Flags, Floats, Ints, Records
from netsim.model.criteria.base import Criterion, EndToEnd
from netsim.model.failures.distributions.params import INFINITE, snapshot
from netsim.model.failures.maintenance import Maintenance, Shock
from netsim.model.failures.maintenance_tables import MaintenanceTables, build_maintenance_tables
from netsim.model.failures.sampler import FailureSampler, Population, build_failure_sampler
from netsim.model.failures.scripted import ScriptedEvent, build_script
from netsim.model.failures.specs import ComponentSpec, PartClass
from netsim.model.failures.user_processes import controlled_parts
from netsim.network.base import NO_PARTS, Network
from netsim.network.failure_modes import DEAD, VertexMap, take_down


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
class FaultModel:
    vertices: VertexMap
    failed: Ints  # parts
    start: Flags  # by vertex: up at the start
    populations: tuple[Population, ...]
    sampler: FailureSampler
    script: Records  # in order of time
    is_snapshot: bool  # all that happens does so at time 0
    maintenance: Maintenance
    maintenance_tables: MaintenanceTables
    processes: Sequence[UserObject]

    @functools.cached_property
    def all_failed(self) -> Flags:
        """By vertex: up with everything down that can be."""
        up = self.start.copy()
        for population in self.populations:
            for mode in np.flatnonzero(population.modes).tolist():
                take_down(up, self.vertices, population.parts, mode)
        return up

    @property
    def changes(self) -> bool:
        """Over time."""
        return bool(self.populations) and not self.is_snapshot

    @property
    def is_random(self) -> bool:
        """Whether the history can differ from one replication to the next."""
        others_vary = any(distribution.sd for distribution in self.maintenance.waits) or bool(self.processes)
        return (
            any(population.is_random for population in self.populations) or bool(self.shock_rates.any()) or others_vary
        )

    @property
    def has_repairs(self) -> bool:
        return self.maintenance_tables.has_repairs

    @property
    def needs_facility(self) -> bool:
        """Whether a part's history depends on more than its own lifetimes and repair times."""
        acts = self.maintenance.can_wait or self.maintenance.couples_parts
        return bool(len(self.script) or len(self.maintenance_tables.periods) or self.processes or acts)

    @property
    def shock_rates(self) -> Floats:
        return 1 / self.maintenance_tables.periods[: self.maintenance_tables.shocks]

    @property
    def failure_rate(self) -> float:
        """Of parts and shocks together, on average, while all parts work."""
        rates = (len(population.parts) / population.mean_life() for population in self.populations if population.ages)
        return sum(rates) + float(self.shock_rates.sum())

    def repairs_under_way(self, horizon: float) -> float:
        """On average, while failures are few. No repair counts for longer than the horizon."""
        away = [
            min(population.repair.mean + self.maintenance.waits[0].mean, horizon) for population in self.populations
        ]
        rates = [
            len(population.parts) / population.mean_life() if population.ages else 0.0
            for population in self.populations
        ]
        return float(np.dot(rates, away) + self.shock_rates.sum() * max(away))

    def includes(self, components: Ints) -> Floats:
        """By cohort: the share of its parts that are among some members."""
        counts = np.bincount(self.sampler.population[np.unique(components)], minlength=len(self.populations))
        shares: Floats = counts / self.sampler.populations["size"]
        return shares


def build_fault_model(
    network: Network,
    classes: Sequence[PartClass],
    failed: Sequence[str],
    events: Sequence[ScriptedEvent],
    random_faults: RandomFaults | None,
    shocks: Sequence[Shock],
    maintenance: Maintenance,
    processes: Sequence[UserObject],
    criterion: Criterion | None,
    system_state_only: bool,
    by_key: bool,
) -> FaultModel:
    """With `system_state_only`, failures that cannot change the system state are left out. With `by_key`, parts that
    different entries of `components` decide are in different cohorts.
    """
    down, script = network.select(*failed), build_script(network, events)
    shocked = network.select(
        *(name for shock in shocks if shock.rate for name in shock.components), *controlled_parts(*processes)
    )
    forced = np.setdiff1d(np.append(script["component"][~script["up"]], shocked), down)
    pool = random_faults.pool(network, criterion, failed) if random_faults else NO_PARTS
    spared = np.concatenate([down, pool, criterion.perfect_parts(network) if criterion else NO_PARTS])
    is_coupled = maintenance.couples_parts or processes
    relevant = criterion.path_parts(network) if criterion and system_state_only and not is_coupled else None
    if relevant is not None:
        relevant = np.union1d(relevant, script["component"])

    alike: dict[tuple[Any, ...], list[Ints]] = defaultdict(list)
    for each in [*classes, *_unlisted(network, classes, forced)]:
        # With no criterion the system is never down, so every failure is covered.
        coverage = each.spec.coverage if criterion else 1.0
        parts = each.parts[np.isin(each.parts, spared, invert=True)] if len(spared) else each.parts
        if relevant is not None and coverage == 1:
            parts = relevant[np.isin(relevant, parts)]
        gates = each.part_array.gates if each.spec.per_gate else 1
        keys = tuple(each.keys.get(field, "") * by_key for field in ("lifetime", "repair"))
        for components, lifetime, repair in each.distributions(network, parts):
            if lifetime == INFINITE:
                components = components[np.isin(components, forced)]
            if len(components):
                fields = lifetime, gates, repair, coverage, each.spec.failure_mode.shares, keys
                alike[each.part_array.kind, *fields].append(components)
    populations = [
        _population(network, runs[0] if len(runs) == 1 else np.sort(np.concatenate(runs)), *fields)
        for (_, *fields), runs in alike.items()
    ]
    if random_faults and 0 < random_faults.count <= len(pool):
        like = next((each.spec for each in classes if pool[0] in each.parts), ComponentSpec())
        counted = snapshot(0), 1, INFINITE, like.coverage if criterion else 1.0, like.failure_mode.shares
        populations.append(_population(network, pool, *counted, ("", ""), random_faults.count))

    vertices, sampler = network.vertex_map(), build_failure_sampler(populations)
    order = functools.cache(lambda: np.argsort(sampler.part))

    def members_of(parts: Ints) -> Ints:
        """Of the parts that are members, in the same order."""
        if not len(parts) or not populations:
            return NO_PARTS
        places = np.searchsorted(sampler.part, parts.astype(np.uint32), sorter=order())
        components: Ints = order()[np.minimum(places, len(sampler.part) - 1)]
        return np.extract(sampler.part[components] == parts, components)

    if len(script):
        script = script[np.isin(script["component"], sampler.part)]
        script["component"] = members_of(script["component"])
    is_snapshot = bool(random_faults) or any(population.is_snapshot for population in populations)
    has_repairs = any(population.is_repaired for population in populations) or bool(script["up"].any() or processes)
    tables = build_maintenance_tables(network, maintenance, shocks, len(sampler.part), members_of, has_repairs)
    start = _start(vertices, classes, down)
    return FaultModel(
        vertices, down, start, tuple(populations), sampler, script, is_snapshot, maintenance, tables, processes
    )


def _population(network: Network, parts: Ints, *fields: Any) -> Population:
    return Population(network.name(parts[0]), parts, *fields)


def _unlisted(network: Network, classes: Sequence[PartClass], parts: Ints) -> Iterator[PartClass]:
    for each in classes if len(parts) else ():
        parts = parts[np.isin(parts, each.parts, invert=True)]
    for part_array, own in zip(
        network.part_arrays, np.split(parts, np.searchsorted(parts, network.starts[1:])), strict=True
    ):
        if len(own):
            yield PartClass(part_array, own, {}, ComponentSpec())


def _start(vertices: VertexMap, classes: Sequence[PartClass], down: Ints) -> Flags:
    up = np.ones(vertices.size, np.bool_)
    for each in classes if len(down) else ():
        if (mode := int(np.argmax(each.spec.failure_mode.shares))) != DEAD:
            stuck = np.isin(down, each.parts)
            take_down(up, vertices, down[stuck], mode)
            down = down[~stuck]
    take_down(up, vertices, down, DEAD)
    return up
