"""Files, wildcards and pasted text in; curves out, in input order."""

import glob
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np

from ltfit import files
from ltfit.curves.curve import Curve, Reading
from ltfit.curves.diode_tables import is_headed, shows_a_diode
from ltfit.curves.from_file import Entry, entries_in, noted
from ltfit.curves.trace_doubts import with_frame_doubts, with_trace_doubts
from ltfit.errors import InputError
from ltfit.graphs.pages import is_document
from ltfit.notes import assumption
from ltfit.sheets.frames import Frame
from ltfit.sheets.limits import MAX_POINTS, too_many_points
from ltfit.sheets.reader import read_tables
from ltfit.sheets.tables import Table
from ltfit.sheets.unit_words import ELECTRICAL

Source = files.Readable | Curve
Data = Source | Sequence[Source]
UserData: TypeAlias = "Source | Frame | Sequence[Source | Frame]"

STANDARD_INPUT = "-"
SUMMARY_SUFFIX = "_summary.xlsx"

_SPICE_MODEL = re.compile(rb"(?im)^\W{0,8}\.(?:model|subckt)\s")
_RAW_FILE, _RAW_HEADER = re.compile(rb"(?s)\W{0,3}Title:.*\nPlotname:.*\nNo. Variables:"), 4000
_MOST_OFFERED = 12  # names in a message, which must stay readable
_SORTED_DIGITS = 20  # numbers in file names are padded to this, so that 2 sorts before 10


def expand(data: Data) -> list[Path | files.Held | Curve]:
    """List the sources one by one. Windows shells leave wildcards to the program."""
    sources: list[Path | files.Held | Curve] = []
    for item in [data] if isinstance(data, str | os.PathLike | files.Held | Curve) else data:
        if isinstance(item, files.Held | Curve):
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


def read_source(source: Path | files.Held | Curve, reading: Reading) -> list[Entry]:
    if isinstance(source, Curve):
        return [source]
    if isinstance(source, files.Held):
        return _read_held(source, reading)
    if str(source) == STANDARD_INPUT:
        return read_content(files.read_standard_input(), "stdin", reading)
    return read_content(files.read_bytes(source), str(source), reading)


def read_content(content: bytes, place: str, reading: Reading) -> list[Entry]:
    """Read one file's bytes. `place` is its name, for messages and for naming models."""
    if is_document(content):
        from ltfit.curves.from_datasheet import curves_to_fit

        return list(curves_to_fit(content, place, reading))
    if place.lower().endswith(".pdf") and b"<html" in content[:2000].lower():
        raise InputError(f"{place}: this is a web page, not a PDF. Download the datasheet again.")
    if _RAW_FILE.match(content[:_RAW_HEADER].replace(b"\0", b"")):
        raise InputError(
            f"{place}: this is a simulator's raw file. Export the diode's voltage and current as "
            "text. In LTspice, that is File > Export data as text."
        )
    try:
        entries = curves_from(*tables_in(content, place, reading.sheet), place, reading)
        return with_trace_doubts(entries, content)
    except InputError:
        if not _SPICE_MODEL.search(content.replace(b"\0", b"")):
            raise
    raise InputError(
        f"{place}: this is a SPICE model, and no I-V data. To check it, or to hold it against "
        f'data with --data, use: ltfit verify "{place}"'
    )


def tables_in(content: bytes, place: str, sheet: str | int | None) -> tuple[list[Table], str]:
    """A file's tables, and a remark on formulas that have no value."""
    return read_tables(content, place, sheet, is_headed, shows_a_diode)


def all_tables(file: Path | files.Held) -> list[Table]:
    return files.read_once(
        file, "tables", lambda: tables_in(files.read_bytes(file), str(file), None)[0]
    )


def curves_from(tables: list[Table], remark: str, place: str, reading: Reading) -> list[Entry]:
    empty = (c for table in tables for c in table.columns if not c.numeric and c.heading.certain)
    if (
        remark
        and not (reading.voltage or reading.current)
        and any(c.heading.role in ELECTRICAL for c in empty)
    ):
        raise InputError(f"{place}: a voltage or current column has no numbers. {remark}")
    try:
        with np.errstate(over="ignore", invalid="ignore"):  # cells may hold any number
            entries = entries_in(tables, place, reading)
    except InputError as error:
        if remark:
            raise InputError(f"{error}\n{remark}") from None
        raise
    if sum(len(entry.rows) for entry in entries if isinstance(entry, Curve)) > MAX_POINTS:
        raise too_many_points(place)
    notes = [assumption("formula-without-value", remark)] if remark else []
    return [noted(entry, notes) for entry in with_frame_doubts(entries, tables)]


def select(entries: list[Entry], choice: str | int | None) -> list[Entry]:
    """Keep the one curve that --curve names, by name or by number from 1."""
    if choice is None:
        return entries
    wanted = re.sub(r"[\W_]+", "", str(choice)).casefold()
    if wanted.isdecimal() and 1 <= int(wanted) <= len(entries):
        return [entries[int(wanted) - 1]]
    # "25C" is enough for "BAS16 25C", and is neither "125C" nor "-25C".
    named = [e for e in entries if f" {e.name}".casefold().endswith(f" {choice}".casefold())]
    alike = [e for e in entries if re.sub(r"[\W_]+", "", e.name).casefold() == wanted]
    named = [entry for entry in alike if entry in named] or alike or named
    if not named:
        raise InputError(f'--curve: there is no curve "{choice}". {offer(entries)}')
    return named[:1]


def offer(entries: Sequence[Entry]) -> str:
    names = [f'{number} "{entry.name}"' for number, entry in enumerate(entries[:_MOST_OFFERED], 1)]
    return (
        f"The curves are {', '.join(names)}{' and more' if len(entries) > _MOST_OFFERED else ''}."
    )


def _read_held(file: files.Held, reading: Reading) -> list[Entry]:
    """Rows and a table's curve are chosen after reading, so another choice costs no reading."""
    content = files.read_bytes(file)
    curve = reading.curve and 1 if is_document(content) else None
    how = replace(reading, exclude_rows=(), keep_rows=(), curve=curve)
    return list(file.remembered(how, lambda: read_content(content, file.name, how)))


def _is_by_product(path: Path) -> bool:
    """Excel's lock beside an open workbook, or ltfit's own summary beside its models."""
    models = path.with_name(path.name.removesuffix(SUMMARY_SUFFIX) + ".sub")
    return path.name.startswith("~$") or (path.name.endswith(SUMMARY_SUFFIX) and models.exists())


def _natural_order(path: Path) -> list[str]:
    return [
        part.zfill(_SORTED_DIGITS) if part.isdigit() else part
        for part in re.split(r"(\d+)", str(path).lower())
    ]
