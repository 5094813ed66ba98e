"""Markov reward models."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from netsim.collectors.measures.query import Numbers
from netsim.core.jit import Floats
from netsim.exact.ctmc.gth import reward_until_absorption
from netsim.exact.ctmc.state_space import LOST, StateSpace, build_state_space, crew_rewards
from netsim.exact.ctmc.uniformisation import Uniformisation
from netsim.exact.instance import ProblemInstance, Unsolvable, memoised
from netsim.exact.probability import STEP, StateProbability
from netsim.exact.solver import Solver
from netsim.model.failures.distributions.params import EXPONENTIAL, NEVER
from netsim.model.failures.fault_model import FaultModel
from netsim.model.failures.rates import RateParameter


class Chain(NamedTuple):
    rates: sparse.csr_array
    exits: Numbers  # by state: the rate of the moves that leave the chain
    rewards: dict[str, Numbers]


def check_markovian(faults: FaultModel) -> None:
    maintenance = faults.maintenance
    for population in faults.populations:
        for name, distribution in ("lifetime", population.lifetime), ("repair", population.repair):
            if distribution.kind not in (EXPONENTIAL, NEVER):
                raise Unsolvable(
                    "" if population.is_snapshot else f"the {name} of {population.name} is not exponential"
                )
    has_waits = faults.has_repairs and (maintenance.delay or maintenance.spares)
    if len(faults.script) or len(faults.maintenance_tables.replaced) or has_waits:
        raise Unsolvable("a Markov chain takes no `events`, `replacements`, `delay` or `spares`")


def build_chain(space: StateSpace, faults: FaultModel, perturbed_rate: RateParameter | None) -> Chain:
    failures = [population.rate for population in faults.populations]
    causes = np.concatenate(
        [failures, [1 / population.repair.mean for population in faults.populations], faults.shock_rates]
    )
    if perturbed_rate:
        causes = causes * (1 + 1j * STEP * np.concatenate(perturbed_rate.acts_on(faults)))
    (sources, targets, numbers, shares), size = space.moves, len(space.states)
    rates, stays = causes[numbers] * shares, (targets != LOST) & (targets != sources)

    def by_state(values: Numbers) -> Numbers:
        return sparse.coo_array((values, (sources, 0 * sources)), (size, 1)).toarray()[:, 0]

    rewards: dict[str, Numbers] = space.readings | crew_rewards(space.states)
    up, reach, is_repair = rewards["up"], rewards.get("reach", 0), numbers // max(len(failures), 1) == 1
    rewards |= {"down": 1 - up, "root_pairs": up * 0 + reach * (reach - 1) / 2}
    rewards |= {"failures": by_state(rates * (up[sources] > up[targets])), "begun": by_state(rates * is_repair)}
    matrix = sparse.csr_array((rates[stays], (sources[stays], targets[stays])), (size, size))
    return Chain(matrix, by_state(rates * (targets == LOST)), rewards)


class CtmcSolver(Solver):
    """A chain that ends at the first failure has fewer states, and serves all that stops there."""

    def __init__(
        self,
        instance: ProblemInstance,
        perturbed_rate: RateParameter | None = None,
        spaces: Callable[[bool], StateSpace] | None = None,
    ) -> None:
        super().__init__(instance, perturbed_rate)
        self.spaces = spaces or memoised(self._space)
        self.chains = functools.cache(lambda ends: build_chain(self.spaces(ends), self.faults, perturbed_rate))
        self.courses = functools.cache(self._course)

    def _space(self, ends: bool) -> StateSpace:
        check_markovian(self.faults)
        return build_state_space(self.instance, ends, forgets=ends)

    def _course(self, ends: bool) -> Uniformisation:
        rates, exits, rewards = self.chains(ends)
        return Uniformisation(self.instance, rates, exits, np.array(list(rewards.values())))

    def with_complex_step(self, rate: RateParameter) -> "CtmcSolver":
        return CtmcSolver(self.instance, rate, self.spaces)

    def chain(self, ends: bool) -> Chain:
        chain = self.chains(ends)
        self.used[f"Markov chain of {len(chain.exits):,} states"] = None
        return chain

    def follow(self, ends: bool, quantity: str, times: Floats) -> tuple[Numbers, Numbers, Numbers]:
        """A quantity's mean, its integral, and the chance that the chain has been left."""
        row = 1 + list(self.chain(ends).rewards).index(quantity)
        means, totals = self.courses(ends).at(times)
        return means[row], totals[row], totals[0]

    def survival(self, times: Floats) -> StateProbability:
        up, _, lost = self.follow(True, "up", times)
        return StateProbability(up, lost + self.chain(True).rewards["down"][0]).sharpened()

    def to_failure(self, quantity: str) -> Numbers:
        rates, exits, rewards = self.chain(True)
        return (
            reward_until_absorption(self.instance, rates, exits, rewards[quantity][:, None])
            if rewards["up"][0]
            else np.zeros(1)
        )

    def at(self, quantity: str, times: Floats) -> Numbers:
        if quantity == "accepted" and not self.faults.has_repairs:
            return self.follow(True, quantity, times)[0]
        if quantity in ("up", "down") and not self.faults.has_repairs:
            return self.survival(times)[quantity == "down"]
        if quantity == "up":
            return StateProbability(*(self.follow(False, side, times)[0] for side in ("up", "down"))).sharpened().up
        return self.follow(False, quantity, times)[0]

    def until(self, quantity: str, times: Floats) -> Numbers:
        return self.follow(quantity in ("up", "accepted") and not self.faults.has_repairs, quantity, times)[1]

    def steady(self, quantity: str) -> Numbers:
        self.chain(False)
        means = self.long_run
        return StateProbability(means["up"], means["down"]).sharpened().up if quantity == "up" else means[quantity]

    @functools.cached_property
    def long_run(self) -> dict[str, Numbers]:
        """From the cycles between two visits to the state with no faults."""
        rates, exits, rewards = self.chain(False)
        totals = table = np.column_stack([np.ones(len(exits)), *rewards.values()])
        if rates.nnz:
            onward = rates @ sparse.diags_array(1.0 * (np.arange(len(exits)) > 0))
            totals = reward_until_absorption(self.instance, onward, rates[:, [0]].toarray()[:, 0], table)[None]
        return dict(zip(rewards, (totals[0, 1:] / totals[0, 0])[:, None], strict=True))

    def work_beyond(self, levels: Floats) -> Numbers:
        """Work is time, in a chain whose rates are divided by each state's bandwidth (Beaudry 1978)."""
        rates, exits, rewards = self.chain(True)
        if not rewards["accepted"][0]:
            return 0 * levels
        if not rewards["accepted"].all():
            raise Unsolvable("the system can be up with no bandwidth")
        slower = sparse.diags_array(1 / rewards["accepted"])
        return Uniformisation(self.instance, slower @ rates, slower @ exits, rewards["up"]).at(levels)[0][1]

    def criticality(self) -> Numbers:
        if self.faults.maintenance_tables.shocks:
            raise Unsolvable("a shock fails several parts at once")
        apart = CtmcSolver(self.instance.part_by_part())
        (rates, exits, rewards), populations = apart.chain(True), apart.faults.populations
        self.used |= apart.used
        moves, fatal = apart.spaces(True).moves, np.zeros((len(exits), len(populations) + 1))
        sources, _, components, shares = (column[moves.targets == LOST] for column in moves)
        np.add.at(fatal, (sources, components), np.array([each.rate for each in populations])[components] * shares)
        return (
            reward_until_absorption(self.instance, rates, exits, fatal)
            if rewards["up"][0]
            else np.eye(len(populations) + 1)[-1]
        )
