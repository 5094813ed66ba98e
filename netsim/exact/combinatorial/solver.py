"""Systems whose parts fail, and are repaired, independently of each other."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from netsim.collectors.measures.query import Numbers
from netsim.core import limits
from netsim.core.jit import Floats
from netsim.exact.combinatorial import bdd_builder as circuits
from netsim.exact.combinatorial import enumeration, frontier, recurrences
from netsim.exact.combinatorial import inclusion_exclusion as exclusion
from netsim.exact.combinatorial import product_form as product
from netsim.exact.hazards import breakpoints, cumulative_hazard, mean_life
from netsim.exact.instance import ProblemInstance, Unsolvable, memoised
from netsim.exact.probability import STEP, TINY, Formula, StateProbability, from_log, in_series, stacked
from netsim.exact.quadrature import integrals
from netsim.exact.solver import Solver
from netsim.model.failures.distributions.params import EMPIRICAL, EXPONENTIAL
from netsim.model.failures.rates import RateParameter
from netsim.model.failures.sampler import Population

_REACH = "reach", "root_pairs", "pairs"


def _methods(quantity: str) -> Iterator[Callable[[ProblemInstance], Formula | None]]:
    """The cheapest first."""
    if quantity in _REACH:
        yield from (partial(method, quantity=quantity) for method in (recurrences.in_a_tree, frontier.by_terminals))
        return
    if quantity == "up":
        yield from (
            product.reliability_formula,
            exclusion.reliability_formula,
            frontier.reliability_formula,
            circuits.reliability_formula,
        )
    else:
        yield partial(recurrences.on_unique_paths, quantity=quantity)
        yield from [product.bandwidth_formula] * (quantity == "accepted")
    yield partial(enumeration.formula, quantity=quantity)


def find_formula(instance: ProblemInstance, quantity: str) -> Formula:
    objections = []
    for method in _methods(quantity):
        try:
            if found := method(instance):
                return found
        except Unsolvable as objection:
            objections.append(objection)
    raise objections[0]


class CombinatorialSolver(Solver):
    def __init__(
        self,
        instance: ProblemInstance,
        perturbed_rate: RateParameter | None = None,
        formulas: Callable[[str], Formula] | None = None,
    ) -> None:
        super().__init__(instance, perturbed_rate)
        self.formulas = formulas or memoised(partial(find_formula, instance))
        self.counted = [kind for kind, population in enumerate(self.faults.populations) if population.faults]
        none = np.zeros(len(self.faults.populations), np.bool_)
        self.tilts = list(
            zip(
                self.faults.populations,
                *(perturbed_rate.acts_on(self.faults)[:2] if perturbed_rate else (none, none)),
                strict=True,
            )
        )

    def with_complex_step(self, rate: RateParameter) -> "CombinatorialSolver":
        return CombinatorialSolver(self.instance, rate, self.formulas)

    def check(self, ends_at_failure: bool = False) -> None:
        faults, maintenance = self.faults, self.faults.maintenance
        if len(faults.script) or len(faults.maintenance_tables.replaced) or len(faults.maintenance_tables.shocked):
            raise Unsolvable("`events`, `replacements` and `shocks` act on parts together")
        repaired = sum(len(population.parts) for population in faults.populations if population.is_repaired)
        if repaired and (maintenance.spares or maintenance.groups or (maintenance.crews or repaired) < repaired):
            raise Unsolvable("the parts share crews, spares or repairs")
        if repaired and ends_at_failure:
            raise Unsolvable("with repairs, the first failure depends on the whole history")

    def probabilities(self, times: Floats) -> StateProbability:
        self.check()
        return _with_fixed([self._course(times, *each) for each in self.tilts], len(times))

    def _course(self, times: Floats, population: Population, tilts_life: bool, tilts_repair: bool) -> StateProbability:
        if not population.is_repaired:
            return from_log(-population.gates * cumulative_hazard(population.lifetime, times, tilts_life))
        if {population.lifetime.kind, population.repair.kind} != {EXPONENTIAL} or self.faults.maintenance.delay:
            raise Unsolvable(f"the times of {population.name} are not all exponential, so only its long run is known")
        failure, repair = (
            _tilt(population.rate, tilts_life),
            _tilt(1 / population.repair.mean, tilts_repair),
        )
        total = failure + repair
        return StateProbability(
            (repair + failure * np.exp(-total * times)) / total, -failure * special.expm1(-total * times) / total
        )

    def mean(self, quantity: str, probabilities: StateProbability) -> Numbers:
        if quantity in ("busy", "waiting", "begun"):
            raise Unsolvable("the crews' work needs a Markov chain")
        return (
            self._given_count(quantity, probabilities, self.counted[0])
            if self.counted
            else self._mean(quantity, probabilities)
        )

    def state(self, probabilities: StateProbability) -> StateProbability:
        if self.counted:
            return StateProbability(self.mean("up", probabilities), self.mean("down", probabilities))
        state: StateProbability = self._evaluate("up", probabilities)
        return state

    def _mean(self, quantity: str, probabilities: StateProbability) -> Numbers:
        found = self._evaluate("up" if quantity == "down" else quantity, probabilities)
        return found[quantity == "down"] if isinstance(found, StateProbability) else found

    def _evaluate(self, quantity: str, probabilities: StateProbability) -> Any:
        """Uncovered faults are set apart, and the formula gets the chances given that there is none."""
        name, evaluate = self.formulas(quantity)
        self.used[name] = None
        if quantity in _REACH:
            return evaluate(probabilities)
        populations = self.faults.sampler.populations
        coverage = np.append(populations["coverage"], [1, 1])[:, None]
        spared = StateProbability(probabilities.up + probabilities.down * coverage, probabilities.down * (1 - coverage))
        whole = np.where(spared.up == 0, TINY, spared.up)
        found = evaluate(
            StateProbability(probabilities.up / whole + (spared.up == 0), probabilities.down * coverage / whole)
        )
        covered = in_series(spared, np.append(populations["size"], [0, 0]))
        if not isinstance(found, StateProbability):
            return covered.up * found
        state = StateProbability(covered.up * found.up, covered.down + covered.up * found.down)
        return state.sharpened() if self.perturbed_rate else state

    def _given_count(self, quantity: str, probabilities: StateProbability, kind: int) -> Numbers:
        """With exactly k of n parts down, the mean is a coefficient of a polynomial in the odds of being down.

        Cauchy's integral finds it, round the circle on which it stands out most from the other coefficients.
        """
        faults, size = self.faults.populations[kind].faults or 0, len(self.faults.populations[kind].parts)

        def scaled(odds: Numbers) -> Numbers:
            trial = StateProbability(*(np.outer(side[:, 0], 1 + 0 * odds) for side in probabilities))
            trial.up[kind], trial.down[kind] = 1 / (1 + odds), odds / (1 + odds)
            ways = -special.betaln(faults + 1, size - faults + 1) - math.log(size + 1)
            return self._mean(quantity, trial) * np.exp(size * special.log1p(odds) - faults * np.log(odds) - ways)

        radii = faults / (size - faults + 0.5) * np.geomspace(1 / 16, 16, 49)
        bounds = np.nan_to_num(scaled(radii), nan=np.inf)
        points = min(size + 1, 4 * faults + 200) | 1
        mean = scaled(radii[bounds.argmin()] * np.exp(2j * np.pi * np.arange(points) / points)).mean().real
        return np.full(probabilities.up.shape[1], 0.0 if abs(mean) < 1e-11 * bounds.min() else mean)

    def frequency(self, probabilities: StateProbability, failures: Numbers) -> Numbers:
        """Of system failures: how fast the chance of being down would grow if parts only failed, at these rates."""
        if self.perturbed_rate:
            raise Unsolvable("the derivative of a frequency needs a Markov chain")
        step = 1j * STEP * np.vstack([failures, np.zeros((2, probabilities.up.shape[1]))])
        return (
            self.state(StateProbability(probabilities.up - step, probabilities.down + step)).sharpened().down.imag
            / STEP
        )

    def at(self, quantity: str, times: Floats) -> Numbers:
        probabilities = self.probabilities(times)
        if quantity != "failures":
            return self.mean(quantity, probabilities)
        if any(population.lifetime.kind != EXPONENTIAL for population in self.faults.populations):
            raise Unsolvable("with some parts repaired, outages need exponential lifetimes")
        rates = np.array([population.rate for population in self.faults.populations])
        return self.frequency(probabilities, rates[:, None] * probabilities.up[:-2])

    def until(self, quantity: str, times: Floats) -> Numbers:
        if quantity == "failures" and not self.faults.has_repairs:
            return self.at("down", times) - self.at("down", np.zeros(1))
        self.at(quantity, times[:1])  # any objection comes before the work
        repairs = [population.repair.mean for population in self.faults.populations if population.is_repaired]
        return integrals(
            partial(self.at, quantity),
            times,
            np.union1d(breakpoints(self.faults.populations), np.outer(repairs, [1, 8, 64])),
        )

    def survival(self, times: Floats) -> StateProbability:
        self.check(ends_at_failure=True)
        return self.state(self.probabilities(times))

    def to_failure(self, quantity: str) -> Numbers:
        self.check(ends_at_failure=True)
        end = breakpoints(self.faults.populations)[-1:] * 2
        if self.at("up", end)[0].real > 1e-100:
            raise Unsolvable("the system may never fail")
        return self.until(quantity, end)

    def steady(self, quantity: str) -> Numbers:
        """With a crew for every part, only the means of the times matter."""
        self.check()
        delay, ups, downs = self.faults.maintenance.waits[0], [], []
        for population, tilts_life, tilts_repair in self.tilts:
            if (
                all(
                    distribution.kind == EMPIRICAL or not distribution.sd
                    for distribution in (population.lifetime, population.repair, delay)
                )
                and len(self.faults.sampler.part) > 1
            ):
                raise Unsolvable(f"the times of {population.name} are fixed or listed, so parts can stay in step")
            ups.append(mean_life(population) / _tilt(1.0, tilts_life))
            downs.append(delay.mean + population.repair.mean / _tilt(1.0, tilts_repair))
        cycles = np.add(ups, downs).reshape(-1, 1)
        probabilities = _with_fixed(
            [StateProbability(up / cycle, down / cycle) for up, down, cycle in zip(ups, downs, cycles, strict=True)], 1
        )
        return (
            self.frequency(probabilities, 1 / cycles) if quantity == "failures" else self.mean(quantity, probabilities)
        )

    def criticality(self) -> Numbers:
        self.check(ends_at_failure=True)
        self.instance.budget(limits.CRITICAL_COMPONENTS, "parts whose criticality is solved").spend(
            len(self.faults.sampler.part)
        )
        if not all(
            population.lifetime.sd and population.lifetime.kind != EMPIRICAL for population in self.faults.populations
        ):
            raise Unsolvable("with fixed or listed lifetimes, several parts can fail at once")
        apart, marks = CombinatorialSolver(self.instance.part_by_part()), breakpoints(self.faults.populations)

        def density(component: int, times: Floats) -> Numbers:
            population, failures = apart.faults.populations[component], np.zeros((len(apart.tilts), len(times)))
            failures[component] = apart._course(times, population, True, False).down.imag / STEP / times
            return apart.frequency(apart.probabilities(times), failures)

        shares = [
            integrals(partial(density, component), 2 * marks[-1:], marks, 1e-14)[0]
            for component in range(len(apart.tilts))
        ]
        self.used |= apart.used
        return np.append(shares, self.at("down", np.zeros(1)))


def _tilt(rate: float, is_tilted: bool) -> complex:
    return rate * (1 + 1j * STEP) if is_tilted else rate


def _with_fixed(rows: list[StateProbability], points: int) -> StateProbability:
    failed = StateProbability(np.zeros(points), np.ones(points))
    return stacked([*rows, failed, ~failed])
