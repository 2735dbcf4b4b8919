"""Blocks of a sheet that run along rows, with their headers in front."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ltfit.sheets.grid import Grid
from ltfit.sheets.headers import read_heading
from ltfit.sheets.tables import Indices
from ltfit.sheets.unit_words import ELECTRICAL

MOST_ROWS_SIDEWAYS = 20  # data that runs along rows has few of them
_FEWEST_NUMBERS = 3  # in a row of readings
_MOST_ROWS_SEARCHED = 2000  # a longer sheet is an instrument's


def sideways_blocks(grid: Grid) -> list[tuple[Indices, Grid]]:
    """The rows of each, and those turned upright. Blocks with the same headers are one."""
    if len(grid.rows) > _MOST_ROWS_SEARCHED:
        return []
    alike: defaultdict[tuple[str, ...], list[Indices]] = defaultdict(list)
    for band in _bands(grid):
        headers = tuple(_header(grid, row) for row in band)
        if ELECTRICAL.issubset(read_heading(header).role for header in headers):
            alike[headers].append(band)
    return [(np.concatenate(bands), _turned(grid, bands)) for bands in alike.values()]


def has_a_row_of_currents(grid: Grid) -> bool:
    """A lot's first row may be "If (mA)" and the currents, over one named row for each part."""
    (long,) = (np.isfinite(grid.values).sum(axis=1) >= _FEWEST_NUMBERS).nonzero()
    if not 1 < len(long) <= _MOST_ROWS_SEARCHED:
        return False
    currents, part = (read_heading(_header(grid, row)) for row in long[:2])
    return currents.role == "current" and bool(part.name) and part.role != "current"


def with_test_currents(grid: Grid) -> Grid:
    """Under a merged "If (mA)", the 1, 5 and 20 that head named parts' columns get their unit."""
    text = grid.text
    for row in range(1, min(len(grid.rows) - 1, MOST_ROWS_SIDEWAYS)):
        (columns,) = np.isfinite(grid.values[row]).nonzero()
        if len(columns) < _FEWEST_NUMBERS or not columns[0] or any(text[row, columns]):
            continue
        unit = read_heading(text[row - 1, columns[0]]).unit
        is_merged = not any(grid.cell(row - 1, k) for k in (*range(columns[0]), *columns[1:]))
        are_named = _names_parts(grid.of_rows(np.array([row, row + 1])).columns(0, columns[0]))
        rises = (np.diff(grid.values[row, columns], prepend=0) > 0).all()
        if unit and unit.role == "current" and is_merged and are_named and rises:
            text = text.copy()
            text[row - 1, columns[0]], text[row, columns] = "", unit.text
    return replace(grid, text=text)


def _names_parts(corner: Grid) -> bool:
    """Whether these two rows have a word such as "Part" over a name."""
    is_word = np.isnan(corner.values) & (corner.text != "")
    has_voltages = any(read_heading(cell).role == "voltage" for cell in corner.text[0])
    return bool(is_word.all(axis=0).any()) and not has_voltages


def _bands(grid: Grid) -> list[Indices]:
    """Runs of adjacent rows, in each of which numbers follow a text."""
    (long,) = (np.isfinite(grid.values).sum(axis=1) >= _FEWEST_NUMBERS).nonzero()
    rows = np.array([row for row in long if _header(grid, row)], dtype=np.intp)
    bands = np.split(rows, np.flatnonzero(np.diff(grid.rows[rows]) > 1) + 1)
    return [band for band in bands if len(band) <= MOST_ROWS_SIDEWAYS]


def _header(grid: Grid, row: int) -> str:
    first = int(np.isfinite(grid.values[row]).argmax())
    return grid.text[row, first - 1] if first else ""


def _turned(grid: Grid, bands: list[Indices]) -> Grid:
    parts = [grid.of_rows(band).transposed() for band in bands]
    return replace(
        parts[0],
        values=np.vstack([part.values for part in parts]),
        text=np.vstack([part.text for part in parts]),
        rows=np.concatenate([part.rows for part in parts]),
    )
