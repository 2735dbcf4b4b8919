"""Turn a table's chosen columns into named curves in volts and amps."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ltfit import units
from ltfit.data import shape
from ltfit.data.columns import choose
from ltfit.data.curve import MAX_POINTS, Curve, Origin, Reading, too_many_points
from ltfit.data.headers import Unit, read_temperature, read_unit, without_quantity
from ltfit.data.tables import Column, Indices, Table
from ltfit.errors import InputError
from ltfit.physics import Array

_PLAUSIBLE = {"voltage": 150.0, "current": 5.0}
_SAME_TEMPERATURE = 2.0  # kelvin; a logged temperature wanders

Group = tuple[str, float | None, Indices]


def curves_in(table: Table, reading: Reading) -> list[Curve]:
    """Each curve's `name` is only its label within the table, and may be empty."""
    selection = choose(table, reading)
    if len(selection.pairs) * len(table.rows) > 5 * MAX_POINTS:
        raise too_many_points(table.place)
    used = {column for pair in selection.pairs for column in pair}
    groups = list(_groups(table, used))
    resistance = units.positive(
        reading.series_resistance, "ohm", "--series-resistance", or_zero=True
    )
    stated = _stated_temperature(table)
    voltages = {voltage for voltage, _ in selection.pairs}
    in_volts = {column: in_si(column, "voltage", reading.voltage_unit) for column in voltages}

    curves = []
    for voltage, current in selection.pairs:
        volts, voltage_unit, voltage_notes = in_volts[voltage]
        amps, current_unit, current_notes = in_si(current, "current", reading.current_unit)
        described = f"columns {table.describe(voltage)} and {table.describe(current)}"
        origin = Origin(voltage.number, current.number, voltage_unit, current_unit, described)
        own = [voltage] * (len(voltages) > 1) + [current] * (len(used) - len(voltages) > 1)
        label = next(filter(None, (c.label or without_quantity(c.heading.name) for c in own)), "")
        texts = (text for column in own or used for text in (column.label, column.header) if text)
        heading = next((t for t in map(read_temperature, texts) if t is not None), stated)
        filled = [~np.isnan(c.values) | (c.text != "") for c in own or (voltage, current)]
        present = np.logical_or.reduce(filled)
        for device, temperature, rows in groups:
            rows = rows[present[rows]]
            v, i, flip_notes = _forward_positive(volts[rows], amps[rows])
            name = " ".join(filter(None, (device, label)))
            curves.append(
                Curve(
                    v - resistance * np.where(np.abs(i) < shape.OVERFLOW, i, 0)
                    if resistance
                    else v,
                    i,
                    name=name,
                    source=table.place,
                    rows=table.rows[rows],
                    temperature=heading if temperature is None else temperature,
                    warnings=selection.warnings + voltage_notes + current_notes + flip_notes,
                    origin=origin,
                )
            )
    return curves


def option_unit(text: str, role: str) -> Unit:
    unit = read_unit(text)
    if unit is None or unit.role != role:
        examples = "V or mV" if role == "voltage" else "A, mA, uA or nA"
        raise InputError(f'--{role}-unit: "{text}" is no unit of {role}. Use {examples}.')
    return unit


def in_si(column: Column, role: str, option: str | None) -> tuple[Array, str, list[str]]:
    """The column in volts or amps, the unit that it was in, and what had to be assumed."""
    symbol = "V" if role == "voltage" else "A"
    stated = (
        column.heading.unit if column.heading.unit and column.heading.unit.role == role else None
    )
    unit = option_unit(option, role) if option else stated
    values = column.values * (unit.scale if unit else 1)
    suffixes = set(column.text[~np.isnan(values)]) - {""}
    for suffix in suffixes:
        in_cell = read_unit(suffix if suffix[-1] in "VvAa" else suffix + symbol)
        cells = column.text == suffix
        scale = in_cell.scale if in_cell and in_cell.role == role else np.nan
        values[cells] = column.values[cells] * scale
    if unit or suffixes:
        overruled = unit and stated and unit.scale != stated.scale and not suffixes
        notes = [f"The {role} is read in {option}, not as its header says."] if overruled else []
        return values, unit.text if unit else symbol, notes

    notes = [f"The {role} has no unit, so {'volts' if role == 'voltage' else 'amps'} are assumed."]
    top = np.abs(values[np.abs(values) < shape.OVERFLOW]).max(initial=0)
    if top > _PLAUSIBLE[role]:
        notes.append(
            f"A {role} of {top:.4g} {symbol} is implausible for most diodes. "
            f"If the column is in m{symbol}, add --{role}-unit m{symbol}"
        )
    return values, symbol, notes


