"""Files, wildcards and pasted text in; curves out, in input order."""

import glob
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePath

import numpy as np

from ltfit import files
from ltfit.data import workbook
from ltfit.data.curve import MAX_POINTS, Curve, Failure, Reading, too_many_points
from ltfit.data.extract import curves_in
from ltfit.data.grid import Grid
from ltfit.data.headers import read_temperature
from ltfit.data.tables import Table, find_tables
from ltfit.data.text import read_text
from ltfit.errors import InputError

Source = files.PathLike | Curve
Data = Source | Sequence[Source]
Entry = Curve | Failure

STANDARD_INPUT = "-"
SUMMARY_SUFFIX = "_summary.xlsx"


def expand(data: Data) -> list[Path | Curve]:
    """List the sources one by one. Windows shells leave wildcards to the program."""
    sources: list[Path | Curve] = []
    for item in [data] if isinstance(data, str | os.PathLike | Curve) else data:
        if isinstance(item, Curve):
            sources.append(item)
            continue
        text = os.fspath(item)
        if not re.search(r"[*?]", text) or os.path.lexists(text):
            sources.append(Path(text))
            continue
        matches = map(Path, glob.glob(text.replace("[", "[[]"), recursive=True))  # noqa: PTH207
        found = [path for path in matches if path.is_file() and not _is_by_product(path)]
        if not found:
            raise InputError(f"{text}: no file matches.")
        sources += sorted(found, key=_natural_order)
    if not sources:
        raise InputError("No data was given.")
    return sources


def read_source(source: Path | Curve, reading: Reading) -> list[Entry]:
    if isinstance(source, Curve):
        return [source]
    if str(source) == STANDARD_INPUT:
        return read_content(files.read_standard_input(), "stdin", reading)
    return read_content(files.read_bytes(source), str(source), reading)


def read_content(content: bytes, place: str, reading: Reading) -> list[Entry]:
    """Read one file's bytes. `place` is its name, for messages and for naming models."""
    return curves_from(*read_tables(content, place, reading.sheet), place, reading)


def curves_from(tables: list[Table], remark: str, place: str, reading: Reading) -> list[Entry]:
    try:
        with np.errstate(over="ignore", invalid="ignore"):  # cells may hold any number
            entries = _entries(tables, place, reading)
    except InputError as error:
        if remark:
            raise InputError(f"{error}\n{remark}") from None
        raise
    if sum(len(entry.rows) for entry in entries if isinstance(entry, Curve)) > MAX_POINTS:
        raise too_many_points(place)
    if remark:
        entries = [_warned(entry, [remark]) if _has_gaps(entry) else entry for entry in entries]
    return entries


def read_tables(content: bytes, place: str, sheet: str | int | None) -> tuple[list[Table], str]:
    """Every table in a file, and a remark on formulas that have no value."""
    files.check_size(len(content), place)
    if not content.strip():
        raise InputError(f"{place}: the file is empty.")
    suffix = PurePath(place).suffix.lower()
    if workbook.is_workbook(content):
        grids, remark = workbook.read_workbook(content, place, sheet)
        return _tables(grids), remark
    # Instruments often give plain text the name .xls, and Excel opens that without a word.
    may_be_text = suffix == ".xls" or suffix not in workbook.SUFFIXES
    tables = _tables([read_text(content, place)]) if may_be_text else []
    if not tables and suffix in workbook.SUFFIXES:
        raise InputError(
            f"{place}: this is not a workbook, despite its name. "
            "Save it again from Excel, or rename it to .csv if it is text."
        )
    return tables, ""


def select(entries: list[Entry], choice: str | int | None) -> list[Entry]:
    """Keep the one curve that --curve names, by name or by number from 1."""
    if choice is None:
        return entries
    wanted = re.sub(r"[\W_]+", "", str(choice)).casefold()
    if wanted.isdecimal() and 1 <= int(wanted) <= len(entries):
        return [entries[int(wanted) - 1]]
    named = [e for e in entries if re.sub(r"[\W_]+", "", e.name).casefold() == wanted]
    if not named:
        raise InputError(f'--curve: there is no curve "{choice}". {offer(entries)}')
    return named[:1]


