"""This module gathers the problems that are found case by case, so that each is reported once."""

from collections import defaultdict

from netsim.core.errors import Origin, Problem


class Diagnostics:
    """A set of diagnostics holds errors or warnings, each with the cases that it concerns."""

    def __init__(self) -> None:
        self.cases: dict[Problem, list[str]] = defaultdict(list)  # the labels of the cases that have each problem
        self.tentative: dict[Origin, str] = {}

    def add(self, problem: Problem, label: str) -> None:
        """Record a problem of the case with this label."""
        if self.cases[problem][-1:] != [label]:
            self.cases[problem].append(label)

    def add_tentative(self, origin: Origin, cause: str) -> None:
        """Record a tentative problem, which stands unless some case clears it by giving an empty cause."""
        if not cause or origin not in self.tentative:
            self.tentative[origin] = cause

    def problems(self, cases: int) -> list[Problem]:
        """Return each problem once. It names its first case, unless it concerns all `cases` of them."""
        found = [Problem(origin, cause) for origin, cause in self.tentative.items() if cause]
        for problem, labels in self.cases.items():
            others = f" and {len(labels) - 1:,} more" if len(labels) > 1 else ""
            found.append(problem if len(labels) == cases else problem.in_case(labels[0] + others))
        return found
