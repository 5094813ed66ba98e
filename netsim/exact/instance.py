"""What a method is given, and how it gives up."""

import functools
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from netsim.core import limits
from netsim.core.jit import Ints
from netsim.model.criteria.base import Criterion
from netsim.model.failures.sampler import Population, build_failure_sampler
from netsim.model.model import Model

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

PERFECT, FAILED = -1, -2  # in place of a cohort's number

# The allowances that several methods have
NODES = limits.DIAGRAM_NODES, "nodes of a decision diagram"
ENTRIES = limits.TABLE_ENTRIES, "entries in a table"
COMPONENTS = limits.CHAIN_COMPONENTS, "parts in a chain"


class Unsolvable(Exception):
    """A method does not apply, or would pass a limit. The argument says why."""


class BudgetExceeded(Unsolvable):
    pass


@dataclass(frozen=True, eq=False)
class ProblemInstance:
    model: Model
    criterion: Criterion | None
    effort: float  # multiplies every limit

    @functools.cached_property
    def kinds(self) -> NDArray[np.int32]:
        """By part: its cohort, `PERFECT` or `FAILED`."""
        faults, kinds = self.model.faults, np.full(self.model.network.size, PERFECT, np.int32)
        kinds[faults.sampler.part], kinds[faults.failed] = faults.sampler.population, FAILED
        return kinds

    @property
    def rows(self) -> Ints:
        """By part: its row of the chances, in which `FAILED` and `PERFECT` come last."""
        return self.kinds.astype(np.int64) % (len(self.model.faults.populations) + 2)

    @functools.cached_property
    def fully_covered(self) -> "ProblemInstance":
        return self._with([replace(population, coverage=1.0) for population in self.model.faults.populations])

    def part_by_part(self) -> "ProblemInstance":
        """With a cohort for each part."""
        return self._with(
            [replace(each, parts=part) for each in self.model.faults.populations for part in each.parts[:, None]]
        )

    def _with(self, populations: list[Population]) -> "ProblemInstance":
        faults = replace(self.model.faults, populations=tuple(populations), sampler=build_failure_sampler(populations))
        return replace(self, model=replace(self.model, faults=faults))

    def budget(self, limit: int, what: str) -> "Budget":
        return Budget(int(limit * self.effort), what)


@dataclass
class Budget:
    limit: int
    what: str
    spent: float = 0

    def spend(self, amount: float) -> None:
        self.spent += amount
        if self.spent > self.limit:
            raise self.exceeded()

    def exceeded(self) -> BudgetExceeded:
        return BudgetExceeded(f"it passes the limit of {self.limit:,} {self.what}")


def memoised(method: Callable[[K], T]) -> Callable[[K], T]:
    """Its results, and also its objections, which can take as long to find."""

    @functools.cache
    def attempt(key: K) -> T | Unsolvable:
        try:
            return method(key)
        except Unsolvable as objection:
            return type(objection)(*objection.args)  # with no traceback to keep the tables alive

    def recall(key: K) -> T:
        if isinstance(found := attempt(key), Unsolvable):
            raise found
        return found

    return recall
