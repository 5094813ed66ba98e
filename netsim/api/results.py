"""This module gives results to Python code as a data frame, figures and files."""

import os
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from netsim.api.scenarios import warn
from netsim.collectors.row import Row
from netsim.core.atomic_files import locked, write_together
from netsim.core.errors import Origin, quote, refusal, suggest
from netsim.report.figures.catalogue import list_figures
from netsim.report.folder import ResultsFolder
from netsim.report.html.render import page, summary
from netsim.report.reader import Stored, read
from netsim.report.sections import Study
from netsim.report.writers import WHOLE, page_name
from netsim.scenario.aliases import MEASURE_SYNONYMS

_NUMBERS = "time", "level", "value", "stderr", "low", "high"


class Results:
    """A `Results` object holds the numbers of a scenario, and comes from `run`, `solve` or `read_results`.

    In a notebook it shows as the comparison of its cases.
    """

    def __init__(self, stored: Stored, seconds: float | None = None) -> None:
        self._stored, self._seconds = stored, seconds

    @property
    def frame(self) -> pd.DataFrame:
        """Return the results as a pandas frame, with a row for each number.

        It has the columns of `results.csv`, and then one for each swept path. Each access builds a new frame, which you
        may change.
        """
        frame = pd.DataFrame(self._stored.rows, columns=list(Row._fields))
        frame = frame.astype(dict.fromkeys(_NUMBERS, "float64") | {"replications": "Int64", "saturated": "boolean"})
        frame["parameters"] = frame["parameters"].map(dict)  # copies, which the user may change
        return frame.join(pd.DataFrame(frame["parameters"].tolist()))

    @property
    def warnings(self) -> list[str]:
        """Return the warnings about the scenario and the estimates, and why any case or measure has no rows."""
        return [*self._stored.warnings, *filter(None, (case.error for case in self._stored.cases))]

    def plot(self, measure: str | None = None) -> Figure:
        """Draw a figure of the report.

        Args:
            measure: The measure whose first figure to draw, such as `"reliability"`. By default, the report's first
                figure is drawn.

        Returns:
            A Matplotlib figure, which you can change, or write with `savefig`.

        Raises:
            Refusal: The measure is not in the results, or there are no values to draw.
        """
        study = Study([self._stored])
        measures = dict.fromkeys(section.measure for section in study.sections)
        if measure is not None and measure not in measures:  # a user's own measure keeps its name
            measure = MEASURE_SYNONYMS.get(measure.lower(), measure.lower() if measure.lower() in measures else measure)
        if measure is not None and measure not in measures:
            raise refusal(Origin("measure"), f"{quote(measure)} is not in the results; {suggest(measure, measures)}")
        for named_figure in list_figures(study):
            if measure in (None, named_figure.measure):
                return named_figure.draw()
        raise refusal(Origin("plot"), "there are no values to draw")

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write `results.json`, `results.csv` and `report.html`.

        Results already in the folder are replaced. If they took 2 s or more, or their cost is unknown, they are first
        kept in a folder under `earlier`, and a warning says where.

        Args:
            folder: Where the files go. It is made if it does not exist.
        """
        with locked(Path(folder)):
            files = ResultsFolder(Path(folder), lambda notice: warn([notice]))
            files.write(self._stored.document, WHOLE, self._seconds)
            write_together({Path(folder, page_name(WHOLE)): page([self._stored]).encode()})

    def __repr__(self) -> str:
        frame = self.frame.drop(columns="parameters")
        return frame.dropna(axis="columns", how="all").to_string(max_rows=60)

    def _repr_html_(self) -> str:
        return summary([self._stored])


def read_results(path: str | os.PathLike[str]) -> Results:
    """Open results that `Results.save` or the command line wrote.

    Args:
        path: A folder of results, or its JSON file. In a folder, whole results come before partial ones.

    Raises:
        Refusal: There are no results at the path, or they are damaged or in a later format.
    """
    return Results(read(Path(path)))