def _forward_positive(voltage: Array, current: Array) -> tuple[Array, Array, list[str]]:
    signs = shape.forward_signs(voltage, current)
    if signs == (1, 1):
        return voltage, current, []
    what = " and ".join(n for n, s in zip(("voltage", "current"), signs, strict=True) if s < 0)
    note = f"The forward direction is recorded as negative {what}, so the sign was reversed."
    return signs[0] * voltage, signs[1] * current, [note]


def _stated_temperature(table: Table) -> float | None:
    notes = [column.header for column in table.columns if not column.numeric]
    texts = [*reversed(table.titles), *notes, table.sheet]
    return next((t for t in map(read_temperature, texts) if t is not None), None)


def _groups(table: Table, used: set[Column]) -> Iterator[Group]:
    """Split the rows by a device column and by a temperature column."""
    spare = [column for column in table.columns if column not in used]
    keys = [labels for column in spare if (labels := _device_labels(column))]
    names = keys[0] if len(keys) == 1 else list(map(" ".join, zip(*keys, strict=True)))
    devices: defaultdict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(names):
        devices[name].append(row)
    temperatures = next((t for column in spare if (t := _temperatures(column)) is not None), None)
    everything = {"": np.arange(len(table.rows))}
    for name, members in ({k: np.array(v) for k, v in devices.items()} or everything).items():
        if temperatures is None:
            yield name, read_temperature(name) if name[-1:] in ("C", "K") else None, members
            continue
        degrees = temperatures[members]
        levels = np.unique(degrees)
        cluster = np.searchsorted(levels[1:][np.diff(levels) > _SAME_TEMPERATURE], degrees, "right")
        if 2 * (cluster.max() + 1) > len(members):  # self-heating, not separate sweeps
            cluster[:] = 0
        for index in dict.fromkeys(cluster.tolist()):
            mean = round(float(degrees[cluster == index].mean()), 2)
            suffix = f" {mean:g}C" if cluster.any() else ""
            yield (name + suffix).strip(), mean, members[cluster == index]


def _device_labels(column: Column) -> list[str] | None:
    """Each row's device, if this column names devices. A blank repeats the one above."""
    heading = column.heading
    is_named = heading.role == "device" or heading.name.lower() == "id"
    if not is_named and (heading.role or column.numeric or not all(column.text)):
        return None
    labels = column.text.tolist()
    for row in np.flatnonzero(~np.isnan(column.values)).tolist():
        labels[row] = f"{column.values[row]:.15g}{labels[row]}"
    if "" in labels:
        labels = list(itertools.accumulate(labels, lambda above, own: own or above))
    distinct = {label.lower() for label in set(labels)}
    if not is_named and (distinct & {"up", "down", "t", "f", "true", "false", "ok", "yes", "no"}):
        return None
    sweeps = 1 < len(distinct) <= len(labels) / (2 if is_named else 4)
    return labels if sweeps else None


def _temperatures(column: Column) -> Array | None:
    """Each row's temperature in °C, if this is a temperature column."""
    if column.heading.role != "temperature":
        return None
    degrees = column.values.copy()
    if column.heading.unit and column.heading.unit.text == "K":
        degrees -= units.ZERO_CELSIUS
    for text in set(column.text) - {""}:
        degrees[column.text == text] = read_temperature(text)
    known = np.flatnonzero(np.abs(degrees) < 1000)
    if not len(known) or (column.header == "t" and len(set(degrees)) > len(degrees) / 2):
        return None
    return degrees[
        known[np.maximum(np.searchsorted(known, np.arange(len(degrees)), "right") - 1, 0)]
    ]
