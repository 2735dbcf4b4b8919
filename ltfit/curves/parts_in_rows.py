"""A production tester's table: a row for each part, and a column for each current."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from ltfit import units
from ltfit.curves.column_units import in_si, on_size
from ltfit.curves.curve import Curve, Reading
from ltfit.curves.sweeps import first_temperature, row_temperatures, stated_temperature
from ltfit.sheets.tables import Column, Table

_REPEATED = 0.005  # of the voltage; readings of one condition agree this closely

_BLOCKING_VOLTAGE = re.compile(r"(?i)(?:[VU]_?(?:R|Z|BR)|BV|reverse|breakdown)(?![a-z])")
_LEAKAGE = re.compile(r"(?i)^I_?R(?![a-z])|leak|reverse")
_TEST_CURRENT = re.compile(r"(?<![\d.])(\d+(?:\.\d+)?) ?\(?([nuµμmUM]?A)(?![A-Za-z])\)?")


def currents_in_headers(table: Table) -> dict[Column, float]:
    """A production tester has a column for each current, as in "Vf @ 20mA"."""
    bare = [column for column in table.numeric if _TEST_CURRENT.fullmatch(column.header)]
    swept = [column for column in table.of_role("current") if not _LEAKAGE.search(column.header)]
    if set(swept) - set(bare):
        return {}
    found = {
        column: units.parse(f"{match[1]}{match[2][:-1].lower()}A", "A", column.header)
        for column in table.of_role("voltage") or bare
        if (match := _TEST_CURRENT.search(_heading(column)))
        and not _BLOCKING_VOLTAGE.match(column.header)
    }
    return found if len(set(found.values())) > 1 else {}


def one_in_each_row(
    table: Table, currents: dict[Column, float], reading: Reading, resistance: float
) -> list[Curve]:
    """One curve for each part and condition."""
    read = {own: in_si(own, "voltage", reading.voltage_unit, table.titles) for own in currents}
    notes = [note for own in read.values() for note in own.notes]
    notes += on_size([*read.values()][-1], "voltage")
    logged = next((t for c in table.columns if (t := row_temperatures(c, notes)) is not None), None)
    first, rows = table.columns[0], table.rows.tolist()
    names = [
        f"row {row}" if first in currents else first.text[index] or f"{first.values[index]:.15g}"
        for index, row in enumerate(rows)
    ]
    curves = []
    for condition, columns in _conditions(currents).items():
        amps = np.array([currents[column] for column in columns])
        volts = np.column_stack([read[column].values for column in columns]) - resistance * amps
        headed = first_temperature([_heading(columns[0])] if condition else [], None)
        stated = stated_temperature(table) if headed is None else headed
        degrees = [stated] * len(rows)
        if logged is not None and headed is None:
            degrees = logged.round(2).tolist()
        curves += [
            Curve(
                volts[index],
                amps,
                name=f"{names[index]} {condition}".rstrip(),
                source=table.place,
                rows=[row] * len(amps),
                temperature=degrees[index],
                notes=notes,
            )
            for index, row in enumerate(rows)
        ]
    return curves


def _conditions(currents: dict[Column, float]) -> dict[str, list[Column]]:
    """If every current comes again, the part was measured again: when hot, or after ageing."""
    seen: Counter[float] = Counter()
    rounds: dict[int, list[Column]] = {}
    for column, amps in currents.items():
        seen[amps] += 1
        rounds.setdefault(seen[amps], []).append(column)
    if len(rounds) == 1 or len(set(seen.values())) > 1 or _agree(rounds.values(), currents):
        return {"": list(currents)}
    words = [re.findall(r"[-\w.°]+", _heading(columns[0])) for columns in rounds.values()]
    shared = set(words[0]).intersection(*words)
    names = [" ".join(word for word in own if word not in shared) for own in words]
    if len(set(names) - {""}) < len(names):
        names = list(map(str, rounds))
    return dict(zip(names, rounds.values(), strict=True))


def _agree(rounds: Iterable[list[Column]], currents: dict[Column, float]) -> bool:
    """Whether a typical part reads the same each time, as on the way up and down."""
    volts = [
        [own.values for own in sorted(columns, key=currents.__getitem__)] for columns in rounds
    ]
    differ = np.ptp(volts, axis=0) > _REPEATED * np.abs(volts[0])
    return bool(differ.mean(axis=1).max() < 1 / 2)


def _heading(column: Column) -> str:
    return f"{column.header} {column.label}"
