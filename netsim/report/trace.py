"""This module writes the events of the SimPy engine as CSV."""

import csv
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from netsim.collectors.recording.trace_event import Observer, TraceEvent
from netsim.core.atomic_files import output_encoding, replacing
from netsim.report.writers import cells
from netsim.scenario.case import Case


@contextmanager
def tracing(path: Path, cases: Sequence[Case]) -> Iterator[Callable[[Case], Observer]]:
    """Open a trace file, and yield a function that makes the observer of each case."""
    names = {case.label: cells([case.name, case.parameters]) for case in cases}  # a plan may hold a changed copy
    with replacing(path, output_encoding(str(list(names.values())))) as file:
        writer = csv.writer(file)
        writer.writerow(["case", "parameters", *TraceEvent._fields])
        yield lambda case: lambda event: writer.writerow([*names[case.label], *event])
