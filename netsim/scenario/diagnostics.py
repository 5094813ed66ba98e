"""What is found case by case, gathered so that each thing is said once."""

from collections import defaultdict

from netsim.core.errors import Origin, Problem


class Diagnostics:
    def __init__(self) -> None:
        self.cases: dict[Problem, list[str]] = defaultdict(list)
        self.suspects: dict[Origin, str] = {}

    def add(self, problem: Problem, label: str) -> None:
        if self.cases[problem][-1:] != [label]:
            self.cases[problem].append(label)

    def suspect(self, origin: Origin, cause: str) -> None:
        """A problem that stands unless some case clears it, by giving an empty cause."""
        if not cause or origin not in self.suspects:
            self.suspects[origin] = cause

    def problems(self, cases: int) -> list[Problem]:
        """Each names its case, unless it concerns them all."""
        found = [Problem(origin, cause) for origin, cause in self.suspects.items() if cause]
        for problem, labels in self.cases.items():
            others = f" and {len(labels) - 1:,} more" if len(labels) > 1 else ""
            found.append(problem if len(labels) == cases else problem.in_case(labels[0] + others))
        return found
