"""Which columns of a table hold the bias and the capacitance, and in what unit."""

import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np

from ltfit.curves.curve import Choice
from ltfit.curves.named_columns import listing, offer_columns, requested, unclear
from ltfit.errors import InputError
from ltfit.notes import Note, assumption
from ltfit.physics import DEFAULT_TEMPERATURE, Array
from ltfit.sheets.headers import read_heading
from ltfit.sheets.tables import Column, Table, is_index
from ltfit.sheets.temperature_words import read_temperature
from ltfit.units import PREFIXES, ZERO_CELSIUS

USUAL_HERTZ = 1e6  # at which datasheets state a capacitance

_NAME = re.compile(
    r"(?<![a-z])(?:capa[cz]i\w*|kapazit\w*|caps?)(?![a-z])|电容|静電容量|[её]мкость"
    r"|^\W*(?:meas\w* )?c_?(?:[jtdpsrm]|j[o0]|tot(?:al)?|b[ds]|ak|ka|meas|diode?)?(?![a-z])"
)
_NO_READING = re.compile(
    r"(?<![a-z])(?:err\w*|std\w*|sd|sigma|unc\w*|delta|range|fehler|fit\w*|model)(?![a-z])"
    r"|^[dδ∆σ±]_?c|1 ?/ ?\(?c|\^ ?-?2"
)
_FARADS = re.compile(
    r"(?<![a-z])(?P<prefix>[fpnuμm]|(?:femto|pico|nano|micro) ?(?=farad))(?:f|farads?)(?![a-z])"
    r"|[(\[] ?f ?[)\]]|/ ?f$|^f$|(?<![a-z])farads?"
)
_BIAS = re.compile(r"(?i)bias|reverse|sperr|^[vu]_?(?:r|dc)(?![a-z])")
_HERTZ = re.compile(r"(\d+(?:\.\d+)?) ?([kKMG]?)[Hh][Zz]")
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
_MULTIPLES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_SAME_READING = 0.02  # share within which Cp and Cs, or two runs, are one curve
_ROOM = (15, 35)  # °C; bare numbers over columns that include this may be temperatures
_SURELY_KELVIN = 200  # no package is measured at so many °C


@dataclass(frozen=True)
class Columns:
    """`temperature` is in °C, if the capacitance's column states one."""

    voltage: Column
    capacitance: Column
    temperature: float | None
    is_named: bool  # as a capacitance, by its header or by the user


def prefix_of_farads(text: str) -> str | None:
    """Return "p" for "Cj (pF)", "" for plain farads, and None where no such unit stands."""
    match = _FARADS.search(_plain(text))
    if match is None:
        return None
    prefix = match["prefix"] or ""
    return "u" if prefix.startswith(("micro", "μ")) else prefix[:1]


def unit_prefix(unit: str) -> str:
    """The prefix of --capacitance-unit."""
    prefix = unit if unit in PREFIXES and unit != "f" else prefix_of_farads(unit.strip())
    if prefix is None:
        raise InputError(f'--capacitance-unit must be F, uF, nF, pF or fF, not "{unit}".')
    return prefix


def stated_prefix(column: Column) -> str | None:
    """From the header, the label over it, or the cells."""
    texts = [text for text in (column.header, column.label) if text.strip() != "f"]
    cells = [
        f"{text.rstrip('F')}F" for text in set(column.text[np.isfinite(column.values)]) if text
    ]
    found = map(prefix_of_farads, [*texts, *sorted(cells)])
    return next((prefix for prefix in found if prefix is not None), None)


def named_capacitances(table: Table) -> list[Column]:
    def is_one(column: Column) -> bool:
        if _NO_READING.search(_plain(column.header)):
            return False
        if stated_prefix(column) is not None and column.header.strip() != "F":
            return True
        is_named = any(_NAME.search(_plain(text)) for text in (column.header, column.label))
        return is_named and column.heading.unit is None

    return list(filter(is_one, table.numeric))


def with_number_headers(table: Table) -> Table:
    """A first row that lacks only the corner cell heads the columns, as 25, 85 and 125 do."""
    columns = table.numeric
    if len(columns) < 3 or len(table.rows) < 3 or any(column.header for column in columns):
        return table
    first = np.array([column.values[0] for column in columns])
    numbers = first[1:] if np.isnan(first[0]) else first[:-1]
    if np.isnan(first).sum() != 1 or not (np.diff(numbers) > 0).all():
        return table
    headers = ["", *(f"{number:g}" for number in numbers)]
    headed = [
        replace(c, header=text, heading=read_heading(text), values=c.values[1:], text=c.text[1:])
        for c, text in zip(columns, headers, strict=True)
    ]
    return replace(table, columns=headed, rows=table.rows[1:])


def choose_columns(table: Table, voltage: Choice, column: Choice, notes: list[Note]) -> Columns:
    volts = requested(table, voltage, "--capacitance-voltage")
    farads = requested(table, column, "--capacitance-column")
    if set(volts) & set(farads):
        raise unclear(table, "--capacitance-voltage and --capacitance-column name the same column.")
    farads = farads or [c for c in named_capacitances(table) if c not in volts]
    volts = volts or _voltages(table, farads, notes)
    is_named = bool(farads)
    farads = farads or _unnamed_capacitances(table, volts)
    chosen, temperature = _one_of(table, farads, notes)
    if len(volts) > 1 and len(volts) == len(named_capacitances(table)) and voltage is None:
        volts = [c for c in volts if c.number < chosen.number][-1:] or volts  # side by side
    if len(volts) > 1:
        raise unclear(
            table,
            f"the bias could be in column {listing(table, volts)}. "
            "Choose one with --capacitance-voltage.",
        )
    if not is_named and len(farads) == 1:
        said = f"column {table.describe(chosen)} is taken for the capacitance."
        notes.append(assumption("capacitance-column", said, "--capacitance-column"))
    return Columns(volts[0], chosen, temperature, is_named)


