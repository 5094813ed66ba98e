"""Reliability block diagrams: blocks in series, each of which works while all the parts of one branch do."""

import functools
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from netsim.collectors.measures.query import Numbers
from netsim.core.jit import Floats, Ints
from netsim.core.ragged import group_by_key
from netsim.exact.combinatorial.solver import CombinatorialSolver
from netsim.exact.ctmc.solver import CtmcSolver, check_markovian
from netsim.exact.ctmc.state_space import StateSpace, TransitionRules, explore, k_out_of_n_rewards
from netsim.exact.instance import COMPONENTS, FAILED, ProblemInstance, Unsolvable, memoised
from netsim.exact.k_out_of_n import KOutOfNBlock
from netsim.exact.probability import Formula, StateProbability, count_by_population, in_parallel, in_series, stacked
from netsim.exact.quadrature import integrals
from netsim.exact.solver import Solver
from netsim.exact.symmetry_graph import find_symmetry
from netsim.network.algorithms import label_components
from netsim.network.connectivity.k_out_of_n import Cutoffs

Side = Literal["lower_bound", "upper_bound", "approximation"]
Block = Sequence[Ints]  # its branches, each of parts. No part is in two blocks.


class Bound(NamedTuple):
    side: Side
    name: str
    solvers: list[Solver]  # to try in turn


def by_formula(
    instance: ProblemInstance, side: Side, name: str, evaluate: Callable[[StateProbability], StateProbability]
) -> Bound:
    return Bound(side, name, [CombinatorialSolver(instance, formulas=lambda _: Formula(name, evaluate))])


def by_blocks(instance: ProblemInstance, side: Side, name: str, blocks: Sequence[Block]) -> Bound:
    bound = by_formula(instance, side, name, series_of_blocks(instance, blocks))
    return bound._replace(solvers=[*bound.solvers, RepairableBlocks(instance, blocks)])


def series_of_blocks(
    instance: ProblemInstance,
    blocks: Sequence[Block],
    works: Callable[[StateProbability], StateProbability] = in_parallel,
) -> Callable[[StateProbability], StateProbability]:
    """`works` gives a block's chance from those of its branches."""
    populations = len(instance.model.faults.populations)
    alike = Counter(
        tuple(sorted(tuple(count_by_population(instance.kinds[each], populations)) for each in block))
        for block in blocks
    )
    counts = np.array(list(alike.values()))
    return lambda probabilities: in_series(
        stacked([works(in_series(probabilities, np.array(block))) for block in alike]), counts
    )


class RepairableBlocks(Solver):
    """With repairs, each block is a small Markov chain (Blake 1987, section 5.7.4)."""

    def __init__(self, instance: ProblemInstance, blocks: Sequence[Block]) -> None:
        super().__init__(instance)
        self.blocks = blocks

    @functools.cached_property
    def chains(self) -> tuple[list[CtmcSolver], Ints]:
        """One of each shape, and how many there are of it. Blocks whose parts are repaired together are one chain."""
        faults, parts = self.faults, self.faults.sampler.part
        check_markovian(faults)
        if faults.maintenance.crews or len(faults.maintenance_tables.shocked):
            raise Unsolvable("crews and shocks tie the blocks together")
        member_of = np.full(self.instance.model.network.size, -1)
        member_of[parts] = own = np.arange(len(parts))
        inside = [(components := member_of[np.concatenate(block)])[components >= 0] for block in self.blocks]
        tails = np.concatenate([own, *(np.full(len(each), len(parts) + n) for n, each in enumerate(inside))])
        heads = np.concatenate([own + faults.maintenance_tables.group_step, *inside])
        count, pieces = label_components(len(parts) + len(inside), tails, heads)
        first, order = group_by_key(pieces, count)
        chains, counts = dict[object, CtmcSolver](), Counter[object]()
        for piece in np.split(order, first[1:-1]):
            components, blocks = (
                piece[piece < len(parts)],
                [self.blocks[n] for n in piece[piece >= len(parts)] - len(parts)],
            )
            places = [
                [np.searchsorted(components, member_of[each][member_of[each] >= 0]).tolist() for each in block]
                for block in blocks
            ]
            failed = [[FAILED in self.instance.kinds[each] for each in block] for block in blocks]
            mates = np.searchsorted(components, components + faults.maintenance_tables.group_step[components])
            if blocks:
                counts[
                    shape := repr((places, failed, faults.sampler.population[components].tolist(), mates.tolist()))
                ] += 1
                if shape not in chains:
                    chains[shape] = CtmcSolver(
                        self.instance, spaces=memoised(functools.partial(self._space, components, blocks))
                    )
        return list(chains.values()), np.array(list(counts.values()))

    def _space(self, components: Ints, blocks: list[Block], ends: bool) -> StateSpace:
        self.instance.budget(*COMPONENTS).spend(len(components))
        numbers = [np.repeat(np.arange(len(block)), list(map(len, block))) for block in blocks]
        k_out_of_n = [
            KOutOfNBlock(Cutoffs(len(each), np.concatenate(each), own), 1)
            for each, own in zip(blocks, numbers, strict=True)
        ]
        shop, symmetry = (
            TransitionRules(self.instance, components, repairs=True),
            find_symmetry(self.instance, components, k_out_of_n),
        )
        return explore(self.instance, shop, symmetry, k_out_of_n_rewards(self.instance, components, k_out_of_n), ends)

    def survival(self, times: Floats) -> StateProbability:
        chains, counts = self.chains
        return in_series(stacked([chain.survival(times) for chain in chains]), counts)

    def to_failure(self, quantity: str) -> Numbers:
        marks = [1 / self.faults.failure_rate]
        while self.survival(np.array(marks[-1:])).up[0] > 1e-17:
            marks.append(8 * marks[-1])
            if len(marks) > 100:
                raise Unsolvable("the bound never fails")
        return integrals(lambda times: self.survival(times).up, np.array(marks[-1:]), np.array(marks))
