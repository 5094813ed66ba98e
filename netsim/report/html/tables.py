"""This module lays out the numbers of a measure as a table, cut to a length that a page can hold."""

from netsim.report.formatting import Table, joined, spaced
from netsim.report.sections import MeasureSection, NamedRow, grouped, leading

_SIDE_BY_SIDE = 6
_LINES = 120
_TIMES = 11
_PARTS = 10


def build_table(section: MeasureSection) -> Table:
    """Build the table of a measure, with the cases side by side if they are few."""
    cases = grouped(section.entries, lambda entry: (entry.full_name, entry.settings))
    names = list(dict.fromkeys(full_name for full_name, _ in cases))
    is_wide = len(names) <= _SIDE_BY_SIDE
    room = _LINES * (len(names) if is_wide else 1) // len(cases)

    cells: dict[tuple[str, ...], dict[str, str]] = {}
    for group in cases.values():
        for entry in _some_times(leading(group, _PARTS), max(1, min(room, _TIMES))):
            when = "" if entry.row.time is None else f"{entry.row.time:.10g}"
            detail = joined(entry.part, entry.kind)
            stub = entry.full_name * (not is_wide), entry.point(), detail, section.level(entry), when
            cells.setdefault(stub, {})[entry.full_name * is_wide] = entry.text
    stubs, columns = spaced(list(cells), _LINES), names if is_wide else [""]

    headings = "case", "sweep", "of", "level", f"time ({section.time_unit})"
    used = [number for number in range(len(headings)) if any(stub[number] for stub in stubs)]
    shown, count = sum(len(cells[stub]) for stub in stubs), len(section.entries)
    return Table(
        [*(headings[number] for number in used), *(name or "value" for name in columns)],
        [[*(stub[number] for number in used), *(cells[stub].get(name, "") for name in columns)] for stub in stubs],
        f"{shown:,} of {count:,} numbers are shown; the JSON and CSV results have them all." * (shown < count),
    )


def _some_times(entries: list[NamedRow], most: int) -> list[NamedRow]:
    latest_first = sorted({entry.row.time or 0 for entry in entries}, reverse=True)
    kept = set(spaced(latest_first, most))
    return [entry for entry in entries if (entry.row.time or 0) in kept]
