"""The numbers of a measure as a table, cut to a length that a page can hold."""

from typing import NamedTuple

from netsim.report.formatting import joined, spaced
from netsim.report.sections import MeasureSection, NamedRow, grouped, leading

_SIDE_BY_SIDE = 6
_LINES = 120
_TIMES = 11
_PARTS = 10


class HtmlTable(NamedTuple):
    headings: list[str]
    lines: list[list[str]]
    note: str


def build_table(section: MeasureSection) -> HtmlTable:
    cases = grouped(section.entries, lambda entry: (entry.who, entry.settings))
    names = list(dict.fromkeys(who for who, _ in cases))
    is_wide = len(names) <= _SIDE_BY_SIDE
    room = _LINES * (len(names) if is_wide else 1) // len(cases)

    cells: dict[tuple[str, ...], dict[str, str]] = {}
    for own in cases.values():
        for entry in _some_times(leading(own, _PARTS), max(1, min(room, _TIMES))):
            when = "" if entry.row.time is None else f"{entry.row.time:.10g}"
            place = entry.who * (not is_wide), entry.point(), joined(entry.part, entry.kind), section.level(entry), when
            cells.setdefault(place, {})[entry.who * is_wide] = entry.text
    places, columns = spaced(list(cells), _LINES), names if is_wide else [""]

    headings = "case", "sweep", "of", "level", f"time ({section.time_unit})"
    used = [number for number in range(len(headings)) if any(place[number] for place in places)]
    shown, count = sum(len(cells[place]) for place in places), len(section.entries)
    return HtmlTable(
        [*(headings[number] for number in used), *(name or "value" for name in columns)],
        [[*(place[number] for number in used), *(cells[place].get(name, "") for name in columns)] for place in places],
        f"{shown:,} of {count:,} numbers are shown; the JSON and CSV results have them all." * (shown < count),
    )


def _some_times(entries: list[NamedRow], most: int) -> list[NamedRow]:
    latest_first = sorted({entry.row.time or 0 for entry in entries}, reverse=True)
    kept = set(spaced(latest_first, most))
    return [entry for entry in entries if (entry.row.time or 0) in kept]
