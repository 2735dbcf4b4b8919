"""Excel and OpenDocument workbooks, read with calamine."""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

from ltfit.errors import InputError, LtfitError
from ltfit.sheets.grid import Grid, make_grid
from ltfit.sheets.hidden_rows import by_sheet, hidden_in
from ltfit.sheets.limits import MAX_CELLS, MAX_POINTS, check_cells, too_many_points

MAX_UNPACKED_BYTES = 500_000_000
SIGNATURE = b"Written by ltfit"  # the zip comment of its own workbooks
NOTES_SHEET = "Notes"
SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_ROW_ALLOWANCE = 1.05  # times the limit on points; titles and headers are rows too
_BLOCK_BYTES = 4_000_000  # unpacked at a time, so that memory stays small
_LONGEST_CARRY = 1_000_000  # bytes of an unfinished row or tag; a damaged file may never end it

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')
_FORMULA_WITHOUT_VALUE = re.compile(
    rb'<c (?![^<>]*t="str")[^<>]*?\br="(\w+)"[^<>]*>'
    rb"<f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)
_ODS_FORMULA_WITHOUT_VALUE = re.compile(rb"<table:table-cell (?![^<>]*value)[^<>]*table:formula=")
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?: ([^<>]*))?/?>")


@dataclass
class _Survey:
    """What calamine does not tell. It sets memory aside for a sprawling sheet's whole box."""

    remark: str = ""  # on formulas that have no value
    is_sprawling: bool = False
    hidden: dict[str, list[int]] = field(default_factory=dict)  # rows, by sheet


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def own_notes(content: bytes) -> list[str]:
    """The lines of the Notes sheet, if this readable workbook is still as ltfit wrote it."""
    if not (content.startswith(_ZIP) and content.endswith(SIGNATURE)):
        return []
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    if NOTES_SHEET not in book.sheet_names:
        return []
    return [str(row[0]) for row in book.get_sheet_by_name(NOTES_SHEET).to_python()]


def read_workbook(content: bytes, place: str, sheet: str | int | None) -> tuple[list[Grid], str]:
    """The chosen sheet or all visible ones, and a remark on formulas that have no value."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

    try:
        survey = _inspect(content, place) if content.startswith(_ZIP) else _Survey()
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        grids = []
        for name in shown if sheet is None else [_chosen(book.sheet_names, sheet, place)]:
            own_place = f'{place}, sheet "{name}"'
            if survey.is_sprawling:
                left, kept = 0, _streamed(content, name, own_place)
            else:
                found = book.get_sheet_by_name(name)
                top, left = found.start or (0, 0)
                kept = {top + 1 + k: row for k, row in enumerate(found.to_python()) if _filled(row)}
            if kept:
                cells = list(zip_longest(*kept.values(), fillvalue=""))
                grid = make_grid(own_place, cells, list(kept), left, name)
                grids.append(replace(grid, hidden=frozenset(survey.hidden.get(name, ()))))
    except (LtfitError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError(f"{place}: the workbook has a password. Save a copy without.") from None
    except BaseException as error:  # a panic in calamine's Rust is not an Exception
        raise InputError(
            f"{place}: this is not a workbook that can be read ({error}). "
            "Open it in Excel and save it again as .xlsx."
        ) from None
    return grids, survey.remark


def _streamed(content: bytes, name: str, place: str) -> dict[int, Any]:
    """Rows by number, from openpyxl, which is slow but spends no memory on empty rows."""
    from openpyxl import load_workbook

    sheet: Any = load_workbook(io.BytesIO(content), read_only=True, data_only=True)[name]
    sheet.reset_dimensions()
    kept, width = {}, 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if row.count(None) < len(row):
            kept[number], width = (
                ["" if cell is None else cell for cell in row],
                max(width, len(row)),
            )
            check_cells(len(kept), width, place)
    return kept


def _filled(row: Sequence[object]) -> bool:
    return row.count("") < len(row)


def _chosen(names: list[str], sheet: str | int, place: str) -> str:
    for name in names:
        if name.strip().casefold() == str(sheet).strip().casefold():
            return name
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    listed = ", ".join(f'"{name}"' for name in names)
    raise InputError(f'{place}: there is no sheet "{sheet}". --sheet can be {listed}.')


def _inspect(content: bytes, place: str) -> _Survey:
    """Look through the XML, and check its sizes before anything is loaded."""
    remark, sprawling = "", False
    hidden: defaultdict[str, list[int]] = defaultdict(list)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{place}: the workbook unpacks to more than the limit of "
                f"{MAX_UNPACKED_BYTES // 10**6} MB. Copy the I-V columns to a new one."
            )
        total_rows = 0
        for name in archive.namelist():
            if name == "content.xml":
                remark = _inspect_ods(archive, place)
            elif "worksheets/" in name and name.endswith(".xml"):
                height, width = 0, 0
                for chunk in _chunks(archive, name, b"row>"):
                    cells = _FILLED_CELL.findall(chunk)
                    rows = {row for _, row in cells}
                    total_rows += len(rows)
                    height = max(height, 0, *map(int, rows))
                    width = max(width, 0, *map(_column_number, {letters for letters, _ in cells}))
                    sprawling |= height * width > MAX_CELLS
                    if total_rows > _ROW_ALLOWANCE * MAX_POINTS:
                        raise too_many_points(place)
                    hidden[name] += hidden_in(chunk)
                    if b"<f" in chunk and (empty := _FORMULA_WITHOUT_VALUE.search(chunk)):
                        remark = remark or _no_value(f"cell {empty[1].decode()}")
        return _Survey(remark, sprawling, by_sheet(archive, hidden))


def _inspect_ods(archive: zipfile.ZipFile, place: str) -> str:
    remark, row, column, width = "", 0, 0, 0
    for chunk in _chunks(archive, "content.xml", b">"):
        if _ODS_FORMULA_WITHOUT_VALUE.search(chunk):
            remark = _no_value("a cell")
        for kind, attributes in _ODS_PART.findall(chunk):
            repeat = re.search(rb'-repeated="(\d{1,18})"', attributes)
            count = int(repeat[1]) if repeat else 1
            if kind == b"table":
                row, width = 0, 0
            elif kind == b"table-row":
                row, column = row + count, 0
            else:
                column += count
                if b"value" in attributes:
                    width = max(width, column)
                    check_cells(row, width, place)
    return remark


def _chunks(archive: zipfile.ZipFile, name: str, boundary: bytes) -> Iterator[bytes]:
    rest = b""
    with archive.open(name) as stream:
        while block := stream.read(_BLOCK_BYTES):
            head, found, rest = (rest + block).rpartition(boundary)
            yield head + found
            rest = rest[-_LONGEST_CARRY:]


def _column_number(letters: bytes) -> int:
    digits = [letter - ord("A") + 1 for letter in reversed(letters)]
    return sum(digit * 26**power for power, digit in enumerate(digits))


def _no_value(cell: str) -> str:
    return (
        f"The formula in {cell} has no stored value. "
        "Open the workbook in Excel and save it, so that its formulas are calculated."
    )
