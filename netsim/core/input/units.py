"""This module reads times, rates, shares and counts, with units as data sheets write them."""

import re
from fractions import Fraction

from netsim.core import limits
from netsim.core.errors import quote, suggest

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
    "y": (8760 * _HOUR, "year years yr yrs annum"),
}
_SYMBOLS = {name: symbol for symbol, (_, names) in _UNITS.items() for name in [symbol, *names.split()]}
_QUANTITY = re.compile(r"([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?)\s*(.*)", re.DOTALL)
_POWER_OF_TEN = re.compile(r"(?:^|(?<=[0-9]) ?[x×*] ?)10\^([-+]?[0-9]{1,3})(?![0-9.])")
_MULTIPLES = {"k": 10**3, "thousand": 10**3, "m": 10**6, "million": 10**6, "billion": 10**9}
_MULTIPLE = re.compile(r"([kKM]|(?ai:thousand|million|billion))(?:\s+|$)(.*)")
_PERCENT = re.compile(r"(?:%|per ?cent\b)\s*(.*)", re.IGNORECASE)
_DIVISOR = re.compile(r"/\s*([0-9.][0-9.eE+^-]*)\s*((?:/|per\s).*)?", re.IGNORECASE)
_PER = re.compile(r"(?:(?:failures?|repairs?|1)\s*)?(?:/|per\s)\s*(.+)", re.IGNORECASE)
_RATE_UNITS = {"fit": "/billion h", "fits": "/billion h", "fpmh": "/million h"}


def unit_symbol(name: str) -> str:
    """Return the symbol of a time unit from any of its spellings, such as `h` for `hours`."""
    if name in ("m", "M", "Ms"):
        raise ValueError(f"the time unit '{name}' is ambiguous; write ms, min or month")
    if name.lower() not in _SYMBOLS:
        raise ValueError(f"unknown time unit {quote(name)}; {suggest(name, _SYMBOLS)}")
    return _SYMBOLS[name.lower()]


def number(value: object) -> float:
    """Read a number that has no unit."""
    amount, unit = split(value, "a number")
    if unit:
        raise ValueError(f"must be a plain number, not {quote(value)}")
    return in_range(amount)


def count(value: object) -> float:
    """Read a number that may be written in thousands or millions, as 10k is."""
    amount, unit = _multiplied(*split(value, "a number"))
    if unit:
        raise ValueError(f"must be a number such as 10000 or 10k, not {quote(value)}")
    return in_range(amount)


def share(value: object) -> float:
    """Read a number that may be written as a percentage or a fraction."""
    amount, unit = _divided(*split(value, "a number"))
    if unit:
        raise ValueError(f"must be a number such as 0.999 or 99.9%, not {quote(value)}")
    return in_range(amount)


def is_percentage(value: object) -> bool:
    """Tell whether a value is a number of per cent, perhaps per some time."""
    return bool(_PERCENT.fullmatch(split(value, "a number")[1]))


def time(value: object, time_unit: str) -> float:
    """Read a time, in the time unit."""
    amount, unit = split(value, "a time such as 4 or '4 h'")
    if _PERCENT.fullmatch(unit):
        raise ValueError(f"must be a time, but {quote(value)} is a {'rate' if _divided(amount, unit)[1] else 'share'}")
    if unit == "M":
        raise ValueError(f"{quote(value)} is ambiguous; write '{value} {time_unit}' for millions, or else month or min")
    amount, unit = _multiplied(*_divided(amount, unit))
    if _PER.fullmatch(unit) or unit.lower() in _RATE_UNITS:
        raise ValueError(f"must be a time, but {quote(value)} is a rate")
    return in_range(amount * _seconds(unit or time_unit) / _seconds(time_unit))


def seconds(value: object, time_unit: str) -> float:
    """Read a time, in seconds."""
    return time(value, time_unit) * float(_seconds(time_unit))


