"""Which of a grid's rows are data, and which are the text that leads up to it."""

import itertools
import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ltfit.sheets.grid import Grid
from ltfit.sheets.headers import are_numbered_on, read_heading
from ltfit.sheets.temperature_words import read_temperature
from ltfit.sheets.unit_words import read_unit

PAIR = 2  # numbers that make a row data: a voltage and a current
_MOST_SUMMARY_ROWS = 10  # an instrument closes with about five
_MOST_PREAMBLE_ROWS = 100
STRAY_NUMBERS = 2  # so few in a column of words are remarks, not data

_NO_READING = re.compile(
    r"#.*|n\.?/?a\.?|nan|null|none|[-?]+|[+-]?inf|o\.?l\.?|over(?:flow|load|range)?|ovr?fl\w*", re.I
)
_BIAS, _UNIT = re.compile(r"(?i)(?:bias|(?:test )?conditions?):?"), re.compile(r"(?i)units?:?")
_LIMIT = re.compile(r"(?i)(?:min|max|[lu]sl|low|high|lower|upper)(?: ?limit)?[.:]?")
_SUMMARY = re.compile(
    r"(?:mean|average|avg|median|total|sum|min(?:imum)?|max(?:imum)?|std(?:dev)?|stdev|count|summe"
    r"|mittelwert)\b.{0,12}",
    re.I,
)
_SPREAD = re.compile(r"(?i)range|sigma|variance|cpk?")  # only after one of those


@dataclass
class Section:
    lead: list[int]
    parts: list[NDArray[np.intp]]
    headers: dict[int, str] = field(default_factory=dict)
    labels: dict[int, str] = field(default_factory=dict)
    titles: list[str] = field(default_factory=list)


def find_sections(grid: Grid) -> list[Section]:
    """Runs of data rows, each with the rows of text that lead up to it."""
    numeric = ~np.isnan(grid.values)
    worded = ~numeric & (grid.text != "")
    counts = numeric.sum(axis=1)
    mostly_numbers = numeric.sum(axis=0) > (worded & (counts >= PAIR)[:, None]).sum(axis=0)
    is_lead = np.zeros(len(counts), dtype=bool)
    is_body = counts > 0
    words_in_numbers = (worded & mostly_numbers).any(axis=1)
    for row in np.flatnonzero(words_in_numbers | (worded.any(axis=1) & (counts == 0))).tolist():
        words = grid.text[row, worded[row] & (mostly_numbers | (counts[row] == 0))]
        parts = (k for k in (row - 1, row + 1) if 0 <= k < len(counts) and is_body[k])
        if (all(map(_NO_READING.fullmatch, words)) and words_in_numbers[row]) or (
            counts[row] == 0 and any(_is_a_dead_part(grid, row, beside) for beside in parts)
        ):
            is_body[row] = True
        elif counts[row] == 0 or (
            any(map(_names_something, words)) and not _is_remarked(numeric, worded[row], row)
        ):
            is_lead[row], is_body[row] = True, False
    # Numbers just above a header, with no data above them, are labels: 25, 50 and 85 °C.
    lone = is_body & ~np.roll(is_body, 1) & np.roll(is_lead, -1)
    lone[:1] = is_body[:1] & is_lead[1:2].any()
    for row in np.flatnonzero(lone[:-1]).tolist():
        if grid.values.shape[1] > PAIR or not is_lead[:row].any():
            below = [read_heading(word).role for word in grid.text[row + 1]]
            is_lead[row] = "voltage" in below or "current" in below
            is_body[row] = not is_lead[row]

    # Under a merged header, devices may be numbered 1, 2, 3, with nothing under the other header.
    for row in (np.flatnonzero(is_body[1:-1] & is_lead[:-2] & (counts[1:-1] >= PAIR)) + 1).tolist():
        headed = worded[row - 1] & numeric[row + 1]
        if (headed & ~numeric[row] & ~worded[row]).any() and (
            numeric[row] & ~worded[row - 1]
        ).any():
            is_lead[row], is_body[row] = True, False

    facts, limits = _testers_rows(grid, worded)
    facts += _rows_of_test_currents(grid, numeric)
    is_lead[facts], is_lead[limits], is_body[facts + limits] = True, False, False

    sections, lead = [], []
    cuts = [*np.flatnonzero(is_lead).tolist(), len(counts)]
    for start, stop in zip([-1, *cuts], cuts, strict=False):
        lead += [start] if start >= 0 else []
        body = start + 1 + np.flatnonzero(is_body[start + 1 : stop])
        if (counts[body] >= PAIR).any():
            sections.append(Section(lead, [_without_summary(grid, body)]))
            lead = []
    return sections


