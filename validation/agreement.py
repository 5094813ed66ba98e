"""This module checks every simulated row of a study against the solver, whether or not the report shows it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from figures import SIMULATED, study_rows
from results import Row

NOISE = 4.5  # standard errors; a thousand sound estimates all stay within them 99 times in 100


class Check(NamedTuple):
    """A check compares one exact value or bound with the simulated estimate of the same number."""

    solved: Row
    distance: float  # in standard errors, which is 0 on the right side of a bound
    covered: bool  # by the interval

    @property
    def fails(self) -> bool:
        """Return whether the estimate misses by both its interval and `NOISE` standard errors."""
        return not self.covered and self.distance > NOISE


def checks(study: str) -> Iterator[Check]:
    """Yield a check for each exact value and bound of a study that was also simulated."""
    alike = defaultdict[str, dict[str, Row]](dict)
    for row in study_rows(study):
        question = [row[key] for key in ("case", "parameters", "measure", "time", "level", "wrt")]
        alike[str(question)][row["formula"] if row["method"].endswith("bound") else row["method"]] = row
    for answers in alike.values():
        if run := answers.pop(SIMULATED, None):
            yield from (_check(row, run) for row in answers.values() if row["method"] != "approximation")


def _check(solved: Row, run: Row) -> Check:
    nearest = {"lower_bound": max, "upper_bound": min}.get(solved["method"])
    target = nearest(solved["value"], run["value"]) if nearest else solved["value"]
    slack = 1e-8 * abs(target)
    distance = abs(run["value"] - target) / (run["stderr"] or slack or 1)
    return Check(solved, distance, run["low"] - slack <= target <= run["high"] + slack)
