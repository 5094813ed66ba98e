"""The rates that a sensitivity is taken by. The rate of any law is the speed of its clock, one over its scale."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from netsim.core.jit import Flags
from netsim.model.failures.fault_model import Faults
from netsim.model.failures.sampler import Cohort, ageing_of
from netsim.model.failures.specs import PartClass


class Rate(NamedTuple):
    field: Literal["lifetime", "repair", "shock"]
    key: str  # of `components`, or the shock's number

    @property
    def name(self) -> str:
        return {"lifetime": "{}", "repair": "{}.repair", "shock": "shocks.{}"}[self.field].format(self.key)

    def acts_on(self, faults: Faults) -> tuple[Flags, Flags, Flags]:
        """By cohort for lifetimes and for repairs, and by shock."""
        keys = [[cohort.keys[place] for cohort in faults.cohorts] for place in (0, 1)]
        lists = zip(("lifetime", "repair", "shock"), [*keys, map(str, range(faults.upkeep.shocks))], strict=True)
        lives, repairs, shocks = (np.array([self == (field, key) for key in own], np.bool_) for field, own in lists)
        return lives, repairs, shocks

    def scaled(self, faults: Faults, factor: float) -> Faults:
        """The random streams stay as they are."""
        lives, repairs, shocks = (np.where(acts, factor, 1.0) for acts in self.acts_on(faults))
        cohorts = tuple(
            replace(cohort, lifetime=cohort.lifetime.faster(life), repair=cohort.repair.faster(repair))
            for cohort, life, repair in zip(faults.cohorts, lives, repairs, strict=True)
        )
        periods = faults.upkeep.periods.copy()
        periods[: len(shocks)] /= shocks
        return replace(
            faults, cohorts=cohorts, ageing=ageing_of(cohorts), upkeep=faults.upkeep._replace(periods=periods)
        )

    def per_part(self, faults: Faults, mean_life: Callable[[Cohort], float]) -> float:
        """Blake's (1987) factor for cost: the failure rate of one part over the number of parts."""
        own = [
            cohort for cohort, acts in zip(faults.cohorts, self.acts_on(faults)[0], strict=True) if acts and cohort.ages
        ]
        parts = sum(len(cohort.parts) for cohort in own)
        return sum(len(cohort.parts) / mean_life(cohort) for cohort in own) / parts**2 if parts else 0.0


def rates_of(classes: Sequence[PartClass], keys: Sequence[str], shocks: int) -> Iterator[Rate]:
    """Those of the keys of `components` that decide some part's lifetime or repair, and then those of the shocks."""
    for field in "lifetime", "repair":
        deciding = {each.keys[field] for each in classes if getattr(each.component, field) is not None}
        yield from (Rate(field, key) for key in keys if key in deciding)
    yield from (Rate("shock", str(number)) for number in range(shocks))
