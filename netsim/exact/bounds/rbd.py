"""Reliability block diagrams: blocks in series, each of which works while all the parts of one branch do."""

import functools
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from netsim.core.jit import Floats, Ints
from netsim.core.ragged import grouped
from netsim.exact.combinatorial.solver import Independent
from netsim.exact.ctmc.solver import Markov, check_markovian
from netsim.exact.ctmc.state_space import Shop, Space, by_quotas, explore
from netsim.exact.instance import FAILED, MEMBERS, Subject, Unsolvable, remembered
from netsim.exact.k_out_of_n import Quota
from netsim.exact.probability import Chance, Formula, Numbers, census_of, every, some, stacked
from netsim.exact.quadrature import integrals
from netsim.exact.solver import Solver
from netsim.exact.symmetry_graph import symmetry_of
from netsim.network.algorithms import pieces_of
from netsim.network.connectivity.k_out_of_n import Cutoffs

Side = Literal["lower_bound", "upper_bound", "approximation"]
Block = Sequence[Ints]  # its branches, each of parts. No part is in two blocks.


class Bound(NamedTuple):
    side: Side
    name: str
    solvers: list[Solver]  # to try in turn


def by_formula(subject: Subject, side: Side, name: str, evaluate: Callable[[Chance], Chance]) -> Bound:
    return Bound(side, name, [Independent(subject, formulas=lambda _: Formula(name, evaluate))])


def by_blocks(subject: Subject, side: Side, name: str, blocks: Sequence[Block]) -> Bound:
    bound = by_formula(subject, side, name, in_series(subject, blocks))
    return bound._replace(solvers=[*bound.solvers, Repaired(subject, blocks)])


def in_series(
    subject: Subject, blocks: Sequence[Block], works: Callable[[Chance], Chance] = some
) -> Callable[[Chance], Chance]:
    """`works` gives a block's chance from those of its branches."""
    cohorts = len(subject.model.faults.cohorts)
    alike = Counter(tuple(sorted(tuple(census_of(subject.kinds[each], cohorts)) for each in block)) for block in blocks)
    counts = np.array(list(alike.values()))
    return lambda chances: every(stacked([works(every(chances, np.array(block))) for block in alike]), counts)


class Repaired(Solver):
    """With repairs, each block is a small Markov chain (Blake 1987, section 5.7.4)."""

    def __init__(self, subject: Subject, blocks: Sequence[Block]) -> None:
        super().__init__(subject)
        self.blocks = blocks

    @functools.cached_property
    def chains(self) -> tuple[list[Markov], Ints]:
        """One of each shape, and how many there are of it. Blocks whose parts are repaired together are one chain."""
        faults, parts = self.faults, self.faults.ageing.part
        check_markovian(faults)
        if faults.maintenance.crews or len(faults.upkeep.shocked):
            raise Unsolvable("crews and shocks tie the blocks together")
        member_of = np.full(self.subject.model.network.size, -1)
        member_of[parts] = own = np.arange(len(parts))
        inside = [(members := member_of[np.concatenate(block)])[members >= 0] for block in self.blocks]
        tails = np.concatenate([own, *(np.full(len(each), len(parts) + n) for n, each in enumerate(inside))])
        heads = np.concatenate([own + faults.upkeep.to_mate, *inside])
        count, pieces = pieces_of(len(parts) + len(inside), tails, heads)
        first, order = grouped(pieces, count)
        chains, counts = dict[object, Markov](), Counter[object]()
        for piece in np.split(order, first[1:-1]):
            members, blocks = (
                piece[piece < len(parts)],
                [self.blocks[n] for n in piece[piece >= len(parts)] - len(parts)],
            )
            places = [
                [np.searchsorted(members, member_of[each][member_of[each] >= 0]).tolist() for each in block]
                for block in blocks
            ]
            failed = [[FAILED in self.subject.kinds[each] for each in block] for block in blocks]
            mates = np.searchsorted(members, members + faults.upkeep.to_mate[members])
            if blocks:
                counts[shape := repr((places, failed, faults.ageing.cohort[members].tolist(), mates.tolist()))] += 1
                if shape not in chains:
                    chains[shape] = Markov(
                        self.subject, spaces=remembered(functools.partial(self._space, members, blocks))
                    )
        return list(chains.values()), np.array(list(counts.values()))

    def _space(self, members: Ints, blocks: list[Block], ends: bool) -> Space:
        self.subject.allowance(*MEMBERS).spend(len(members))
        numbers = [np.repeat(np.arange(len(block)), list(map(len, block))) for block in blocks]
        quotas = [
            Quota(Cutoffs(len(each), np.concatenate(each), own), 1) for each, own in zip(blocks, numbers, strict=True)
        ]
        shop, symmetry = Shop(self.subject, members, repairs=True), symmetry_of(self.subject, members, quotas)
        return explore(self.subject, shop, symmetry, by_quotas(self.subject, members, quotas), ends)

    def survival(self, times: Floats) -> Chance:
        chains, counts = self.chains
        return every(stacked([chain.survival(times) for chain in chains]), counts)

    def to_failure(self, quantity: str) -> Numbers:
        marks = [1 / self.faults.failure_rate]
        while self.survival(np.array(marks[-1:])).up[0] > 1e-17:
            marks.append(8 * marks[-1])
            if len(marks) > 100:
                raise Unsolvable("the bound never fails")
        return integrals(lambda times: self.survival(times).up, np.array(marks[-1:]), np.array(marks))
