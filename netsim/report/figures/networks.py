"""Which networks a report draws, and with whose utilisation."""

from collections import Counter
from typing import NamedTuple

from netsim.network.geometry.diagram import NetworkDiagram
from netsim.report.formatting import first_few, joined, spaced
from netsim.report.sections import NamedRow, Study, grouped

_DRAWN = 6


class View(NamedTuple):
    sketch: NetworkDiagram
    cases: str
    loads: dict[str, float]


def choose_views(study: Study) -> tuple[list[View], list[str]]:
    """What to draw, and what to say of the rest."""
    used = {
        key: (section, entries)
        for section in study.sections
        if section.measure == "utilisation"
        for key, entries in grouped(section.entries, lambda entry: (entry.who, entry.settings)).items()
    }
    views, notes, unknown = list[View](), list[str](), list[str]()
    plain: dict[str, tuple[NetworkDiagram, list[NamedRow]]] = {}
    for source, run in study.runs.items():
        sketches = {number: (sketch, sketch.model_dump_json()) for number, sketch in enumerate(run.networks)}
        for case in run.cases:
            name, entry = study.name_of(source, case), study.entry_for(source, case)
            if case.network is None or case.network not in sketches:
                unknown.append(name or "this run")
                continue
            sketch, identity = sketches[case.network]
            if (entry.who, entry.settings) in used and not sketch.omitted:
                section, entries = used[entry.who, entry.settings]
                last = max(entries, key=lambda each: each.row.time or 0)
                final = (each for each in entries if each.row.time == last.row.time)
                loads = {each.part: each.row.value for each in final if each.row.value is not None}
                is_saturated = "saturated" * bool(last.row.saturated)
                views.append(View(sketch, joined(name, section.time(last), is_saturated), loads))
            else:
                plain.setdefault(identity, (sketch, []))[1].append(entry)

    points = Counter(study.entry_for(source, case).who for source, run in study.runs.items() for case in run.cases)
    for sketch, users in plain.values():
        names = [  # a case that has this network all through the sweep needs no more than its name
            name
            for who, own in grouped(users, lambda entry: entry.who).items()
            for name in ([who] if len(own) == points[who] else [joined(who, entry.point()) for entry in own])
        ]
        cases = first_few(list(filter(None, names)), 2)
        if sketch.omitted:
            notes.append(f"{sketch.description}{f' ({cases})' * bool(cases)} is not drawn, as {sketch.omitted}.")
        else:
            views.append(View(sketch, cases, {}))
    if len(views) > _DRAWN:
        notes.append(f"{_DRAWN} of {len(views):,} drawings are shown, evenly spaced.")
    if unknown:
        notes.append(f"The network of {first_few(unknown)} is not drawn, as the results hold no sketch of it.")
    return spaced(views, _DRAWN), notes
