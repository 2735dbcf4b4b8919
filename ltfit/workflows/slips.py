"""Options whose bare number was probably meant in other units, as in --bin-current 350."""

import contextlib
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ltfit.errors import InputError
from ltfit.notes import Level, Note, doubt, messages
from ltfit.units import BARE_NUMBER, PREFIXES, is_bare, show

_FAR = 10  # times the device's own size; a real overload or a rating stays below this
_RECTIFIER_TEST = 5  # amps; below this, 0.5:1:0.25 and its like mean what they say
_STEEPEST_TEMPCO = 0.1  # V/K; a string of thirty LEDs drifts less


@dataclass(frozen=True)
class Size:
    """The largest amps and volts that the device is known at. Infinite where nothing is known."""

    amps: float = math.inf
    volts: float = math.inf

    def far_above(self, unit: str) -> float:
        ohms = self.volts / self.amps if 0 < self.amps < math.inf else math.inf
        return _FAR * {"A": self.amps, "V": self.volts, "ohm": ohms}[unit]


@dataclass(frozen=True)
class _Rule:
    """A bare number from `least` up is read in `unit`, and was probably meant in `meant`.

    Without `meant`, it must also be far above the device's size, which then tells the prefix.
    The level is a doubt where the slip makes the result wrong.
    """

    unit: str
    least: float
    meant: str | None = None
    level: Level = "doubt"


_RULES = {
    "--bin-current": _Rule("A", 1),
    "--current": _Rule("A", 1),
    "--drive-current": _Rule("A", 1),
    "--current-limit": _Rule("A", 1),
    "--range": _Rule("A", 1, level="assumption"),  # too wide a range only fits more points
    "--iave": _Rule("A", 5, level="assumption"),  # a label, and often far above what was measured
    "--bin-voltage": _Rule("V", 100),
    "--vf": _Rule("V", 100),
    "--voltage": _Rule("V", 100),
    "--drive-voltage": _Rule("V", 100),
    "--sweep": _Rule("V", 100, level="assumption"),
    "--rs": _Rule("ohm", 10),
    "--cjo": _Rule("F", 1e-3, "pF"),  # a whole solar panel has less
    "--tt": _Rule("s", 1e-2, "ns"),  # carriers live for a millisecond at most
    "--trr": _Rule("s", 1e-2, "ns"),
    "--trr-test": _Rule("A", 1, "mA"),
    "--ibv": _Rule("A", 1, "uA"),
    "--tolerance": _Rule("V", 0.5, "mV", "assumption"),  # such a check passes any model
    "--max-error": _Rule("V", 1, "mV"),
    "--temperature": _Rule("C", 220, "K"),  # packages melt here, and 220 K is a cold chamber
    "--tnom": _Rule("C", 220, "K"),
    "--n-spread": _Rule("%", 0.3, "%"),  # no one part's N scatters by a third
    "--rs-spread": _Rule("%", 1, "%"),
    "--imbalance": _Rule("%", 1, "%"),
    "--yield": _Rule("%", 2, "%"),
}


def find(given: Mapping[str, object], size: Size | None = None) -> list[Note]:
    """A note for each slip among these options, as typed. A value with a unit is never one."""
    found = (
        _in_tempco(str(value).strip())
        if option == "--tempco"
        else _in_units(option, value, size or Size())
        for option, value in given.items()
        if value is not None
    )
    return [note for note in found if note]


def as_celsius(degrees: float) -> str:
    """A temperature to suggest, with its unit where the bare number would look like a slip."""
    return f"{degrees:g}C" if degrees >= _RULES["--temperature"].least else f"{degrees:g}"


def refusal(message: str, slips: Sequence[Note]) -> InputError:
    """An error that starts with its likely cause."""
    return InputError("\n".join([*messages(slips), message]))


@contextlib.contextmanager
def named_in_errors(slips: Sequence[Note]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        unnamed = [slip for slip in slips if slip.message not in str(error)]
        if not unnamed:
            raise
        raise refusal(str(error), unnamed) from error


def _in_units(option: str, value: object, size: Size) -> Note | None:
    rule = _RULES[option]
    separator = ":" if option in ("--range", "--vf", "--trr-test") else ","
    parts = _parts(value, separator)
    large = {part: number for part in parts if rule.least <= (number := _bare(part)) < math.inf}
    if not large:
        return None
    largest = max(large.values())
    if option == "--trr-test" and len(large) < len(parts) and largest < _RECTIFIER_TEST:
        return None
    meant = rule.meant or _smaller_unit(largest, rule.unit, size.far_above(rule.unit))
    if meant is None:
        return None
    bare = [part for part in parts if _bare(part) > 0] if option == "--trr-test" else large
    mended = separator.join(part + meant if part in bare else part for part in parts)
    said = (
        f"{option} {separator.join(parts)} is read as {_as_read(largest, rule.unit)}: "
        f"did you mean {mended}? A value with its unit is taken as it is."
    )
    return Note(rule.level, "unit-slip", said, option, mended)


def _in_tempco(typed: str) -> Note | None:
    number = BARE_NUMBER.match(typed)
    if number is None or _bare(number[0]) == 0:
        return None
    sign = "" if typed[0] in "+-" else "-"
    unit = "mV/K" if abs(_bare(typed)) >= _STEEPEST_TEMPCO else ""
    if not (sign or unit):
        return None
    mended = sign + typed + unit
    if unit:
        said = f"--tempco {typed} is read in V/K: did you mean {mended}?"
    else:
        said = (
            f"--tempco {typed} makes Vf rise with temperature: did you mean {mended}? "
            f"If it does rise, write +{typed}."
        )
    return doubt("unit-slip" if unit else "sign-slip", said, "--tempco", mended)


def _parts(value: object, separator: str) -> list[str]:
    """The ends of a span or the items of a list. "298,15" is one number."""
    if isinstance(value, list | tuple):
        return [part for item in value for part in _parts(item, separator)]
    text = f"{value:g}" if isinstance(value, float) else str(value).strip()
    if re.fullmatch(r"\d+,\d\d?", text):
        return [text]
    return [part.strip() for part in text.split(separator)]


def _bare(text: str) -> float:
    """The number, or NaN if the text has a unit."""
    return float(text.replace(",", ".")) if is_bare(text) else math.nan


def _smaller_unit(number: float, unit: str, limit: float) -> str | None:
    if number <= limit:
        return None
    return next((prefix for prefix in "mu" if number * PREFIXES[prefix] <= limit), "n") + unit


def _as_read(number: float, unit: str) -> str:
    if unit == "%":
        return f"{number * 100:g}%"
    return f"{number:g} C" if unit == "C" else show(number, unit)
