"""Split a grid at its empty columns, where separate tables stand side by side."""

import itertools

import numpy as np
from numpy.typing import NDArray

from ltfit.sheets.grid import Grid
from ltfit.sheets.headers import are_numbered_on, read_heading
from ltfit.sheets.sections import PAIR
from ltfit.sheets.unit_words import ELECTRICAL, Role

_MOST_ROWS_SEARCHED = 2000  # for headers; a longer sheet is an instrument's


def side_by_side(grid: Grid) -> list[Grid]:
    """Strips stay together if they start on one row, and go on in step."""
    strips, first_rows = [], set()
    for strip in _strips(grid):
        if len(rows := _data_rows(strip)) >= 2:
            strips.append(strip)
            first_rows.add(rows[0])
    return strips if len(first_rows) > 1 or _are_staggered(strips) else [grid]


def _strips(grid: Grid) -> list[Grid]:
    filled = (~np.isnan(grid.values) | (grid.text != "")).any(axis=0)
    edges = np.flatnonzero(np.diff(np.concatenate([[0], filled, [0]]))).tolist()
    spans: list[tuple[int, int]] = []
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        goes_on = spans and _goes_on(grid.columns(*spans[-1]), grid.columns(start, stop))
        spans.append((spans.pop()[0] if goes_on else start, stop))
    return [own for span in spans for own in _apart(grid.columns(*span))]


def _apart(strip: Grid) -> list[Grid]:
    """Tables may touch. Then one's headers stand beside the other's numbers."""
    numeric = ~np.isnan(strip.values[:_MOST_ROWS_SEARCHED])
    heads = (~numeric & (strip.text[:_MOST_ROWS_SEARCHED] != ""))[:-1] & numeric[1:]
    spans = {}
    for row in np.flatnonzero(heads.sum(axis=1) >= PAIR).tolist():
        if _roles(strip, row) == ELECTRICAL:
            spans[row] = np.flatnonzero(heads[row])[[0, -1]].tolist()
    cuts = {
        start
        for row, (start, stop) in spans.items()
        for other, (first, last) in spans.items()
        if last < start
        and (numeric[row, first : last + 1].all() or numeric[other, start : stop + 1].all())
    }
    cuts = {cut for cut in cuts if not any(first < cut <= last for first, last in spans.values())}
    edges = [0, *sorted(cuts), numeric.shape[1]]
    return [strip.columns(*span) for span in itertools.pairwise(edges)]


def _data_rows(strip: Grid, fewest: int = PAIR) -> NDArray[np.intp]:
    return np.flatnonzero((~np.isnan(strip.values)).sum(axis=1) >= fewest)


def _roles(strip: Grid, row: int) -> set[Role]:
    return {read_heading(cell).role for cell in strip.text[row]} & ELECTRICAL


def _goes_on(table: Grid, strip: Grid) -> bool:
    """Whether a strip holds further parts: one alone, or "Vf3" and "Vf4" after "Vf2"."""
    rows = _data_rows(strip, fewest=1)
    if not len(rows) or not np.isin(rows, _data_rows(table)).all():
        return False
    is_alone = strip.values.shape[1] == 1
    return any(
        len(_roles(strip, row)) == 1
        and _roles(table, row) == ELECTRICAL
        and (is_alone or are_numbered_on(strip.text[row], table.text[row]))
        for row in range(min(rows[0], _MOST_ROWS_SEARCHED))
    )


def _are_staggered(strips: list[Grid]) -> bool:
    """Whether each is a stack of tables of its own, with a header beside another's data."""
    if len(strips) < 2 or len(strips[0].rows) > _MOST_ROWS_SEARCHED:
        return False
    headers = [_header_rows(strip) for strip in strips]
    if not all(headers):
        return False
    titled = [
        (strip.text[: own[0]] != "").any() for strip, own in zip(strips, headers, strict=True)
    ]
    if any(titled) and not all(titled):  # a title in one corner is for the whole sheet
        return False
    data = np.concatenate([_data_rows(strip) for strip in strips])
    return any(np.isin(own[1:], data).any() for own in headers)


def _header_rows(strip: Grid) -> list[int]:
    worded = (np.isnan(strip.values) & (strip.text != "")).sum(axis=1) >= PAIR
    return [row for row in np.flatnonzero(worded).tolist() if _roles(strip, row) == ELECTRICAL]
