"""Rows and their numbers in words, alike on the terminal and in the report."""

import json
import math
import re
from collections.abc import Sequence
from typing import TypeVar

from netsim.collectors.row import BOTTLENECK, COST_SCALED, UNSURE, Row

Item = TypeVar("Item")


def row_title(row: Row) -> str:
    is_slope = row.wrt is not None and not row.measure.endswith(COST_SCALED)
    return "sensitivity of " * is_slope + row.measure + f" ({row.unit})" * (row.unit not in ("", row.measure))


def short_names(paths: Sequence[str]) -> list[str]:
    """Without their sections, if they can still be told apart."""
    short = [path.partition(".")[2] if re.fullmatch(r"\w+\.\D.*", path) else path for path in paths]
    return short if len(set(short)) == len(short) else list(paths)


def parameter_text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def estimate_text(row: Row, plus_minus: str = "±") -> str:
    """With the digits that the interval supports."""
    value, low, high = row.value, row.low, row.high
    if value is None:
        bounds = joined(f"above {low:.6g}" if low else "", "" if high is None else f"below {high:.6g}")
        return f"none ({bounds})" if bounds else "none"
    if row.method == "exact" or row.formula:
        return f"{value:.15g}" if value % 1 == 0 or 1 - 1e-5 < value < 1 else f"{value:.7g}"
    if low is None or high is None:
        return f"{value:.6g} (no interval)" if low is None else f"{value:.6g} (above {low:.6g})"
    down, up = value - low, high - value
    if max(down, up) <= 1e-10 * abs(value):
        return f"{value:.15g}" if 1 - 1e-6 < value < 1 else f"{value:.6g}"
    place = math.floor(math.log10(max(down, up))) - 1

    def rounded(number: float) -> str:
        if number in (0, 1):
            return f"{number:g}"
        if 1e-4 <= max(high, -low) < 1e9:
            return f"{number:.{max(0, -place)}f}"
        return f"{number:.{max(0, math.floor(math.log10(abs(number))) - place)}e}"

    if min(down, up) > 0.8 * max(down, up):
        return f"{rounded(value)} {plus_minus} {rounded(max(down, up))}"
    return f"{rounded(value)} ({rounded(low)} to {rounded(high)})"


def flagged_text(row: Row, plus_minus: str = "±") -> str:
    return estimate_text(row, plus_minus) + " saturated" * bool(row.saturated) + f" {BOTTLENECK}" * is_bottleneck(row)


def is_bottleneck(row: Row) -> bool:
    return row.wrt is not None and row.detail == BOTTLENECK


def row_kind(row: Row) -> str:
    """Empty, unless it is only a bound or an approximation."""
    return row.method.replace("_", " ") + f": {row.formula}" * bool(row.formula) if row.method in UNSURE else ""


def joined(*texts: str) -> str:
    return ", ".join(filter(None, texts))


def first_few(names: Sequence[str], most: int = 3) -> str:
    comma = "; " if any("," in name for name in names[:most]) else ", "
    *others, last = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else names or [""]
    return f"{comma.join(others)} and {last}" if others else last


def spaced(items: Sequence[Item], most: int) -> list[Item]:
    """Evenly, with the first and the last."""
    if len(items) <= most:
        return list(items)
    return [items[round(n * (len(items) - 1) / max(most - 1, 1))] for n in range(most)]
