"""This module makes up stored results, so that tests of reports need no simulation."""

from support import ROOT

from netsim.collectors.row import Row
from netsim.report.reader import Stored


def made_row(case, value, half=1, measure="mttf", time=None, level=None, **fields):
    known = {"low": value - half, "high": value + half} if None not in (value, half) else {}
    fields = {"parameters": {}, "unit": "h", "method": "compiled", "replications": 100} | known | fields
    return Row(case=case, measure=measure, time=time, level=level, value=value, **fields)._asdict()


def solved_row(case, value, method="exact", **fields):
    return made_row(
        case, value, 0 if method == "exact" else None, method=method, formula="f", replications=None, **fields
    )


def document(rows, **keys):
    points = {(each["case"], repr(each["parameters"])): each["parameters"] for each in rows}
    cases = [{"case": name, "parameters": at, "seed": 7, "confidence": 0.95} for (name, _), at in points.items()]
    head = {"format": 1, "version": "0.1.0", "seed": 7, "time_unit": "h", "scenario": {}, "warnings": []}
    return head | {"cases": cases, "results": rows} | keys


def stored_run(rows, label="", **keys):
    return Stored(document(rows, **keys), label)


RELEASED = ROOT / "tests/stored/released.results-1.json"
HOSTILE_NAMES = ["<script>alert(1)</script>", "$x^$ & $y$", "_hidden", "网络 λ", "../../up", '"\x1b</svg>\ud800']


def hostile():
    rows = [
        made_row(name, n + t, 0.2, HOSTILE_NAMES[0], t, unit="$")
        for n, name in enumerate(HOSTILE_NAMES)
        for t in (1, 2)
    ]
    rows += [made_row(name, n, 0.2, HOSTILE_NAMES[4]) for n, name in enumerate(HOSTILE_NAMES)]
    return stored_run(
        rows, scenario={"name": HOSTILE_NAMES[0], "description": HOSTILE_NAMES[5]}, warnings=HOSTILE_NAMES
    )
