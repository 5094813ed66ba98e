"""Results as a frame, figures and files."""

from typing import Any

import pandas as pd

from netsim.report.results import Row

_NUMBERS = "time", "level", "value", "stderr", "low", "high"


class Results:
    """What `run` and `solve` give. In a notebook it shows as the comparison of the cases."""

    def __init__(self, document: dict[str, Any]) -> None:
        self._document = document

    @property
    def frame(self) -> pd.DataFrame:
        """A row for each number, with the columns of results.csv and then one for each swept path."""
        frame = pd.DataFrame(self._document["results"], columns=list(Row._fields))
        frame = frame.astype(dict.fromkeys(_NUMBERS, "float64") | {"replications": "Int64", "saturated": "boolean"})
        frame["parameters"] = frame["parameters"].map(dict)
        return frame.join(pd.DataFrame(frame["parameters"].tolist()))

    @property
    def warnings(self) -> list[str]:
        """Those of the scenario and of the estimates, and why any case or measure has no rows."""
        errors = (case.get("error") for case in self._document.get("cases", ()))
        return [*self._document.get("warnings", ()), *filter(None, errors)]


def read_results(path):
    pass
