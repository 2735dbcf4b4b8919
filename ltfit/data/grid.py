"""A sheet of cells, with the numbers in it recognised however they were typed."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ltfit.errors import InputError
from ltfit.physics import Array

MAX_CELLS = 30_000_000

T = TypeVar("T")

_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]{0,99})"
    r"(?P<exponent>[eE][+-]?\d{1,4})? ?(?P<unit>[fpnuµμmk]?[VvAa]|[pnuµμmk])?",
    re.ASCII,
)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_TYPOGRAPHY = str.maketrans("−–\u00a0\u202f\u2009’", "--   '", "\ufeff\u200b\u200e\u200f")


@dataclass(frozen=True)
class Grid:
    """`values` is NaN where a cell is no number. `text` holds that cell, or a number's unit."""

    place: str
    values: Array
    text: NDArray[np.object_]
    rows: NDArray[np.int64]
    first_column: int = 0
    sheet: str = ""

    def cell(self, row: int, column: int) -> str:
        """The cell as a label."""
        value, text = self.values[row, column], self.text[row, column]
        return text if math.isnan(value) else f"{value:.15g}{text}"

    def columns(self, start: int, stop: int) -> "Grid":
        return replace(
            self,
            values=self.values[:, start:stop],
            text=self.text[:, start:stop],
            first_column=self.first_column + start,
        )

    def transposed(self) -> "Grid":
        numbers = self.first_column + 1 + np.arange(self.values.shape[1])
        return replace(self, values=self.values.T, text=self.text.T, rows=numbers, first_column=0)


def check_cells(height: int, width: int, place: str) -> None:
    if height * width > MAX_CELLS:
        raise InputError(
            f"{place}: the cells span {height:,} rows by {width:,} columns, over the limit of "
            f"{MAX_CELLS // 10**6} million. Delete stray cells, or keep only the I-V columns."
        )


def make_grid(
    place: str,
    cells: Sequence[Sequence[object]],
    rows: Sequence[int],
    first_column: int = 0,
    sheet: str = "",
) -> Grid:
    """Recognise the numbers in ragged rows of cells."""
    width = max(map(len, cells), default=0)
    check_cells(len(cells), width, place)
    values = np.full((len(cells), width), np.nan)
    text = np.full((len(cells), width), "", dtype=object)
    commas = any(_is_comma_decimal(cell) for row in sample(cells) for cell in row[:40])
    for index, column in enumerate(zip_longest(*cells, fillvalue="")):
        values[:, index], text[:, index] = _parse_column(column, commas)
    return Grid(place, values, text, np.asarray(rows, dtype=np.int64), first_column, sheet)


def sample(items: Sequence[T]) -> Sequence[T]:
    """A few hundred items from all over."""
    return items[:: len(items) // 300 + 1]


def looks_numeric(cell: str) -> bool:
    return _match(cell) is not None


def _match(cell: str) -> re.Match[str] | None:
    # Excel marks text with a leading apostrophe, and exports it as ="1.5".
    return _NUMBER.fullmatch(cell.translate(_TYPOGRAPHY).strip().lstrip("'=").strip('"'))


def _is_comma_decimal(cell: object) -> bool:
    match = _match(cell) if isinstance(cell, str) and "," in cell else None
    return match is not None and match["digits"].rfind(",") > match["digits"].rfind(".")


def _parse_column(cells: Sequence[object], commas: bool) -> tuple[list[float], list[str]]:
    values, text = [math.nan] * len(cells), [""] * len(cells)
    unusual: dict[str, list[int]] = {}
    for row, cell in enumerate(cells):
        if type(cell) is str:
            if cell in unusual or commas or "_" in cell:
                unusual.setdefault(cell, []).append(row)
            elif cell:
                try:
                    values[row] = float(cell)
                except ValueError:
                    unusual[cell] = [row]
        elif type(cell) in (float, int):
            values[row] = cell  # type: ignore[call-overload]
        elif cell is not None:
            text[row] = str(cell)

    matches = {cell: _match(cell) for cell in unusual}
    digits = [match["digits"] for match in matches.values() if match]
    digits += [f"{value:g}" for value in sample(values) if 100 <= value < 1000 and value % 1 == 0]
    grouping = _thousands_mark(digits, commas)
    for cell, rows in unusual.items():
        match = matches[cell]
        value = _value(match, grouping) if match else math.nan
        if match and not math.isnan(value):
            label = match["unit"] or ""
        else:
            label = " ".join(cell.translate(_TYPOGRAPHY).split())
        for row in rows:
            values[row], text[row] = value, label
    return values, text


def _thousands_mark(digits: list[str], commas: bool) -> str:
    """Decide for a whole column whether 1,000 or 1.000 is a thousand."""
    has_hundreds = any(len(number) == 3 and number.isdigit() for number in digits)
    for mark, other in (",.", ".,") if commas else (",.",):
        using = [number for number in digits if mark in number]
        if using and all(_GROUPED[mark].fullmatch(number.split(other)[0]) for number in using):
            repeated = any(number.count(mark) > 1 for number in using)
            if has_hundreds or repeated or any(other in number for number in digits):
                return mark
    return ""


def _value(match: re.Match[str], grouping: str) -> float:
    digits = match["digits"].replace(" ", "").replace("'", "")
    if grouping:
        digits = digits.replace(grouping, "")
    try:
        return float(match["sign"] + digits.replace(",", ".") + (match["exponent"] or ""))
    except ValueError:
        return math.nan
