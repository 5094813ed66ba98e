"""Which case is best on each measure, if the results can tell. docs/reference/reports.md gives the rules."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from netsim.collectors.measures import MEASURES
from netsim.collectors.row import LATENCIES, RATIO
from netsim.report.formatting import first_few, joined, spaced
from netsim.report.html.intervals import ValueInterval, exceeds, value_interval
from netsim.report.sections import MeasureSection, NamedRow, Study, grouped

_SIGNS = {"higher": 1, "lower": -1, None: 0}
_LINES_SHOWN = 8  # of one measure
_CASES_SHOWN = 3  # in one line


class Ranking(NamedTuple):
    where: str
    best: str | None
    reason: str
    standings: list[ValueInterval]  # the leading ones, or with no direction the highest and the lowest
    notes: list[str]
    rivals: int = 0


class Comparison(NamedTuple):
    section: MeasureSection
    legend: str  # which way is better, and which cases are shown
    verdicts: list[Ranking]
    note: str


def comparisons(study: Study) -> Iterator[Comparison]:
    for section in study.sections:
        if section.has_parts or section.measure.endswith(RATIO):
            continue
        judge = _Ranker(study, section)
        verdicts = list(judge.verdicts())
        note = ""
        if len(verdicts) > _LINES_SHOWN:
            wins = Counter(verdict.best for verdict in verdicts).most_common()
            tally = first_few([f"{'no case' if name is None else name} in {count:,}" for name, count in wins], 6)
            note = f"{_LINES_SHOWN} of {len(verdicts):,} lines are shown." + f" Best: {tally}." * abs(judge.sign)
        legend = {1: "higher is better", -1: "lower is better", 0: ""}[judge.sign]
        if (rivals := max(verdict.rivals for verdict in verdicts)) > _CASES_SHOWN:
            shown = f"the leading {_CASES_SHOWN}" if judge.sign else "the highest and the lowest"
            legend = joined(legend, f"{shown} of {rivals:,} are shown")
        yield Comparison(section, legend, spaced(verdicts, _LINES_SHOWN), note)


class _Ranker:
    def __init__(self, study: Study, section: MeasureSection) -> None:
        self.study, self.section = study, section
        self.sign = _SIGNS[MEASURES[section.measure].better] if section.measure in MEASURES else 0
        cases = [study.entry_for(source, case) for source, run in study.runs.items() for case in run.cases]
        # With nothing else to compare, the points of a sweep are the rivals.
        self.by_point = all(len({each.who for each in own}) == 1 for own in grouped(cases, self.field).values())
        self.expected = grouped(cases, self.contest)
        self.ratios = {
            (entry.who, entry.settings, entry.row.level): entry.row
            for other in study.sections
            if other.measure == section.measure + RATIO
            for entry in other.entries
        }

    def field(self, entry: NamedRow) -> str:
        """A case is no rival of itself in another run, so such runs are judged apart."""
        return entry.source if self.study.twins else ""

    def contest(self, entry: NamedRow) -> tuple[str, str]:
        return self.field(entry), "" if self.by_point else entry.point()

    def name(self, entry: NamedRow) -> str:
        return entry.point() if self.by_point else entry.case if self.study.twins else entry.who

    def verdicts(self) -> Iterator[Ranking]:
        contests = grouped(self.section.entries, lambda entry: (self.contest(entry), self.section.level(entry)))
        for (contest, level), entries in contests.items():
            times = {
                name: grouped(own, lambda each: each.row.time) for name, own in grouped(entries, self.name).items()
            }
            # A value with no time holds at every time.
            timed = [own.keys() - {None} for own in times.values() if None not in own]
            shared = sorted(time or 0.0 for time in set.intersection(*timed)) if timed else [0.0]
            if not shared:
                yield Ranking(joined(*contest, level), None, "No verdict: the cases share no time point.", [], [])
                continue
            fields = [[value_interval(name, own.get(None) or own[t]) for name, own in times.items()] for t in shared]
            *earlier, last = map(self.judge, fields)
            notes = list(last.notes)
            for name, won in grouped(zip(shared, earlier, strict=False), lambda pair: pair[1].best).items():
                if name not in (None, last.best):
                    span = f"t = {won[0][0]:g}" + f" to {won[-1][0]:g}" * (len(won) > 1)
                    notes.append(
                        f"{name} is best at {len(won)} of the earlier times ({span} {self.section.time_unit})."
                    )
            if absent := [name for each in self.expected.get(contest, []) if (name := self.name(each)) not in times]:
                notes.append(f"Not compared, for lack of a result: {first_few(absent)}.")
            when = max(self.section.time(each.entry) for each in fields[-1])
            yield last._replace(where=joined(*contest, level, when), notes=notes, rivals=len(times))

    def judge(self, field: Sequence[ValueInterval]) -> Ranking:
        def rank(each: ValueInterval) -> tuple[bool, float]:
            return self.is_void(each), math.inf if each.middle is None else -(self.sign or 1) * each.middle

        order = sorted(field, key=rank)
        if len(order) == 1:
            return Ranking("", None, "", order, [])
        if not self.sign:
            known = [each for each in order if each.middle is not None] or order
            reason = "No verdict, as neither direction is known to be better."
            return Ranking("", None, reason, order if len(order) <= _CASES_SHOWN else spaced(known, 2), [])

        void = [each.name for each in order if self.is_void(each)]
        notes = [f"Not ranked, as saturated: {first_few(void)}."] * bool(void)
        best, reason = self.decide(order[: len(order) - len(void)])
        return Ranking("", best, reason, order[:_CASES_SHOWN], notes)

    def is_void(self, each: ValueInterval) -> bool:
        """A saturated network's latency counts only the requests that got through."""
        return bool(each.entry.row.saturated) and self.section.measure in LATENCIES

    def decide(self, order: Sequence[ValueInterval]) -> tuple[str | None, str]:
        if len(order) < 2:
            return None, f"No verdict: {'all others are' if order else 'all are'} saturated."
        first, others = order[0], order[1:]
        close = [other for other in others if not self.beats(first, other)]
        involved = [first, *(close or others)]
        has_noise = any(each.entry.row.replications for each in involved)
        if not close:
            if any(each.is_unsure for each in order):
                return first.name, "is best: the bounds leave no doubt" + ", beyond the noise" * has_noise + "."
            if not has_noise:
                return first.name, "is best, with no noise in the values."
            is_paired = not all(self.is_apart(first, other) for other in others)
            return first.name, "is best, beyond the noise" + " of the paired ratio" * is_paired + "."
        names = first_few([each.name for each in involved])
        if unknown := [each.name for each in involved if math.isinf(each.low) and math.isinf(each.high)]:
            return None, f"No verdict: there is no interval or bound for {first_few(unknown)}."
        if any(each.is_unsure for each in involved):
            return None, f"No clear best: the bounds overlap for {names}."
        if unplaced := [each.name for each in involved if each.entry.row.value is None]:
            return None, f"No verdict: the replications give only a bound for {first_few(unplaced)}."
        return None, f"No clear best: {names} are within the noise." if has_noise else f"A tie between {names}."

    def beats(self, one: ValueInterval, other: ValueInterval) -> bool:
        """A ratio to the baseline is sharper than the two intervals, as both cases saw the same failures."""
        baseline = self.study.runs[one.entry.source].scenario.get("baseline")
        for top, bottom, sign in (one.entry, other.entry, self.sign), (other.entry, one.entry, -self.sign):
            ratio = self.ratios.get((top.who, top.settings, top.row.level))
            is_pair = (bottom.source, bottom.row.case, bottom.settings) == (top.source, baseline, top.settings)
            if is_pair and ratio and ratio.low is not None and ratio.high is not None:
                return exceeds(ratio.low, 1) if sign > 0 else exceeds(1, ratio.high)
        return self.is_apart(one, other)

    def is_apart(self, one: ValueInterval, other: ValueInterval) -> bool:
        return one.is_above(other) if self.sign > 0 else other.is_above(one)
