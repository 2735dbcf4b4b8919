"""A table of capacitance against voltage."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ltfit import files
from ltfit.curves.capacitance_columns import (
    USUAL_HERTZ,
    choose_columns,
    named_capacitances,
    prefix_of_farads,
    stated_prefix,
    unit_prefix,
    with_number_headers,
)
from ltfit.curves.curve import Choice, Excluded
from ltfit.curves.named_columns import unclear
from ltfit.curves.sources import tables_in
from ltfit.curves.sweeps import row_temperatures
from ltfit.errors import InputError
from ltfit.graphs.pages import is_document
from ltfit.notes import Note, about, assumption
from ltfit.physics import DEFAULT_TEMPERATURE, Array
from ltfit.screening.reasons import Mask
from ltfit.sheets.tables import Column, Table
from ltfit.sheets.temperature_words import read_temperature
from ltfit.units import PREFIXES, first_few, show

_FARADS = (1e-17, 1e-4)  # a transistor's junction has more, and a solar panel less
_OVERFLOW = 1e30  # a meter writes 9.9e37 for no reading
_MOST_VOLTS = 1e5  # a stack of rectifiers blocks less
_MOST_FORWARD = 5  # volts; no junction's capacitance is measured further forward
_RISE = 1.1  # from the least bias to the most; more than this is no noise on a flat curve
_FALL = 1.02  # from the least bias to the most; a leakage current is flat, or rises
_WIDEST_FALL = 1e4  # in reverse; a superjunction falls a thousandfold, a current by far more
_SAME_TEMPERATURE = 3  # kelvin that a chuck drifts within one sweep
_MOST_OFFERED = 12  # tables in a message, which must stay readable
_FREQUENCY = re.compile(r"(?i)^\W*(?:test )?f(?:req\w*)?(?![a-z])")


@dataclass(frozen=True, eq=False)
class CapacitanceData:
    """Volts, negative in reverse, and farads, with the row of each. `temperature` is in °C."""

    name: str
    source: str
    voltage: Array
    capacitance: Array
    rows: NDArray[np.int64]
    excluded: tuple[Excluded, ...] = ()
    temperature: float | None = None
    notes: tuple[Note, ...] = ()


def read_capacitance(
    data: files.Readable,
    *,
    voltage: Choice = None,
    column: Choice = None,
    unit: str | None = None,
    sheet: str | int | None = None,
) -> CapacitanceData:
    """Each keyword is the --capacitance- option of its name."""
    path = files.located(data)
    notes: list[Note] = []
    table = with_number_headers(_one_table(path, sheet, notes))
    columns = choose_columns(table, voltage, column, notes)
    bias, values = columns.voltage, columns.capacitance.values
    volts = bias.values * _scales(bias, bias.heading.unit.scale if bias.heading.unit else 1)

    spare = [c for c in table.numeric if c not in (bias, columns.capacitance)]
    wanted = np.isfinite(volts) | np.isfinite(values)
    wanted, row_temperature = _at_one_temperature(spare, wanted, notes)
    wanted = _at_one_frequency(spare, volts, wanted, notes)
    is_read = (np.abs(volts) < _MOST_VOLTS) & (np.abs(values) < _OVERFLOW)
    used = wanted & is_read & (values > 0)
    if 2 * used.sum() <= (wanted & is_read).sum():
        raise _no_capacitance(table, columns.capacitance, "is not above zero")
    excluded = tuple(
        Excluded(int(row), "not above zero" if has_numbers else "no reading")
        for row, has_numbers in zip(
            table.rows[wanted & ~used], is_read[wanted & ~used], strict=True
        )
    )
    farads = _in_farads(table, columns.capacitance, used, unit, notes)
    volts = _reverse_negative(volts[used], farads)
    if fault := _unlike_a_junction(volts, farads, columns.is_named):
        raise _no_capacitance(table, columns.capacitance, fault)

    stated = (columns.temperature, row_temperature, _temperature_of(table))
    temperature = next((t for t in stated if t is not None), read_temperature(path.stem))
    said = tuple(about(table.place, note) for note in notes)
    return CapacitanceData(
        path.stem, table.place, volts, farads, table.rows[used], excluded, temperature, said
    )


def _one_table(path: Path | files.Held, sheet: str | int | None, notes: list[Note]) -> Table:
    content = files.read_bytes(path)
    if is_document(content):
        raise InputError(
            f"{path}: --capacitance reads a table, not a PDF or a picture. Type some points of "
            'its graph under the headers "VR (V)" and "C (pF)", or give that at 0 V with --cjo.'
        )
    try:
        tables, remark = tables_in(content, str(path), sheet)
    except InputError as error:
        raise InputError(str(error).replace("--sheet", "--capacitance-sheet")) from None
    if not tables:
        raise InputError(f"{path}: found no table of voltage and capacitance. {remark}".strip())
    tables = [table for table in tables if named_capacitances(table)] or tables
    if len(tables) == 1:
        return tables[0]
    degrees = [t for table in tables if (t := _temperature_of(table)) is not None]
    if len(set(degrees)) == len(tables):
        index = int(np.argmin(np.abs(np.array(degrees) - DEFAULT_TEMPERATURE)))
        notes.append(_on_nearest_temperature(degrees[index]))
        return tables[index]
    if len(sheets := list(dict.fromkeys(f'"{table.sheet}"' for table in tables))) > 1:
        raise InputError(
            f"{path}: the capacitance could be on sheet {first_few(sheets, _MOST_OFFERED)}. "
            "Choose one with --capacitance-sheet."
        )
    longest = max(tables, key=lambda table: len(table.rows))
    said = (
        f"of {len(tables)} tables, only that in rows {longest.rows[0]} to {longest.rows[-1]} "
        "is read. For another, save it in a file of its own."
    )
    notes.append(assumption("capacitance-table", said))
    return longest


def _temperature_of(table: Table) -> float | None:
    stated = map(read_temperature, [*reversed(table.titles), table.sheet])
    return next((degrees for degrees in stated if degrees is not None), None)


def _on_nearest_temperature(degrees: float) -> Note:
    said = (
        f"only the capacitance at {degrees:.0f} C is read, which is the nearest to "
        f"{DEFAULT_TEMPERATURE:g} C."
    )
    return assumption("capacitance-temperature", said)


def _at_one_temperature(
    spare: list[Column], wanted: Mask, notes: list[Note]
) -> tuple[Mask, float | None]:
    degrees = next((t for c in spare if (t := row_temperatures(c, notes)) is not None), None)
    if degrees is None:
        return wanted, None
    nearest = degrees[wanted][np.argmin(np.abs(degrees[wanted] - DEFAULT_TEMPERATURE))]
    chosen = wanted & (np.abs(degrees - nearest) <= _SAME_TEMPERATURE)
    if (chosen != wanted).any():
        notes.append(_on_nearest_temperature(nearest))
    return chosen, float(np.median(degrees[chosen]))


def _at_one_frequency(spare: list[Column], volts: Array, wanted: Mask, notes: list[Note]) -> Mask:
    column = next((c for c in spare if _FREQUENCY.search(c.header)), None)
    if column is None:
        return wanted
    multiple = 1e6 if "MHz" in column.header else 1e3 if "khz" in column.header.lower() else 1
    hertz = column.values * multiple
    known = np.unique(hertz[wanted & (hertz > 0)])
    # A counter's last digit makes every row's frequency its own.
    if len(known) < 2 or known[-1] < _RISE * known[0]:
        return wanted
    nearest = known[np.argmin(np.abs(np.log(known / USUAL_HERTZ)))]
    said = f"only the rows at {show(nearest, 'Hz')} are read, which is the nearest to 1 MHz."
    notes.append(assumption("capacitance-frequency", said))
    return wanted & np.isfinite(volts) & np.isclose(hertz, nearest, rtol=0.01)


def _in_farads(
    table: Table, column: Column, used: Mask, unit: str | None, notes: list[Note]
) -> Array:
    typical = float(np.median(column.values[used]))
    prefix = stated_prefix(column) if unit is None else unit_prefix(unit)
    if prefix is None:
        titled = {prefix_of_farads(title) for title in table.titles if not re.search(r"\d", title)}
        by_size = "" if typical < _FARADS[1] else "p"
        prefix = next(filter(None, titled), by_size)
        said = (
            f"column {table.describe(column)} has no unit, and is taken to be in {prefix}F: "
            f"about {show(typical * PREFIXES[prefix], 'F', 3)}."
        )
        notes.append(assumption("capacitance-unit", said, "--capacitance-unit", f"{prefix}F"))
    farads = (column.values * _scales(column, PREFIXES[prefix]))[used]
    if not _FARADS[0] < np.median(farads) < _FARADS[1]:
        raise unclear(
            table,
            f"column {table.describe(column)} is about {typical:.3g} {prefix}F, which is no "
            "diode's capacitance. Give its unit with --capacitance-unit.",
        )
    return farads


def _scales(column: Column, otherwise: float) -> Array:
    """A cell's own unit, as in "1.2nF" above "800pF", goes before the column's."""
    return np.array(
        [PREFIXES.get(text.rstrip("VvF"), otherwise) if text else otherwise for text in column.text]
    )


def _reverse_negative(volts: Array, farads: Array) -> Array:
    """A sweep to one side is in reverse. Of two sides, reverse has the smaller capacitance."""
    if volts.min() < 0 < volts.max():
        longer = volts.max() > -volts.min()
        positive, negative = np.median(farads[volts > 0]), np.median(farads[volts < 0])
        is_clear = max(positive, negative) > _RISE * min(positive, negative)
        is_turned = positive < negative if is_clear else longer
    else:
        is_turned = volts.max() > 0
    return 0.0 - volts if is_turned else volts


def _unlike_a_junction(volts: Array, farads: Array, is_named: bool) -> str | None:
    reverse = farads[volts <= 0][np.argsort(-volts[volts <= 0])]
    near, far = np.array_split(reverse, 2)
    if len(far) and np.median(far) > _RISE * np.median(near):
        return "rises with the bias, where a junction's capacitance falls"
    if volts.max() > _MOST_FORWARD and farads[volts.argmax()] < reverse[0]:
        return "falls to both sides of 0 V"
    if np.quantile(reverse, 0.9) > _WIDEST_FALL * np.quantile(reverse, 0.1):
        return "spans more decades than a junction's capacitance"
    does_fall = reverse[0] > _FALL * reverse[-1] and farads.max() < _WIDEST_FALL * reverse[0]
    if not (is_named or does_fall):
        return "is not headed as a capacitance, and does not fall like one"
    return None


def _no_capacitance(table: Table, column: Column, fault: str) -> InputError:
    return unclear(
        table,
        f"column {table.describe(column)} {fault}. --capacitance needs capacitance against "
        "reverse voltage: choose the columns with --capacitance-voltage and --capacitance-column.",
    )
