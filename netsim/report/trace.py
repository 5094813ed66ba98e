"""The events of the SimPy engine as CSV."""

import csv
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from netsim.collectors.recording.trace_event import Happening, Observer
from netsim.core.atomic_files import encoding_for, replacing
from netsim.report.writers import cells
from netsim.scenario.case import Case


@contextmanager
def tracing(path: Path, cases: Sequence[Case]) -> Iterator[Callable[[Case], Observer]]:
    """Gives an observer for each case."""
    names = {case: cells([case.name, case.parameters]) for case in cases}
    with replacing(path, encoding_for(str(list(names.values())))) as file:
        writer = csv.writer(file)
        writer.writerow(["case", "parameters", *Happening._fields])
        yield lambda case: lambda happening: writer.writerow([*names[case], *happening])