def _testers_rows(grid: Grid, worded: NDArray[np.bool_]) -> tuple[list[int], list[int]]:
    """A tester lists each column's bias, limits and unit. The rows of limits come second."""
    words = [grid.text[row, is_word] for row, is_word in enumerate(worded[:_MOST_PREAMBLE_ROWS])]
    names = [next((word for word in own if not read_unit(word)), "") for own in words]
    is_listed = [any(own.fullmatch(name) for own in (_BIAS, _LIMIT, _UNIT)) for name in names]
    for _, run in itertools.groupby(range(len(names)), is_listed.__getitem__):
        rows = list(run)
        has_biases = any(_BIAS.fullmatch(names[row]) for row in rows)
        has_units = any(_UNIT.fullmatch(names[row]) and _has_units(words[row]) for row in rows)
        if has_biases and has_units:
            limits = [row for row in rows if _LIMIT.fullmatch(names[row])]
            return [row for row in rows if row not in limits], limits
    return [], []


def _rows_of_test_currents(grid: Grid, numeric: NDArray[np.bool_]) -> list[int]:
    """Cells such as "1mA" and "20mA" are headers, where the numbers under them are no currents."""
    numeric = numeric[:_MOST_PREAMBLE_ROWS]
    units = np.where(numeric, grid.text[:_MOST_PREAMBLE_ROWS], "")
    in_amps = np.isin(units, [unit for unit in set(units.flat) if unit.endswith("A")])
    # People also stop typing the unit after a reading or two.
    return [
        row
        for row, below in itertools.pairwise(np.flatnonzero(numeric.any(axis=1)).tolist())
        if np.count_nonzero(in_amps[row] & numeric[below] & ~in_amps[below]) >= PAIR
        and not ({"V", "mV"} & set(units[row]) or in_amps[:row][-1:].any())
    ]


def _has_units(words: NDArray[np.object_]) -> bool:
    return sum(bool(read_unit(word)) for word in words) >= PAIR


def _is_a_dead_part(grid: Grid, row: int, beside: int) -> bool:
    """A name among the names, and a word such as OPEN where the row `beside` has readings."""
    cells, was_read = grid.text[row], ~np.isnan(grid.values[beside])
    named = (cells != "") & (grid.text[beside] != "") & ~was_read
    words = [word for word in cells[was_read] if word]
    if not named.any() or len(set(words)) != 1 or _names_something(words[0]) or read_unit(words[0]):
        return False
    # With another kind of name, a first row may be a header, and a last one the verdicts.
    goes_on = (~np.isnan(grid.values[row + 1 : row + 2])).sum() >= PAIR
    is_within = beside < row and goes_on and len(words) >= PAIR
    own = cells[named & (cells != grid.text[beside])]  # and not its lot's or its type's
    return bool(is_within) or (len(own) > 0 and are_numbered_on(own, grid.text[beside]))


def _is_remarked(numeric: NDArray[np.bool_], words: NDArray[np.bool_], row: int) -> bool:
    """The data goes on through this row, and its words neither break a column nor head a pair."""
    if not 0 < row < len(numeric) - 1 or numeric[row - 1 : row + 2].all(axis=0).sum() < PAIR:
        return False
    breaks = words & numeric[row - 1] & numeric[row + 1]
    heads = words & numeric[row + 1 : row + 2 + STRAY_NUMBERS].all(axis=0)
    return not breaks.any() and bool(heads.sum() < PAIR)


def _names_something(word: str) -> bool:
    named = read_heading(word).role in ("voltage", "current", "temperature", "device")
    return named or read_temperature(word) is not None


def _without_summary(grid: Grid, body: NDArray[np.intp]) -> NDArray[np.intp]:
    """Drop closing rows such as "Mean"."""
    for start in range(max(len(body) - _MOST_SUMMARY_ROWS, 2), len(body)):
        for k, word in enumerate(grid.text[body[start]]):
            if _SUMMARY.fullmatch(word) and _is_summary(grid.text[body, k], start):
                return body[:start]
    return body


def _is_summary(names: NDArray[np.object_], start: int) -> bool:
    """Under rows without names any name is a statistic's. Otherwise it may be a device's."""
    above, below = set(names[:start]), set(names[start:])
    is_min_typ_max = len(names) == 3 and _SUMMARY.fullmatch(names[0])
    if above & below or is_min_typ_max:
        return False
    return above == {""} or all(
        _SUMMARY.fullmatch(name) or _SPREAD.fullmatch(name) for name in below
    )
