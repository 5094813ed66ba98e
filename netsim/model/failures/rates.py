"""The rates that a sensitivity is taken by. The rate of any law is the speed of its clock, one over its scale."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from netsim.core.jit import Flags
from netsim.model.failures.fault_model import FaultModel
from netsim.model.failures.sampler import Population, build_failure_sampler
from netsim.model.failures.specs import PartClass


class RateParameter(NamedTuple):
    field: Literal["lifetime", "repair", "shock"]
    key: str  # of `components`, or the shock's number

    @property
    def name(self) -> str:
        return {"lifetime": "{}", "repair": "{}.repair", "shock": "shocks.{}"}[self.field].format(self.key)

    def acts_on(self, faults: FaultModel) -> tuple[Flags, Flags, Flags]:
        """By cohort for lifetimes and for repairs, and by shock."""
        keys = [[population.keys[place] for population in faults.populations] for place in (0, 1)]
        lists = zip(
            ("lifetime", "repair", "shock"), [*keys, map(str, range(faults.maintenance_tables.shocks))], strict=True
        )
        lives, repairs, shocks = (np.array([self == (field, key) for key in own], np.bool_) for field, own in lists)
        return lives, repairs, shocks

    def scaled(self, faults: FaultModel, factor: float) -> FaultModel:
        """The random streams stay as they are."""
        lives, repairs, shocks = (np.where(acts, factor, 1.0) for acts in self.acts_on(faults))
        populations = tuple(
            replace(population, lifetime=population.lifetime.faster(life), repair=population.repair.faster(repair))
            for population, life, repair in zip(faults.populations, lives, repairs, strict=True)
        )
        periods = faults.maintenance_tables.periods.copy()
        periods[: len(shocks)] /= shocks
        return replace(
            faults,
            populations=populations,
            sampler=build_failure_sampler(populations),
            maintenance_tables=faults.maintenance_tables._replace(periods=periods),
        )

    def per_part(self, faults: FaultModel, mean_life: Callable[[Population], float]) -> float:
        """Blake's (1987) factor for cost: the failure rate of one part over the number of parts."""
        own = [
            population
            for population, acts in zip(faults.populations, self.acts_on(faults)[0], strict=True)
            if acts and population.ages
        ]
        parts = sum(len(population.parts) for population in own)
        return sum(len(population.parts) / mean_life(population) for population in own) / parts**2 if parts else 0.0


def list_rate_parameters(classes: Sequence[PartClass], keys: Sequence[str], shocks: int) -> Iterator[RateParameter]:
    """Those of the keys of `components` that decide some part's lifetime or repair, and then those of the shocks."""
    for field in "lifetime", "repair":
        deciding = {each.keys[field] for each in classes if getattr(each.spec, field) is not None}
        yield from (RateParameter(field, key) for key in keys if key in deciding)
    yield from (RateParameter("shock", str(number)) for number in range(shocks))
