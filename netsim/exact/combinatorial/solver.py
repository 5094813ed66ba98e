"""Systems whose parts fail, and are repaired, independently of each other."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from netsim.core import limits
from netsim.core.jit import Floats
from netsim.exact.combinatorial import bdd_builder as circuits
from netsim.exact.combinatorial import enumeration, frontier, recurrences
from netsim.exact.combinatorial import inclusion_exclusion as exclusion
from netsim.exact.combinatorial import product_form as product
from netsim.exact.hazards import hazard_by, landmarks, mean_life
from netsim.exact.instance import Subject, Unsolvable, remembered
from netsim.exact.probability import STEP, TINY, Chance, Formula, Numbers, every, from_log, stacked
from netsim.exact.quadrature import integrals
from netsim.exact.solver import Solver
from netsim.model.failures.distributions import EMPIRICAL, EXPONENTIAL
from netsim.model.failures.rates import Rate
from netsim.model.failures.sampler import Cohort

_REACH = "reach", "root_pairs", "pairs"


def _methods(quantity: str) -> Iterator[Callable[[Subject], Formula | None]]:
    """The cheapest first."""
    if quantity in _REACH:
        yield from (partial(method, quantity=quantity) for method in (recurrences.in_a_tree, frontier.by_terminals))
        return
    if quantity == "up":
        yield from (product.verdict, exclusion.verdict, frontier.verdict, circuits.verdict)
    else:
        yield partial(recurrences.on_unique_paths, quantity=quantity)
        yield from [product.accepted] * (quantity == "accepted")
    yield partial(enumeration.formula, quantity=quantity)


def formula_for(subject: Subject, quantity: str) -> Formula:
    objections = []
    for method in _methods(quantity):
        try:
            if found := method(subject):
                return found
        except Unsolvable as objection:
            objections.append(objection)
    raise objections[0]


class Independent(Solver):
    def __init__(
        self, subject: Subject, tilt: Rate | None = None, formulas: Callable[[str], Formula] | None = None
    ) -> None:
        super().__init__(subject, tilt)
        self.formulas = formulas or remembered(partial(formula_for, subject))
        self.counted = [kind for kind, cohort in enumerate(self.faults.cohorts) if cohort.faults]
        none = np.zeros(len(self.faults.cohorts), np.bool_)
        self.tilts = list(
            zip(self.faults.cohorts, *(tilt.acts_on(self.faults)[:2] if tilt else (none, none)), strict=True)
        )

    def tilted(self, rate: Rate) -> "Independent":
        return Independent(self.subject, rate, self.formulas)

    def check(self, ends_at_failure: bool = False) -> None:
        faults, maintenance = self.faults, self.faults.maintenance
        if len(faults.script) or len(faults.upkeep.replaced) or len(faults.upkeep.shocked):
            raise Unsolvable("`events`, `replacements` and `shocks` act on parts together")
        repaired = sum(len(cohort.parts) for cohort in faults.cohorts if cohort.is_repaired)
        if repaired and (maintenance.spares or maintenance.groups or (maintenance.crews or repaired) < repaired):
            raise Unsolvable("the parts share crews, spares or repairs")
        if repaired and ends_at_failure:
            raise Unsolvable("with repairs, the first failure depends on the whole history")

    def chances(self, times: Floats) -> Chance:
        self.check()
        return _with_fixed([self._course(times, *each) for each in self.tilts], len(times))

    def _course(self, times: Floats, cohort: Cohort, tilts_life: bool, tilts_repair: bool) -> Chance:
        if not cohort.is_repaired:
            return from_log(-cohort.gates * hazard_by(cohort.lifetime, times, tilts_life))
        if {cohort.lifetime.kind, cohort.repair.kind} != {EXPONENTIAL} or self.faults.maintenance.delay:
            raise Unsolvable(f"the times of {cohort.name} are not all exponential, so only its long run is known")
        failure, repair = (
            _tilt(cohort.rate, tilts_life),
            _tilt(1 / cohort.repair.mean, tilts_repair),
        )
        total = failure + repair
        return Chance(
            (repair + failure * np.exp(-total * times)) / total, -failure * special.expm1(-total * times) / total
        )

    def mean(self, quantity: str, chances: Chance) -> Numbers:
        if quantity in ("busy", "waiting", "begun"):
            raise Unsolvable("the crews' work needs a Markov chain")
        return self._given_count(quantity, chances, self.counted[0]) if self.counted else self._mean(quantity, chances)

    def state(self, chances: Chance) -> Chance:
        if self.counted:
            return Chance(self.mean("up", chances), self.mean("down", chances))
        state: Chance = self._evaluate("up", chances)
        return state

    def _mean(self, quantity: str, chances: Chance) -> Numbers:
        found = self._evaluate("up" if quantity == "down" else quantity, chances)
        return found[quantity == "down"] if isinstance(found, Chance) else found

    def _evaluate(self, quantity: str, chances: Chance) -> Any:
        """Uncovered faults are set apart, and the formula gets the chances given that there is none."""
        name, evaluate = self.formulas(quantity)
        self.used[name] = None
        if quantity in _REACH:
            return evaluate(chances)
        cohorts = self.faults.ageing.cohorts
        coverage = np.append(cohorts["coverage"], [1, 1])[:, None]
        spared = Chance(chances.up + chances.down * coverage, chances.down * (1 - coverage))
        whole = np.where(spared.up == 0, TINY, spared.up)
        found = evaluate(Chance(chances.up / whole + (spared.up == 0), chances.down * coverage / whole))
        covered = every(spared, np.append(cohorts["size"], [0, 0]))
        if not isinstance(found, Chance):
            return covered.up * found
        state = Chance(covered.up * found.up, covered.down + covered.up * found.down)
        return state.sharpened() if self.tilt else state

    def _given_count(self, quantity: str, chances: Chance, kind: int) -> Numbers:
        """With exactly k of n parts down, the mean is a coefficient of a polynomial in the odds of being down.

        Cauchy's integral finds it, round the circle on which it stands out most from the other coefficients.
        """
        faults, size = self.faults.cohorts[kind].faults or 0, len(self.faults.cohorts[kind].parts)

        def scaled(odds: Numbers) -> Numbers:
            trial = Chance(*(np.outer(side[:, 0], 1 + 0 * odds) for side in chances))
            trial.up[kind], trial.down[kind] = 1 / (1 + odds), odds / (1 + odds)
            ways = -special.betaln(faults + 1, size - faults + 1) - math.log(size + 1)
            return self._mean(quantity, trial) * np.exp(size * special.log1p(odds) - faults * np.log(odds) - ways)

        radii = faults / (size - faults + 0.5) * np.geomspace(1 / 16, 16, 49)
        bounds = np.nan_to_num(scaled(radii), nan=np.inf)
        points = min(size + 1, 4 * faults + 200) | 1
        mean = scaled(radii[bounds.argmin()] * np.exp(2j * np.pi * np.arange(points) / points)).mean().real
        return np.full(chances.up.shape[1], 0.0 if abs(mean) < 1e-11 * bounds.min() else mean)

    def frequency(self, chances: Chance, failures: Numbers) -> Numbers:
        """Of system failures: how fast the chance of being down would grow if parts only failed, at these rates."""
        if self.tilt:
            raise Unsolvable("the derivative of a frequency needs a Markov chain")
        step = 1j * STEP * np.vstack([failures, np.zeros((2, chances.up.shape[1]))])
        return self.state(Chance(chances.up - step, chances.down + step)).sharpened().down.imag / STEP

    def at(self, quantity: str, times: Floats) -> Numbers:
        chances = self.chances(times)
        if quantity != "failures":
            return self.mean(quantity, chances)
        if any(cohort.lifetime.kind != EXPONENTIAL for cohort in self.faults.cohorts):
            raise Unsolvable("with some parts repaired, outages need exponential lifetimes")
        rates = np.array([cohort.rate for cohort in self.faults.cohorts])
        return self.frequency(chances, rates[:, None] * chances.up[:-2])

    def until(self, quantity: str, times: Floats) -> Numbers:
        if quantity == "failures" and not self.faults.has_repairs:
            return self.at("down", times) - self.at("down", np.zeros(1))
        self.at(quantity, times[:1])  # any objection comes before the work
        repairs = [cohort.repair.mean for cohort in self.faults.cohorts if cohort.is_repaired]
        return integrals(
            partial(self.at, quantity), times, np.union1d(landmarks(self.faults.cohorts), np.outer(repairs, [1, 8, 64]))
        )

    def survival(self, times: Floats) -> Chance:
        self.check(ends_at_failure=True)
        return self.state(self.chances(times))

    def to_failure(self, quantity: str) -> Numbers:
        self.check(ends_at_failure=True)
        end = landmarks(self.faults.cohorts)[-1:] * 2
        if self.at("up", end)[0].real > 1e-100:
            raise Unsolvable("the system may never fail")
        return self.until(quantity, end)

    def steady(self, quantity: str) -> Numbers:
        """With a crew for every part, only the means of the times matter."""
        self.check()
        delay, ups, downs = self.faults.maintenance.waits[0], [], []
        for cohort, tilts_life, tilts_repair in self.tilts:
            if (
                all(law.kind == EMPIRICAL or not law.sd for law in (cohort.lifetime, cohort.repair, delay))
                and len(self.faults.ageing.part) > 1
            ):
                raise Unsolvable(f"the times of {cohort.name} are fixed or listed, so parts can stay in step")
            ups.append(mean_life(cohort) / _tilt(1.0, tilts_life))
            downs.append(delay.mean + cohort.repair.mean / _tilt(1.0, tilts_repair))
        cycles = np.add(ups, downs).reshape(-1, 1)
        chances = _with_fixed(
            [Chance(up / cycle, down / cycle) for up, down, cycle in zip(ups, downs, cycles, strict=True)], 1
        )
        return self.frequency(chances, 1 / cycles) if quantity == "failures" else self.mean(quantity, chances)

    def criticality(self) -> Numbers:
        self.check(ends_at_failure=True)
        self.subject.allowance(limits.CULPRITS, "parts whose criticality is solved").spend(len(self.faults.ageing.part))
        if not all(cohort.lifetime.sd and cohort.lifetime.kind != EMPIRICAL for cohort in self.faults.cohorts):
            raise Unsolvable("with fixed or listed lifetimes, several parts can fail at once")
        apart, marks = Independent(self.subject.part_by_part()), landmarks(self.faults.cohorts)

        def density(member: int, times: Floats) -> Numbers:
            cohort, failures = apart.faults.cohorts[member], np.zeros((len(apart.tilts), len(times)))
            failures[member] = apart._course(times, cohort, True, False).down.imag / STEP / times
            return apart.frequency(apart.chances(times), failures)

        shares = [
            integrals(partial(density, member), 2 * marks[-1:], marks, 1e-14)[0] for member in range(len(apart.tilts))
        ]
        self.used |= apart.used
        return np.append(shares, self.at("down", np.zeros(1)))


def _tilt(rate: float, is_tilted: bool) -> complex:
    return rate * (1 + 1j * STEP) if is_tilted else rate


def _with_fixed(rows: list[Chance], points: int) -> Chance:
    failed = Chance(np.zeros(points), np.ones(points))
    return stacked([*rows, failed, ~failed])
