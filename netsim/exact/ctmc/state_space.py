"""The states that a system can reach, lumped as they are found, and the moves between them.

A state has a code for each member: 0 if it works, and otherwise how it failed and the place of its job.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from netsim.core import limits
from netsim.core.jit import Floats, Indices, Ints, kernel
from netsim.exact.instance import COMPONENTS, FAILED, ProblemInstance
from netsim.exact.k_out_of_n import KOutOfNBlock, k_out_of_n_blocks
from netsim.exact.symmetry import States, Symmetry
from netsim.exact.symmetry_graph import deciding_blocks, find_symmetry, struck_by_shocks
from netsim.model.model import Requirement
from netsim.model.system import System

_BROKEN, _UNCOVERED, _MODE, _PLACE = 1, 2, 4, 16  # places: 0 has no job, 1 is in repair, and the queue follows
LOST = -1  # in place of a state: the system has failed
REWARDS = "up", "accepted", "issued", "reach", "pairs"
_CELLS = 2**21  # at once

RewardFunction = Callable[[States], Floats]  # the readings of each state


class Transitions(NamedTuple):
    sources: Ints
    targets: Ints
    causes: Ints  # the failure of each cohort, then the repair of each, then the shocks
    shares: Floats  # of the cause's rate


class StateSpace(NamedTuple):
    """The first state is the one with no faults."""

    states: States
    readings: dict[str, Floats]
    moves: Transitions


class TransitionRules:
    """The rules by which some members fail and are repaired."""

    def __init__(self, instance: ProblemInstance, components: Ints, repairs: bool) -> None:
        faults, self.size = instance.model.faults, len(components)
        self.populations, self.kinds = faults.populations, faults.sampler.population[components].astype(np.int64)
        self.is_repaired = np.array([each.is_repaired and repairs for each in self.populations], np.bool_)[self.kinds]
        self.crews, self.ranks = repairs and faults.maintenance.crews, faults.maintenance_tables.rank[components]
        own, following = (
            np.arange(self.size),
            np.searchsorted(components, components + faults.maintenance_tables.group_step[components]),
        )
        mates = [own]  # round each group, until all are back where they began
        while (further := np.where(following[mates[-1]] == own, mates[-1], following[mates[-1]])).tolist() != mates[
            -1
        ].tolist():
            mates.append(further)
        self.mates = np.column_stack(mates)
        self.shocks = struck_by_shocks(faults, components)
        self.ways = [_ways(population.coverage, population.modes) for population in self.populations]
        self.outcomes = [math.prod(len(self.ways[kind]) for kind in self.kinds[struck]) for struck in self.shocks]
        instance.budget(limits.OUTCOMES, "ways in which the parts of a shock can fail").spend(
            max(self.outcomes, default=0)
        )

    def moves(self, states: States, counts: Ints) -> Iterator[tuple[Ints, States, Ints, Floats]]:
        """In pieces: the rows of `states` that they start from, where they lead, their causes and their shares."""
        ages = np.array([population.ages or population.is_snapshot for population in self.populations], np.bool_)[
            self.kinds
        ]
        table = np.array([ways + [(0, 0)] * (6 - len(ways)) for ways in self.ways]).reshape(-1, 6, 2)[self.kinds]
        for way in np.flatnonzero(table[:, :, 1].any(axis=0)):
            codes, shares = table[:, way].T
            for rows, components in self.pieces((states == 0) & (counts > 0) & ages & (shares > 0)):
                after = self.dispatch(self.fail(states[rows], components, codes[components]))
                yield rows, after, self.kinds[components], counts[rows, components] * shares[components]
        for rows, components in self.pieces((states // _PLACE == 1) & (counts > 0)):
            after = states[rows]
            np.put_along_axis(after, self.mates[components], 0, axis=1)
            yield (
                rows,
                self.dispatch(after),
                len(self.populations) + self.kinds[components],
                counts[rows, components].astype(float),
            )
        for number, struck in enumerate(self.shocks, 2 * len(self.populations)):
            rows, after, shares = np.arange(len(states)), states, np.ones(len(states))
            for component in struck:
                is_up = after[:, component] == 0
                hit = np.full(np.count_nonzero(is_up), component)
                branches = [(rows[~is_up], after[~is_up], shares[~is_up])]
                for code, share in self.ways[self.kinds[component]]:
                    branches.append((rows[is_up], self.fail(after[is_up], hit, np.array(code)), shares[is_up] * share))
                rows, after, shares = map(np.concatenate, zip(*branches, strict=True))
            yield rows, self.dispatch(after.copy()), np.full(len(rows), number), shares

    def pieces(self, chosen: States) -> Iterator[tuple[Ints, Ints]]:
        (rows, components), step = np.nonzero(chosen), max(_CELLS // max(self.size, 1), 1)
        return ((rows[at : at + step], components[at : at + step]) for at in range(0, len(rows), step))

    def fail(self, states: States, components: Ints, codes: Floats) -> States:
        """A member in each state. Its job, if it opens one, joins the queue behind those of its rank."""
        opens = self.is_repaired[components] & (
            np.take_along_axis(states, self.mates[components], axis=1) < _PLACE
        ).all(1)
        places = opens.astype(np.int64)
        if self.crews:
            waits = states >= 2 * _PLACE
            is_behind = waits & (self.ranks > self.ranks[components, None]) & opens[:, None]
            states += is_behind * states.dtype.type(_PLACE)
            places *= 2 + (waits & ~is_behind).sum(axis=1)
        states[np.arange(len(states)), components] = codes + places * _PLACE
        return states

    def dispatch(self, states: States) -> States:
        if self.crews:
            places = states // _PLACE
            free = np.minimum(self.crews - (places == 1).sum(axis=1, keepdims=True), self.size)
            states -= (np.clip(places - 1, 0, free) * _PLACE).astype(states.dtype)
        return states


def _ways(coverage: float, modes: tuple[float, ...]) -> list[tuple[int, float]]:
    """The codes of a failure, with their shares."""
    coverings = (_BROKEN, coverage), (_BROKEN + _UNCOVERED, 1 - coverage)
    ways = ((code + mode * _MODE, c * m) for code, c in coverings for mode, m in enumerate(modes))
    return [(code, share) for code, share in ways if share]


def crew_rewards(states: States) -> dict[str, Floats]:
    return {"busy": (states // _PLACE == 1).sum(axis=1) * 1.0, "waiting": (states >= 2 * _PLACE).sum(axis=1) * 1.0}


def build_state_space(
    instance: ProblemInstance, ends_at_failure: bool, repairs: bool = True, forgets: bool = False
) -> StateSpace:
    """With `forgets`, a part that can no longer matter counts as down."""
    model = instance.model
    instance.budget(*COMPONENTS).spend(len(model.faults.sampler.part))
    components, system = np.arange(len(model.faults.sampler.part)), model.system()
    state = np.zeros(len(components), np.int32)

    def judge(states: States) -> Floats:
        readings = np.zeros((len(states), len(REWARDS)))
        _read(system, model.faults.sampler.part, state, states.astype(np.int32), readings)
        return readings

    symmetry = find_symmetry(instance, components, deciding_blocks(instance))
    blocks = (
        k_out_of_n_blocks(instance)
        if forgets and not model.faults.has_repairs and Requirement.CONNECTIVITY not in model.requirements
        else None
    )
    forget = _forgetting(instance, blocks) if blocks and (deciding_blocks(instance) or len(blocks) == 2) else None
    return explore(instance, TransitionRules(instance, components, repairs), symmetry, judge, ends_at_failure, forget)


@kernel
def _read(system: System, parts: Indices, state: States, states: States, readings: Floats) -> None:
    for row in range(len(states)):
        for component in range(len(parts)):
            old, new = state[component] % _PLACE, states[row, component] % _PLACE
            if old != new:
                if old:
                    system.on_state_change(parts[component], True, not old & _UNCOVERED, old // _MODE)
                if new:
                    system.on_state_change(parts[component], False, not new & _UNCOVERED, new // _MODE)
                state[component] = new
        if system.is_up():
            readings[row, 0] = 1
            readings[row, 1], readings[row, 2], _ = system.bandwidth(0, True)
        readings[row, 3], readings[row, 4] = system.connectivity()


def _incidence(
    instance: ProblemInstance, components: Ints, blocks: list[KOutOfNBlock]
) -> tuple[sparse.csr_array, Ints]:
    """By member and terminal, whether one cuts off the other. And by terminal, the cuts that it starts with."""
    starts = np.cumsum([0, *(cutoffs.size for cutoffs, _ in blocks)])
    parts = np.concatenate([cutoffs.parts for cutoffs, _ in blocks])
    terminals = np.concatenate([each.cutoffs.terminals + start for each, start in zip(blocks, starts, strict=False)])
    cuts = sparse.csr_array(
        (np.ones(len(parts), np.int32), (parts, terminals)), (instance.model.network.size, starts[-1])
    )
    dead = np.bincount(terminals[instance.kinds[parts] == FAILED], minlength=starts[-1])
    return cuts[instance.model.faults.sampler.part[components]], dead


def k_out_of_n_rewards(instance: ProblemInstance, components: Ints, blocks: list[KOutOfNBlock]) -> RewardFunction:
    """It reads only whether the system is up."""
    cuts, dead = _incidence(instance, components, blocks)
    starts, needed = np.cumsum([0, *(each.cutoffs.size for each in blocks)])[:-1], [each.needed for each in blocks]

    def judge(states: States) -> Floats:
        usable = np.add.reduceat((states != 0).astype(np.int32) @ cuts + dead == 0, starts, axis=1, dtype=np.int64)
        return np.c_[(usable >= needed).all(axis=1) & ~(states & _UNCOVERED).any(axis=1)].astype(float)

    return judge


def _forgetting(instance: ProblemInstance, blocks: list[KOutOfNBlock]) -> Callable[[States], States]:
    sampler = instance.model.faults.sampler
    cuts, dead = _incidence(instance, np.arange(len(sampler.part)), blocks)
    is_covered = sampler.populations["coverage"][sampler.population] == 1

    def forget(states: States) -> States:
        is_usable = (states != 0).astype(np.int32) @ cuts + dead == 0
        states[(is_usable.astype(np.int32) @ cuts.T == 0) & is_covered] = _BROKEN
        return states

    return forget


def explore(
    instance: ProblemInstance,
    shop: TransitionRules,
    symmetry: Symmetry,
    judge: RewardFunction,
    ends_at_failure: bool,
    forget: Callable[[States], States] | None = None,
) -> StateSpace:
    """Breadth first."""
    count, work = instance.budget(limits.STATES, "states"), instance.budget(limits.STEPS, "steps to find states")
    cost, ways = 10 + shop.size * (1 + len(symmetry.permutations) / 100), max(map(len, shop.ways), default=1)
    numbers: dict[bytes, int] = {}
    found, readings, moves, total = list[States](), list[Floats](), list[tuple[Ints, Ints, Ints, Floats]](), 0

    def number(states: States) -> Ints:
        nonlocal total
        work.spend(1_000 * (5 + len(symmetry.twins)))
        states = symmetry.canonical(forget(states) if forget else states)
        keys = _keys(states)
        new = {key: row for row, key in enumerate(keys) if key not in numbers}
        news = states[list(new.values())]
        read = judge(news)
        is_kept = (read[:, 0] > 0) | (not ends_at_failure) | (not total)
        count.spend(is_kept.sum() + len(news) / 4)
        numbers.update(zip(new, np.where(is_kept, total + is_kept.cumsum() - 1, LOST).tolist(), strict=True))
        found.append(news[is_kept])
        readings.append(read[is_kept])
        total += len(found[-1])
        return np.array([numbers[key] for key in keys], np.int64)

    number(np.zeros((1, shop.size), np.int16 if shop.size < 2_000 else np.int32))
    done, taken, step = 0, 0, max(_CELLS // max(shop.size, 1), 1)
    while done < total and (readings[0][0, 0] or not ends_at_failure):
        level, taken = np.concatenate(found[taken:]), len(found)
        for states in (level[at : at + step] for at in range(0, len(level), step)):
            counts = symmetry.multiplicities(states)
            work.spend(
                cost
                * (
                    np.count_nonzero(counts * (states < 2 * _PLACE)) * ways
                    + len(states) * (sum(map(len, shop.shocks)) + sum(shop.outcomes))
                )
            )
            for rows, after, causes, shares in shop.moves(states, counts):
                moves.append((done + rows, number(after), causes, shares))
            done += len(states)
    columns = map(np.concatenate, zip(*moves, (*[np.zeros(0, np.int64)] * 3, np.zeros(0)), strict=True))
    return StateSpace(
        np.concatenate(found), dict(zip(REWARDS, np.concatenate(readings).T, strict=False)), Transitions(*columns)
    )


def _keys(states: States) -> list[bytes]:
    if not states.size:
        return [b""] * len(states)
    keys: list[bytes] = np.ascontiguousarray(states).view(f"V{states[0].nbytes}").ravel().tolist()
    return keys
