"""This module finds the interval that some rows give for one number, and tells when it is clear of another."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from netsim.collectors.row import INEXACT_METHODS
from netsim.report.sections import NamedRow

_TOLERANCE = 1e-8  # relative; solved values have about nine digits


class ValueInterval(NamedTuple):
    """A value interval is where a number lies, by its confidence interval, its exact value or its bounds.

    An end that nothing limits is infinite.
    """

    name: str
    entry: NamedRow
    low: float
    high: float
    text: str

    @property
    def is_unsure(self) -> bool:
        """Return whether the number is known only by bounds or by an approximation."""
        return self.entry.row.method in INEXACT_METHODS

    @property
    def middle(self) -> float | None:
        """Return the value to sort by: the estimate, or else the mean of the finite ends, or else any approximation."""
        if self.entry.row.value is not None and not self.is_unsure:
            return self.entry.row.value
        ends = [end for end in (self.low, self.high) if math.isfinite(end)]
        return sum(ends) / len(ends) if ends else self.entry.row.value

    def is_above(self, other: "ValueInterval") -> bool:
        """Return whether this interval lies wholly above another."""
        return exceeds(self.low, other.high)


def exceeds(one: float, other: float) -> bool:
    """Return whether one number is above another by more than the solver's accuracy."""
    return one > other and not math.isclose(one, other, rel_tol=_TOLERANCE)


def value_interval(name: str, entries: Sequence[NamedRow]) -> ValueInterval:
    """Build the interval of an estimate or an exact value, or else that of the tightest bounds.

    An approximation rules nothing out.
    """
    for entry in entries:
        if (row := entry.row).method not in INEXACT_METHODS:
            low, high = (row.value, row.value) if row.method == "exact" else (row.low, row.high)
            ends = -math.inf if low is None else low, math.inf if high is None else high
            return ValueInterval(name, entry, *ends, entry.text)

    def values(method: str) -> list[float]:
        return [each.row.value for each in entries if each.row.method == method and each.row.value is not None]

    low, high = max(values("lower_bound"), default=-math.inf), min(values("upper_bound"), default=math.inf)
    sides = [f"{words} {end:.10g}" for words, end in (("at least", low), ("at most", high)) if math.isfinite(end)]
    text = f"{', '.join(sides)} (bounds)" if sides else f"{entries[0].text} ({entries[0].kind})"
    return ValueInterval(name, entries[0], low, high, text)
