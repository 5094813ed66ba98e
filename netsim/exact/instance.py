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
from netsim.model.failures.sampler import Cohort, ageing_of
from netsim.model.model import Model

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

PERFECT, FAILED = -1, -2  # in place of a cohort's number

# The allowances that several methods have
NODES = limits.DIAGRAM_NODES, "nodes of a decision diagram"
ENTRIES = limits.TABLE_ENTRIES, "entries in a table"
MEMBERS = limits.MEMBERS, "parts in a chain"


class Unsolvable(Exception):
    """A method does not apply, or would pass a limit. The argument says why."""


class TooLarge(Unsolvable):
    pass


@dataclass(frozen=True, eq=False)
class Subject:
    model: Model
    criterion: Criterion | None
    effort: float  # multiplies every limit

    @functools.cached_property
    def kinds(self) -> NDArray[np.int32]:
        """By part: its cohort, `PERFECT` or `FAILED`."""
        faults, kinds = self.model.faults, np.full(self.model.network.size, PERFECT, np.int32)
        kinds[faults.ageing.part], kinds[faults.failed] = faults.ageing.cohort, FAILED
        return kinds

    @property
    def rows(self) -> Ints:
        """By part: its row of the chances, in which `FAILED` and `PERFECT` come last."""
        return self.kinds.astype(np.int64) % (len(self.model.faults.cohorts) + 2)

    @functools.cached_property
    def fully_covered(self) -> "Subject":
        return self._with([replace(cohort, coverage=1.0) for cohort in self.model.faults.cohorts])

    def part_by_part(self) -> "Subject":
        """With a cohort for each part."""
        return self._with(
            [replace(each, parts=part) for each in self.model.faults.cohorts for part in each.parts[:, None]]
        )

    def _with(self, cohorts: list[Cohort]) -> "Subject":
        faults = replace(self.model.faults, cohorts=tuple(cohorts), ageing=ageing_of(cohorts))
        return replace(self, model=replace(self.model, faults=faults))

    def allowance(self, limit: int, what: str) -> "Allowance":
        return Allowance(int(limit * self.effort), what)


@dataclass
class Allowance:
    limit: int
    what: str
    spent: float = 0

    def spend(self, amount: float) -> None:
        self.spent += amount
        if self.spent > self.limit:
            raise self.exceeded()

    def exceeded(self) -> TooLarge:
        return TooLarge(f"it passes the limit of {self.limit:,} {self.what}")


def remembered(method: Callable[[K], T]) -> Callable[[K], T]:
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