def rate(value: object, time_unit: str) -> float:
    """Read a rate, per time unit."""
    amount, unit = _divided(*split(value, "a rate such as 1e-4, '3/y' or '500 FIT'"))
    if not unit and is_percentage(value):
        raise ValueError(f"{quote(value)} does not say in what time; write '{value}/y' if it is in a year")
    return in_range(amount * _seconds(time_unit) / _period(unit or f"/{time_unit}", value))


def annual_rate(value: object, time_unit: str) -> float:
    """Read a rate that is per year unless it says otherwise, and give it per time unit."""
    amount, unit = _divided(*split(value, "failures per year, such as 0.02 or 2%"))
    return in_range(amount * _seconds(time_unit) / _period(unit or "/y", value))


def _period(unit: str, value: object) -> Fraction:
    """Return the seconds in which a rate with this unit counts its events."""
    if per := _PER.fullmatch(_RATE_UNITS.get(unit.lower(), unit)):
        period = re.sub(r"^\((.+)\)$", r"\1", per[1])
        length, name = split(period, "a time") if re.match(r"[0-9.]", period) else (Fraction(1), period)
        if name != "M":
            length, name = _multiplied(length, name)
        if not length or not name:
            raise ValueError(f"{quote(value)} needs a period, as in '3.5 per million hours'")
        return length * _seconds(name)
    if unit.lower() in _SYMBOLS:
        raise ValueError(f"must be a rate, but {quote(value)} is a time; give it as a mean, or write /{unit}")
    raise ValueError(f"unknown rate unit {quote(unit)}; {suggest(unit, ['FIT', *(f'/{u}' for u in _UNITS)])}")


def _divided(amount: Fraction, unit: str) -> tuple[Fraction, str]:
    """Apply a per cent sign or a denominator in the unit to the amount. The 5 of '1/5 y' is a period, and stays."""
    if percent := _PERCENT.fullmatch(unit):
        return amount / 100, percent[1]
    if divisor := _DIVISOR.fullmatch(unit):
        denominator, rest = split(divisor[1], "a number")
        if rest or not denominator:
            raise ValueError(f"cannot be divided by {quote(divisor[1])}")
        return amount / denominator, divisor[2] or ""
    return amount, unit


def _multiplied(amount: Fraction, unit: str) -> tuple[Fraction, str]:
    multiple = _MULTIPLE.fullmatch(unit)
    return (amount * _MULTIPLES[multiple[1].lower()], multiple[2]) if multiple else (amount, unit)


def _seconds(unit: str) -> Fraction:
    return _UNITS[unit_symbol(unit)][0]


def split(value: object, wanted: str) -> tuple[Fraction, str]:
    """Return the amount and the unit of a value. `wanted` says in an error what was expected.

    The amount is exact, so that '0.1 d' and 2.4 are the same instant.
    """
    text = str(value).strip() if isinstance(value, int | float | str) else ""
    if "^" in text:
        text = _POWER_OF_TEN.sub(lambda power: "1" * (not power.start()) + f"e{power[1]}", text, count=1)
    if len(text) > 100 or not (match := _QUANTITY.fullmatch(text)):
        raise ValueError(f"must be {wanted}, not {quote(value)}")
    if re.match(r",[0-9]", match[2]):
        raise ValueError(f"{quote(value)} has a comma; write a decimal point and no thousands separator")
    if re.match(r"[.'\N{RIGHT SINGLE QUOTATION MARK}]?[0-9]{3}", match[2]):
        raise ValueError(f"{quote(value)} has a thousands separator; write it with none")
    return Fraction(match[1]), match[2]


def in_range(amount: Fraction) -> float:
    """Round an exact amount, which must be 0 or within the limits."""
    if amount and not limits.SMALLEST * 0.999 < abs(amount) < limits.LARGEST * 1.001:
        raise ValueError(f"is outside the limits of {limits.SMALLEST:g} to {limits.LARGEST:g}")
    return float(amount)
