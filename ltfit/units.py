"""Quantities as engineers type and read them, such as 350mA."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ltfit.errors import InputError

ZERO_CELSIUS = 273.15

PREFIXES = {
    "f": 1e-15, "p": 1e-12, "n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "m": 1e-3,
    "": 1.0, "k": 1e3, "K": 1e3,
}  # fmt: skip
_SPELLINGS = {
    "ohm": r"ohms?|Ω|Ω|r",
    "V/K": r"v/(?:k|°?c|degc)",
    "K/W": r"(?:k|°?c|degc)/w",
    "C": r"°?c|degc",
}
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[eE]([+-]?\d{1,4}))?\s*(.*)")
BARE_NUMBER = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?")
_EXAMPLES = {
    "A": "350mA", "V": "2.95V", "ohm": "0.5ohm, 4.7k or 1Meg", "V/K": "-2.5mV/K", "C": "25 or 298K",
    "F": "40pF", "s": "5ns", "K/W": "8K/W", "%": "10%", "": "2.5",
}  # fmt: skip

Quantity = float | str
"""A number in volts, amps, ohms, seconds or °C, or text with a unit such as "350mA"."""


def parse(value: Quantity, unit: str, option: str) -> float:
    """Return `value` in `unit`. `option` names it in an error. Unit "%" gives a fraction."""
    number = _from_text(value, unit) if isinstance(value, str) else float(value)
    if number is None or not math.isfinite(number):
        raise InputError(f'{option}: cannot read "{value}". Write it like {_EXAMPLES[unit]}.')
    return number


def is_bare(value: Quantity) -> bool:
    """Whether it is a number with neither prefix nor unit."""
    return bool(BARE_NUMBER.fullmatch(str(value).strip()))


def positive(value: Quantity, unit: str, option: str, *, or_zero: bool = False) -> float:
    """Like `parse`, for a quantity that cannot be negative."""
    number = parse(value, unit, option)
    if number < 0 or (number == 0 and not or_zero):
        bound = "zero or more" if or_zero else "above zero"
        raise InputError(f"{option} must be {bound}, not {value}.")
    return number


def optional(
    value: Quantity | None, unit: str, option: str, *, or_zero: bool = False
) -> float | None:
    """Like `positive`, for an option that may be left out."""
    return None if value is None else positive(value, unit, option, or_zero=or_zero)


def celsius(value: Quantity, option: str) -> float:
    """Return a temperature in °C. "300K" is converted."""
    degrees = parse(value, "C", option)
    if not -270 <= degrees <= 1000:
        raise InputError(f"{option} must lie between -270 and 1000 C, not {value}.")
    return degrees


def span(value: str | tuple[Quantity, Quantity], unit: str, option: str) -> tuple[float, float]:
    """Return the ends of "LO:HI". An end that is left out is zero or infinity."""
    ends = value.split(":") if isinstance(value, str) else list(value)
    if len(ends) != 2:
        raise InputError(f'{option}: cannot read "{value}". Write the two ends as LO:HI.')
    low = 0.0 if ends[0] == "" else positive(ends[0], unit, option, or_zero=True)
    high = math.inf if ends[1] in ("", math.inf) else positive(ends[1], unit, option)
    if low >= high:
        raise InputError(f"{option} {value} is empty: its first value must be the lower one.")
    return low, high


@lru_cache(maxsize=256)  # a lot's headers repeat the same few currents
def show(value: float, unit: str, digits: int = 4) -> str:
    """Format with an ASCII prefix, as in "350 mA"."""
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0 or not 1e-15 <= abs(rounded) < 1e9:
        return f"{rounded:.{digits}g} {unit}"
    group = math.floor(math.log10(abs(rounded)) / 3)
    prefix = ("f", "p", "n", "u", "m", "", "k", "M")[group + 5]
    return f"{rounded / 1000.0**group:.{max(digits, 3)}g} {prefix}{unit}"


def millivolts(volts: float) -> str:
    """Format an error, which is always given in mV so that errors compare at a glance."""
    size = abs(volts) * 1e3
    return f"{volts * 1e3:.{0 if size >= 100 else 2 if size >= 0.1 else 3}f} mV"


def counted(count: int, noun: str) -> str:
    """Return "1 point" or "3 points"."""
    ending = "" if count == 1 else "es" if noun.endswith("ch") else "s"
    return f"{count:,} {noun}{ending}"


def first_few(names: Sequence[str], most: int) -> str:
    """Return "a, b, ..." for a list that is too long to print."""
    return ", ".join([*names[:most], "..."] if len(names) > most else names)


def _plain_ohms(text: str) -> str:
    """Resistors are marked 4k7. A lone M stays unread, because SPICE takes it for milli."""
    text = re.sub(r"^(\d+)([RrkK])(\d+)$", r"\1.\3\2", text)
    return re.sub(r"^([\d.]+) ?(?:(?i:meg)|M(?=\S))(?![\d.])", r"\1e6", text)


def _from_text(text: str, unit: str) -> float | None:
    text = text.strip().replace("−", "-")
    # "0,35" has a decimal comma. "1,000" could be either, so it is refused.
    if not re.match(r"[+-]?[1-9]\d{0,2},\d{3}(?!\d)", text):
        text = text.replace(",", ".")
    match = _QUANTITY.fullmatch(_plain_ohms(text) if unit == "ohm" else text)
    if not match:
        return None
    digits, exponent, suffix = match[1], int(match[2] or 0), match[3]
    number = float(f"{digits}e{exponent}")
    if unit == "C" and suffix.upper() == "K":
        return round(number - ZERO_CELSIUS, 9)
    if unit == "%":
        return {"%": number / 100, "": number}.get(suffix)
    if suffix in PREFIXES and not (unit == "F" and suffix == "f"):
        prefix = suffix
    else:
        prefix = re.sub(f"(?:{_SPELLINGS.get(unit, unit)})$", "", suffix, flags=re.IGNORECASE)
    if prefix not in PREFIXES or (prefix and unit in ("C", "")):
        return None
    # Shifting the exponent keeps "350mA" exactly equal to 0.35.
    return float(f"{digits}e{exponent + round(math.log10(PREFIXES[prefix]))}")


def row_spans(rows: Iterable[int]) -> list[str]:
    """Rows with their runs joined, as in "4" and "9-12"."""
    runs: list[list[int]] = []
    for row in rows:
        if runs and row == runs[-1][1] + 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    return [str(first) if first == last else f"{first}-{last}" for first, last in runs]
