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
from netsim.exact.instance import FAILED, MEMBERS, Subject
from netsim.exact.k_out_of_n import Quota, quotas_of
from netsim.exact.symmetry import States, Symmetry
from netsim.exact.symmetry_graph import deciding_quotas, struck_by_shocks, symmetry_of
from netsim.model.model import Need
from netsim.model.system import System

_BROKEN, _UNCOVERED, _MODE, _PLACE = 1, 2, 4, 16  # places: 0 has no job, 1 is in repair, and the queue follows
LOST = -1  # in place of a state: the system has failed
READINGS = "up", "accepted", "issued", "reach", "pairs"
_CELLS = 2**21  # at once

Judge = Callable[[States], Floats]  # the readings of each state


class Moves(NamedTuple):
    sources: Ints
    targets: Ints
    causes: Ints  # the failure of each cohort, then the repair of each, then the shocks
    shares: Floats  # of the cause's rate


class Space(NamedTuple):
    """The first state is the one with no faults."""

    states: States
    readings: dict[str, Floats]
    moves: Moves


class Shop:
    """The rules by which some members fail and are repaired."""

    def __init__(self, subject: Subject, members: Ints, repairs: bool) -> None:
        faults, self.size = subject.model.faults, len(members)
        self.cohorts, self.kinds = faults.cohorts, faults.ageing.cohort[members].astype(np.int64)
        self.is_repaired = np.array([each.is_repaired and repairs for each in self.cohorts], np.bool_)[self.kinds]
        self.crews, self.ranks = repairs and faults.maintenance.crews, faults.upkeep.rank[members]
        own, following = np.arange(self.size), np.searchsorted(members, members + faults.upkeep.to_mate[members])
        mates = [own]  # round each group, until all are back where they began
        while (further := np.where(following[mates[-1]] == own, mates[-1], following[mates[-1]])).tolist() != mates[
            -1
        ].tolist():
            mates.append(further)
        self.mates = np.column_stack(mates)
        self.shocks = struck_by_shocks(faults, members)
        self.ways = [_ways(cohort.coverage, cohort.modes) for cohort in self.cohorts]
        self.outcomes = [math.prod(len(self.ways[kind]) for kind in self.kinds[struck]) for struck in self.shocks]
        subject.allowance(limits.OUTCOMES, "ways in which the parts of a shock can fail").spend(
            max(self.outcomes, default=0)
        )

    def moves(self, states: States, counts: Ints) -> Iterator[tuple[Ints, States, Ints, Floats]]:
        """In pieces: the rows of `states` that they start from, where they lead, their causes and their shares."""
        ages = np.array([cohort.ages or cohort.is_snapshot for cohort in self.cohorts], np.bool_)[self.kinds]
        table = np.array([ways + [(0, 0)] * (6 - len(ways)) for ways in self.ways]).reshape(-1, 6, 2)[self.kinds]
        for way in np.flatnonzero(table[:, :, 1].any(axis=0)):
            codes, shares = table[:, way].T
            for rows, members in self.pieces((states == 0) & (counts > 0) & ages & (shares > 0)):
                after = self.dispatch(self.fail(states[rows], members, codes[members]))
                yield rows, after, self.kinds[members], counts[rows, members] * shares[members]
        for rows, members in self.pieces((states // _PLACE == 1) & (counts > 0)):
            after = states[rows]
            np.put_along_axis(after, self.mates[members], 0, axis=1)
            yield (
                rows,
                self.dispatch(after),
                len(self.cohorts) + self.kinds[members],
                counts[rows, members].astype(float),
            )
        for number, struck in enumerate(self.shocks, 2 * len(self.cohorts)):
            rows, after, shares = np.arange(len(states)), states, np.ones(len(states))
            for member in struck:
                is_up = after[:, member] == 0
                hit = np.full(np.count_nonzero(is_up), member)
                branches = [(rows[~is_up], after[~is_up], shares[~is_up])]
                for code, share in self.ways[self.kinds[member]]:
                    branches.append((rows[is_up], self.fail(after[is_up], hit, np.array(code)), shares[is_up] * share))
                rows, after, shares = map(np.concatenate, zip(*branches, strict=True))
            yield rows, self.dispatch(after.copy()), np.full(len(rows), number), shares

    def pieces(self, chosen: States) -> Iterator[tuple[Ints, Ints]]:
        (rows, members), step = np.nonzero(chosen), max(_CELLS // max(self.size, 1), 1)
        return ((rows[at : at + step], members[at : at + step]) for at in range(0, len(rows), step))

    def fail(self, states: States, members: Ints, codes: Floats) -> States:
        """A member in each state. Its job, if it opens one, joins the queue behind those of its rank."""
        opens = self.is_repaired[members] & (np.take_along_axis(states, self.mates[members], axis=1) < _PLACE).all(1)
        places = opens.astype(np.int64)
        if self.crews:
            waits = states >= 2 * _PLACE
            is_behind = waits & (self.ranks > self.ranks[members, None]) & opens[:, None]
            states += is_behind * states.dtype.type(_PLACE)
            places *= 2 + (waits & ~is_behind).sum(axis=1)
        states[np.arange(len(states)), members] = codes + places * _PLACE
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


def crew_readings(states: States) -> dict[str, Floats]:
    return {"busy": (states // _PLACE == 1).sum(axis=1) * 1.0, "waiting": (states >= 2 * _PLACE).sum(axis=1) * 1.0}


def space_of(subject: Subject, ends_at_failure: bool, repairs: bool = True, forgets: bool = False) -> Space:
    """With `forgets`, a part that can no longer matter counts as down."""
    model = subject.model
    subject.allowance(*MEMBERS).spend(len(model.faults.ageing.part))
    members, system = np.arange(len(model.faults.ageing.part)), model.system()
    state = np.zeros(len(members), np.int32)

    def judge(states: States) -> Floats:
        readings = np.zeros((len(states), len(READINGS)))
        _read(system, model.faults.ageing.part, state, states.astype(np.int32), readings)
        return readings

    symmetry = symmetry_of(subject, members, deciding_quotas(subject))
    quotas = quotas_of(subject) if forgets and not model.faults.has_repairs and Need.REACH not in model.needs else None
    forget = _forgetting(subject, quotas) if quotas and (deciding_quotas(subject) or len(quotas) == 2) else None
    return explore(subject, Shop(subject, members, repairs), symmetry, judge, ends_at_failure, forget)


@kernel
def _read(system: System, parts: Indices, state: States, states: States, readings: Floats) -> None:
    for row in range(len(states)):
        for member in range(len(parts)):
            old, new = state[member] % _PLACE, states[row, member] % _PLACE
            if old != new:
                if old:
                    system.notice(parts[member], True, not old & _UNCOVERED, old // _MODE)
                if new:
                    system.notice(parts[member], False, not new & _UNCOVERED, new // _MODE)
                state[member] = new
        if system.is_up():
            readings[row, 0] = 1
            readings[row, 1], readings[row, 2], _ = system.flow(0, True)
        readings[row, 3], readings[row, 4] = system.census()


def _incidence(subject: Subject, members: Ints, quotas: list[Quota]) -> tuple[sparse.csr_array, Ints]:
    """By member and terminal, whether one cuts off the other. And by terminal, the cuts that it starts with."""
    starts = np.cumsum([0, *(cutoffs.size for cutoffs, _ in quotas)])
    parts = np.concatenate([cutoffs.parts for cutoffs, _ in quotas])
    terminals = np.concatenate([each.cutoffs.terminals + start for each, start in zip(quotas, starts, strict=False)])
    cuts = sparse.csr_array(
        (np.ones(len(parts), np.int32), (parts, terminals)), (subject.model.network.size, starts[-1])
    )
    dead = np.bincount(terminals[subject.kinds[parts] == FAILED], minlength=starts[-1])
    return cuts[subject.model.faults.ageing.part[members]], dead


def by_quotas(subject: Subject, members: Ints, quotas: list[Quota]) -> Judge:
    """It reads only whether the system is up."""
    cuts, dead = _incidence(subject, members, quotas)
    starts, needed = np.cumsum([0, *(each.cutoffs.size for each in quotas)])[:-1], [each.needed for each in quotas]

    def judge(states: States) -> Floats:
        usable = np.add.reduceat((states != 0).astype(np.int32) @ cuts + dead == 0, starts, axis=1, dtype=np.int64)
        return np.c_[(usable >= needed).all(axis=1) & ~(states & _UNCOVERED).any(axis=1)].astype(float)

    return judge


def _forgetting(subject: Subject, quotas: list[Quota]) -> Callable[[States], States]:
    ageing = subject.model.faults.ageing
    cuts, dead = _incidence(subject, np.arange(len(ageing.part)), quotas)
    is_covered = ageing.cohorts["coverage"][ageing.cohort] == 1

    def forget(states: States) -> States:
        is_usable = (states != 0).astype(np.int32) @ cuts + dead == 0
        states[(is_usable.astype(np.int32) @ cuts.T == 0) & is_covered] = _BROKEN
        return states

    return forget


def explore(
    subject: Subject,
    shop: Shop,
    symmetry: Symmetry,
    judge: Judge,
    ends_at_failure: bool,
    forget: Callable[[States], States] | None = None,
) -> Space:
    """Breadth first."""
    count, work = subject.allowance(limits.STATES, "states"), subject.allowance(limits.STEPS, "steps to find states")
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
    return Space(np.concatenate(found), dict(zip(READINGS, np.concatenate(readings).T, strict=False)), Moves(*columns))


def _keys(states: States) -> list[bytes]:
    if not states.size:
        return [b""] * len(states)
    keys: list[bytes] = np.ascontiguousarray(states).view(f"V{states[0].nbytes}").ravel().tolist()
    return keys
