"""Which charts show a measure, and what goes in each of their panels."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from netsim.collectors.row import COST_SCALED, SATURATION
from netsim.report.figures.axes import LOAD, sweep_axis
from netsim.report.formatting import is_bottleneck, joined, spaced
from netsim.report.sections import MeasureSection, NamedRow, grouped, leading

PANELS = 16
COLOURS = 7  # more cannot be told apart
_POINTS = 250  # of a curve
_DOTS = 60  # in a panel
_PARTS = 12

Naming = Callable[[NamedRow], str]


class Series(NamedTuple):
    hue: str  # series that share it share a colour
    label: str
    entries: list[NamedRow]


class Panel(NamedTuple):
    title: str
    series: list[Series]


class Chart(NamedTuple):
    """Curves along `place`, or without that a dot for each series."""

    name: str
    quantity: str
    along: str  # time, level or a swept path
    axis: str
    place: Callable[[NamedRow], float] | None
    panels: list[Panel]
    notes: list[str]

    @property
    def entries(self) -> list[NamedRow]:
        return [entry for panel in self.panels for series in panel.series for entry in series.entries]


def build_charts(section: MeasureSection, panels: int = PANELS) -> Iterator[Chart]:
    if all(entry.row.value is None for entry in section.entries):
        return
    timed = [entry for entry in section.entries if entry.row.time is not None]
    constant = [entry for entry in section.entries if entry.row.time is None]
    for entries in filter(None, [timed, constant]):
        yield from _Planner(section, panels).charts(entries)


class _Planner:
    def __init__(self, section: MeasureSection, panels: int) -> None:
        self.section, self.most, self.has_parts = section, panels, section.has_parts
        self.has_cases = len({entry.case for entry in section.entries}) > 1
        self.has_rivals = len({entry.who for entry in section.entries}) > 1

    def charts(self, entries: list[NamedRow]) -> Iterator[Chart]:
        section = self.section
        times, levels = {entry.row.time for entry in entries}, {entry.row.level for entry in entries}
        sweep = None if self.has_parts else sweep_axis(entries, section.time_unit)
        lasts = {(entry.who, entry.settings): entry.row.time for entry in entries}
        by_level = len(levels) > 1 and None not in levels and (section.measure.endswith("_exceeds") or len(levels) > 3)
        by_time = len(times) > 1 and len(entries) > len({self.all_but_time(entry) for entry in entries})

        if by_level:
            yield self.chart("level", section.level_axis, lambda entry: entry.row.level or 0, entries)
        elif by_time:
            yield self.chart("time", f"time ({section.time_unit})", lambda entry: entry.row.time or 0, entries)
        if sweep:
            final = [entry for entry in entries if entry.row.time == lasts[entry.who, entry.settings]]
            yield self.chart(sweep.path, sweep.label, sweep.place, final)
        elif not (by_level or by_time):
            yield self.chart("", "", None, entries)

    def all_but_time(self, entry: NamedRow) -> tuple[object, ...]:
        return entry.who, entry.settings, entry.part, entry.kind, entry.row.level

    def namings(self, along: str) -> tuple[Naming, Naming]:
        """What the series of a panel differ in, and what the panels do."""
        section = self.section

        def moment(entry: NamedRow) -> str:
            return joined(section.level(entry) * (along != "level"), section.time(entry) * (along != "time"))

        if self.has_parts:
            return lambda entry: entry.part, lambda entry: joined(entry.case, entry.point(), moment(entry))
        if self.has_rivals:
            hue: Naming = (lambda entry: entry.case) if self.has_cases else (lambda entry: entry.who)
            return hue, lambda entry: joined(entry.point(along), moment(entry))
        if any(entry.point(along) for entry in section.entries[:1]):
            return lambda entry: entry.point(along), lambda entry: joined(entry.who, moment(entry))
        return moment, lambda entry: entry.who

    def chart(self, along: str, axis: str, place: Callable[[NamedRow], float] | None, entries: list[NamedRow]) -> Chart:
        hue, title = self.namings(along)

        def label(entry: NamedRow) -> str:
            source = entry.source if entry.source not in (hue(entry), title(entry)) else ""
            return joined(hue(entry), source, entry.kind, "bottleneck" * (is_bottleneck(entry.row) and not place))

        panels, notes = list[Panel](), set[str]()
        for heading, own in grouped(entries, title).items():
            if len(kept := leading(own, COLOURS if place else _PARTS)) < len(own):
                notes.add("Only the parts with the largest values are drawn.")
            found = grouped(kept, lambda entry: (hue(entry), entry.who, label(entry)))
            series = [Series(key[0], key[2], sorted(each, key=place) if place else each) for key, each in found.items()]
            if place and any(len(each.entries) > _POINTS for each in series):
                notes.add(f"A curve is drawn through at most {_POINTS} of its points.")
                series = [each._replace(entries=spaced(each.entries, _POINTS)) for each in series]
            panels += _split(heading, series) if place else [Panel(heading, _ranked(series, notes))]
        # Tall panels get less room, and so do those that can only be a small sample.
        is_unwieldy = len(panels) > 4 * PANELS or (not place and len(panels[0].series) >= 20)
        if len(panels) > (most := min(self.most, 4 if is_unwieldy else PANELS)):
            notes.add(f"{most} of {len(panels):,} panels are drawn, evenly spaced.")
            panels = spaced(panels, most)

        if len(panels) > 1 and not (place or self.has_parts):
            notes.add("Each panel has its own scale.")

        name = self.section.title.partition(" (")[0] + f" by {'load' if along == LOAD else along}" * bool(along)
        chart = Chart(name, self.section.title, along, axis, place, panels, sorted(notes))
        return chart._replace(notes=[*_remarks(chart.entries), *chart.notes])


def _split(title: str, series: Sequence[Series]) -> list[Panel]:
    """Many curves go into several panels, on the same scales."""
    hues = list(grouped(series, lambda each: each.hue).values())
    count = -(-len(hues) // COLOURS)
    shares = [hues[n * len(hues) // count : (n + 1) * len(hues) // count] for n in range(count)]
    return [
        Panel(joined(title, f"group {n} of {count}" * (count > 1)), [each for own in share for each in own])
        for n, share in enumerate(shares, 1)
    ]


def _ranked(series: list[Series], notes: set[str]) -> list[Series]:
    """A few keep the scenario's order."""
    hues = list(grouped(series, lambda each: each.hue).values())
    if len(hues) > _PARTS:
        hues.sort(key=lambda own: -(own[0].entries[0].row.value or 0))
    order = [each for own in hues for each in own]
    if len(order) > _DOTS:
        notes.add(f"Of {len(order):,} values, the {_DOTS // 2} highest and the {_DOTS // 2} lowest are drawn.")
        return order[: _DOTS // 2] + order[-_DOTS // 2 :]
    return order


def _remarks(entries: Sequence[NamedRow]) -> Iterator[str]:
    rows = [entry.row for entry in entries]
    if rows[0].wrt and not rows[0].measure.endswith(COST_SCALED):
        yield "A sensitivity is a hundred times the change in the measure when that rate grows by 1%."
    if any(row.saturated for row in rows):
        yield f"A cross marks a saturated network, which turns away over {SATURATION:.0%} of its load."
    if any(entry.kind for entry in entries):
        yield "A triangle is a bound, and points to where the true value is. A thin diamond is an approximation."
    if missing := sum(row.value is None for row in rows):
        yield f"Not drawn, as the value is null: {missing:,} of {len(rows):,}."
    if any(row.replications and row.value is not None and None in (row.low, row.high) for row in rows):
        yield "Some estimates have no interval, or one that is open; none is drawn for them."