def _voltages(table: Table, farads: list[Column], notes: list[Note]) -> list[Column]:
    others = [c for c in table.numeric if c not in farads]
    named = [
        c
        for c in others
        if c.heading.role == "voltage"
        or (_BIAS.search(c.header) and c.heading.role not in ("current", "other"))
    ]
    # A meter also logs its test signal, and the bias that it was set to.
    named = [c for c in named if _varies(c.values)] or named
    named = [c for c in named if _BIAS.search(c.header)] or named
    if len(named) == 2 and _agree(
        named[0].values, named[1].values, np.nanmax(abs(named[0].values))
    ):
        return named[-1:]
    if named:
        return named
    unknown = [c for c in others if not c.heading.role]
    if len(unknown) > 2 and unknown[0].values[0] == 1 and is_index(unknown[0].values):
        unknown = unknown[1:]
    if not unknown or len(table.numeric) < 2:
        raise unclear(
            table,
            f"there is no voltage column. {offer_columns(table)} "
            "Choose it with --capacitance-voltage.",
        )
    said = f"column {table.describe(unknown[0])} is taken for the bias, in volts."
    notes.append(assumption("capacitance-voltage-column", said, "--capacitance-voltage"))
    return unknown[:1]


def _unnamed_capacitances(table: Table, volts: list[Column]) -> list[Column]:
    unknown = [
        c
        for c in table.numeric
        if c not in volts
        and (c.heading.role in ("", "device") or _temperature_of(c) is not None or _hertz_of(c))
    ]
    if unknown and not table.of_role("current"):
        return unknown
    kind = "this is current against voltage, with" if table.of_role("current") else "there is"
    raise unclear(
        table,
        f"{kind} no capacitance column. {offer_columns(table)} "
        "If one of them is the capacitance, choose it with --capacitance-column.",
    )


def _one_of(table: Table, columns: list[Column], notes: list[Note]) -> tuple[Column, float | None]:
    """The column nearest to a datasheet's conditions, and its °C."""
    if len(columns) == 1:
        return columns[0], _temperature_of(columns[0])
    degrees, hertz = _temperatures(table, columns), [_hertz_of(column) for column in columns]
    if degrees:
        index = int(np.argmin(np.abs(np.array(degrees) - DEFAULT_TEMPERATURE)))
        why = f"each column is taken for a temperature, and {degrees[index]:.0f} C is the nearest"
        why += f" to {DEFAULT_TEMPERATURE:g} C"
    elif all(hertz) and len(set(hertz)) == len(hertz):
        index = int(np.argmin(np.abs(np.log(np.array(hertz) / USUAL_HERTZ))))
        why = "its frequency is the nearest to 1 MHz"
    elif all(_agree(columns[0].values, c.values, columns[0].values) for c in columns[1:]):
        index, why = 0, f"the others agree with it within {_SAME_READING:.0%}"
    else:
        raise unclear(
            table,
            f"the capacitance could be in column {listing(table, columns)}. "
            "Choose one with --capacitance-column.",
        )
    said = f"column {table.describe(columns[index])} is read: {why}."
    notes.append(assumption("capacitance-column", said, "--capacitance-column"))
    return columns[index], degrees[index] if degrees else None


def _temperatures(table: Table, columns: list[Column]) -> list[float]:
    """Each column's own °C, or nothing."""
    stated = [degrees for c in columns if (degrees := _temperature_of(c)) is not None]
    if len(set(stated)) == len(columns):
        return stated
    if not all(_NUMBER.fullmatch(column.header) for column in columns):
        return []
    numbers = np.array([float(column.header) for column in columns])
    if any(float(c.header) > _SURELY_KELVIN for c in table.columns if _NUMBER.fullmatch(c.header)):
        numbers -= ZERO_CELSIUS
    is_said = any(c.heading.role == "temperature" for c in table.columns)
    has_room = ((numbers >= _ROOM[0]) & (numbers <= _ROOM[1])).any()
    are_serial_numbers = np.allclose(np.diff(numbers), 1)
    return list(map(float, numbers)) if is_said or (has_room and not are_serial_numbers) else []


def _temperature_of(column: Column) -> float | None:
    return read_temperature(_HERTZ.sub("", f"{column.header} {column.label}").replace("_", " "))


def _hertz_of(column: Column) -> float:
    match = _HERTZ.search(f"{column.header} {column.label}")
    return float(match[1]) * _MULTIPLES[match[2]] if match else 0.0


def _agree(first: Array, second: Array, size: Array | float) -> bool:
    is_close = np.abs(first - second) <= _SAME_READING * np.abs(size)
    return bool((is_close | (np.isnan(first) & np.isnan(second))).all())


def _varies(values: Array) -> bool:
    return bool(np.nanmax(values) - np.nanmin(values) > _SAME_READING * np.nanmax(np.abs(values)))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower()