def offer(entries: Sequence[Entry]) -> str:
    names = [f'{number} "{entry.name}"' for number, entry in enumerate(entries[:12], 1)]
    return f"The curves are {', '.join(names)}{' and more' if len(entries) > 12 else ''}."


def _is_by_product(path: Path) -> bool:
    """Excel's lock beside an open workbook, or ltfit's own summary beside its models."""
    models = path.with_name(path.name.removesuffix(SUMMARY_SUFFIX) + ".sub")
    return path.name.startswith("~$") or (path.name.endswith(SUMMARY_SUFFIX) and models.exists())


def _natural_order(path: Path) -> list[str]:
    return [
        part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(path).lower())
    ]


def _is_headed(table: Table) -> bool:
    return table.has("voltage") and table.has("current")


def _tables(grids: list[Grid]) -> list[Table]:
    tables = []
    with np.errstate(over="ignore", invalid="ignore"):
        for grid in grids:
            found = find_tables(grid)
            if not any(map(_is_headed, found)) and len(grid.rows) <= 20:
                sideways = find_tables(replace(grid.transposed(), place=f"{grid.place} (in rows)"))
                found = sideways if any(map(_is_headed, sideways)) else found
            tables += found
    return tables


def _entries(tables: list[Table], place: str, reading: Reading) -> list[Entry]:
    if not tables:
        raise InputError(
            f"{place}: found no table with a voltage column and a current column of numbers."
        )
    # Beside a proper table, other numbers are a preamble, a summary or someone's notes.
    chosen = [table for table in tables if _is_headed(table)] or tables
    longest = max(len(table.rows) for table in chosen)
    chosen = [table for table in chosen if len(table.rows) > 1 or longest == 1]
    stem = PurePath(place).stem
    entries: list[Entry] = []
    errors: list[tuple[int, InputError]] = []
    for table in chosen:
        title = _title(table, chosen)
        try:
            curves = curves_in(table, reading)
        except InputError as error:
            errors.append((len(table.rows), error))
            if _is_headed(table):
                entries.append(Failure(title or stem, str(error)))
            continue
        several = len(curves) > 1 or len(chosen) > 1
        for number, curve in enumerate(curves, 1):
            label = " ".join(filter(None, (title, curve.name))) if several else ""
            entries.append(_named(curve, stem, label or (str(number) if len(curves) > 1 else "")))
        tables = [other for other in tables if other is not table]
    if not any(isinstance(entry, Curve) for entry in entries):
        raise max(errors, key=lambda pair: pair[0])[1]
    passed = [
        f"{table.place}: the numbers from row {table.rows[0]} were not read as a curve."
        for table in tables
        if len(table.rows) >= max(5, longest / 2) and not _is_headed(table)
    ]
    return [_warned(entry, passed) for entry in entries] if passed else entries


def _title(table: Table, tables: list[Table]) -> str:
    """What tells this table from the file's others: its sheet, its title, or both."""
    neighbours = sum(other.sheet == table.sheet for other in tables)
    parts = [table.sheet] if neighbours < len(tables) else []
    if neighbours > 1:
        title = table.titles[-1] if table.titles else f"row {table.rows[0]}"
        parts.append(re.sub(r"^Step Information: *| *\((?:Run|Step).*", "", title)[:40])
    return " ".join(parts)


def _named(curve: Curve, stem: str, label: str) -> Curve:
    """A label that is only a number or a temperature needs the file's name before it."""
    bare = re.fullmatch(r"(?i)(?:(?:temp\w*|t[ja]?)[ .:=]*)?[-+]?[\d.]+ ?°?[ck]?", label)
    name = f"{stem} {label}" if bare else label or stem
    temperature = read_temperature(stem) if curve.temperature is None else curve.temperature
    source = (
        f'{curve.source}, curve "{label}"' if label and label not in curve.source else curve.source
    )
    return replace(curve, name=name, source=source, temperature=temperature)


def _has_gaps(entry: Entry) -> bool:
    return isinstance(entry, Curve) and bool(np.isnan(entry.voltage + entry.current).any())


def _warned(entry: Entry, warnings: list[str]) -> Entry:
    if isinstance(entry, Failure):
        return entry
    return replace(entry, warnings=(*entry.warnings, *warnings))
