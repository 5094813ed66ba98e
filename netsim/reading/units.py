"""Times and rates written with units."""

import re
from fractions import Fraction

from netsim import limits
from netsim.errors import quote, suggest

_HOUR = Fraction(3600)
_UNITS = {  # the symbol: its length in seconds, and its other spellings
    "ns": (Fraction(1, 10**9), "nanosecond nanoseconds"),
    "us": (Fraction(1, 10**6), "microsecond microseconds \N{MICRO SIGN}s \N{GREEK SMALL LETTER MU}s"),
    "ms": (Fraction(1, 10**3), "millisecond milliseconds"),
    "s": (Fraction(1), "second seconds sec secs"),
    "min": (Fraction(60), "minute minutes mins"),
    "h": (_HOUR, "hour hours hr hrs"),
    "d": (24 * _HOUR, "day days"),
    "week": (168 * _HOUR, "weeks"),
    "month": (730 * _HOUR, "months"),
    "y": (8760 * _HOUR, "year years yr yrs"),
}
_SYMBOLS = {name: symbol for symbol, (_, names) in _UNITS.items() for name in [symbol, *names.split()]}
_QUANTITY = re.compile(r"([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?)\s*(.*)", re.DOTALL)
_PER = re.compile(r"(?:/|per\s)\s*(.+)", re.IGNORECASE)


def unit_symbol(name: str) -> str:
    if name in ("m", "M", "Ms"):
        raise ValueError(f"the time unit '{name}' is ambiguous; write ms, min or month")
    if name.lower() not in _SYMBOLS:
        raise ValueError(f"unknown time unit {quote(name)}; {suggest(name, _SYMBOLS)}")
    return _SYMBOLS[name.lower()]


def number(value: object) -> float:
    amount, unit = split(value, "a number")
    if unit:
        raise ValueError(f"must be a plain number, not {quote(value)}")
    return _in_range(amount)


def time(value: object, time_unit: str) -> float:
    amount, unit = split(value, "a time such as 4 or '4 h'")
    if _PER.fullmatch(unit) or unit.upper() == "FIT":
        raise ValueError(f"must be a time, but {quote(value)} is a rate")
    return _in_range(amount * _seconds(unit or time_unit) / _seconds(time_unit))


def seconds(value: object, time_unit: str) -> float:
    return time(value, time_unit) * float(_seconds(time_unit))


def rate(value: object, time_unit: str) -> float:
    amount, unit = split(value, "a rate such as 1e-4, '3/y' or '500 FIT'")
    if unit.upper() in ("FIT", "FITS"):
        period = 10**9 * _HOUR
    elif per := _PER.fullmatch(unit):
        period = _seconds(per[1])
    elif not unit:
        period = _seconds(time_unit)
    elif unit.lower() in _SYMBOLS:
        raise ValueError(f"must be a rate, but {quote(value)} is a time; give it as `mean`, or write /{unit}")
    else:
        raise ValueError(f"unknown rate unit {quote(unit)}; {suggest(unit, ['FIT', *(f'/{u}' for u in _UNITS)])}")
    return _in_range(amount * _seconds(time_unit) / period)


def _seconds(unit: str) -> Fraction:
    return _UNITS[unit_symbol(unit)][0]


def split(value: object, wanted: str) -> tuple[Fraction, str]:
    """The amount is exact, so that '0.1 d' and 2.4 are the same instant."""
    text = str(value).strip() if isinstance(value, int | float | str) else ""
    if len(text) > 100 or not (match := _QUANTITY.fullmatch(text)):
        raise ValueError(f"must be {wanted}, not {quote(value)}")
    if re.match(r",[0-9]", match[2]):
        raise ValueError(f"{quote(value)} has a comma; write a decimal point and no thousands separator")
    if re.match(r"[.'\N{RIGHT SINGLE QUOTATION MARK}]?[0-9]{3}", match[2]):
        raise ValueError(f"{quote(value)} has a thousands separator; write it with none")
    return Fraction(match[1]), match[2]


def _in_range(amount: Fraction) -> float:
    if amount and not limits.SMALLEST * 0.999 < abs(amount) < limits.LARGEST * 1.001:
        raise ValueError(f"is outside the limits of {limits.SMALLEST:g} to {limits.LARGEST:g}")
    return float(amount)
