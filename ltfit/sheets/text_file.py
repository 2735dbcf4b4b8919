"""Delimited text: find the separator, then split the lines into cells."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress, count

from ltfit.errors import InputError
from ltfit.files import Encoding, readable_text
from ltfit.sheets.dialects import as_plain_table
from ltfit.sheets.grid import Grid, looks_numeric, make_grid, sample
from ltfit.sheets.headers import read_heading
from ltfit.sheets.limits import MAX_POINTS, check_cells, too_many_points
from ltfit.sheets.sections import PAIR
from ltfit.sheets.unit_words import ELECTRICAL

_SPACE = " "
_DELIMITERS = ("\t", ";", ",", "|", "&", _SPACE)
_PREAMBLE_LINES = 50_000  # allowed on top of the limit on points
_BINARY_PROBE, _STRAY_CONTROLS = 4096, 2  # characters; text has hardly any control codes
_CODE_PAGE_PROBE = 8000  # bytes; enough to reach the column headers
_PROBED_CHARACTERS, _PROBED_CELLS = 2000, 60  # of a line; enough to show its delimiter
_MOST_HEADER_LINES = 9  # in one quoted cell; a quote that stays open longer is a stray
_RULE = 20  # dashes; fewer may stand for a missing reading
_SPACE_HANDICAP = 0.75  # tabs are white space too, so spaces have to win clearly
_PADDING, _PADDING_SHARE = 6, 0.25  # characters, and of the line; alignment explains this indent
_MOST_HEADER_WORDS = 4  # for two columns; more is a sentence
_COMMENT = re.compile(r"\s*(?:#(?!N/A|DIV/0|VALUE!|REF!|NUM!|NAME\?)|!|//|%|\*|;(?= ?[^\W\d]))+")
_PADDING_RUN = re.compile(r"[,;]?[ \t]*\t[ \t]*|[,;]? {2,}")
_TRAILING_COMMENT = re.compile(r"(?<=\d)\s+#.*")
_MAY_COMMENT = "!/%*; "
_NEEDS_CARE = re.compile(r'[VA"(\[#!/%*;]')
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*$')
_WORD = re.compile(r'"[^"]*"|\S+')
_DETACHED_UNIT = re.compile(r"[(\[].*[)\]]|[pnuµμmk]?[VA]")


def read_text(content: bytes, place: str) -> Grid:
    text = _decoded(content).rstrip("\0\x1a")
    if len(re.findall(r"[\0-\x08]", text[:_BINARY_PROBE])) > _STRAY_CONTROLS:
        raise InputError(f"{place}: this is neither a workbook nor a text table.")
    if max(text.count("\n"), text.count("\r")) > MAX_POINTS + _PREAMBLE_LINES:
        # Blank lines are no points, so count again before refusing.
        for seen, _ in enumerate(re.finditer(r"\d[^\r\n]*", text)):
            if seen > MAX_POINTS + _PREAMBLE_LINES:
                raise too_many_points(place)
    check_cells(1, max(text.count(mark) for mark in _DELIMITERS[:-1]), place)
    rows, lines = as_plain_table(*_lines(text))
    if _is_padded(sample(lines)):
        lines = [_PADDING_RUN.sub("\t", line.strip().rstrip(",;")) for line in lines]

    probe = [_TRAILING_COMMENT.sub("", line[:_PROBED_CHARACTERS]) for line in sample(lines)]
    numeric = [line for line in probe if re.search(r"\d\W+\d", line)]
    # Lines such as "#3,2.9,0.35" are devices, not comments, when all data lines look so.
    has_comments = not numeric or not all(re.match(r"#\w", line) for line in numeric)
    probe = [line for line in probe if not (has_comments and _COMMENT.match(line))]
    delimiter = max(_DELIMITERS, key=lambda mark: sum(_score(line, mark) for line in probe))
    widths = Counter(len(_split(line, delimiter)) for line in probe if _score(line, delimiter))
    width = max(widths, key=widths.__getitem__, default=0)
    return make_grid(place, _columns(lines, delimiter, width, has_comments, place), rows)


def _is_padded(lines: Sequence[str]) -> bool:
    """Whether tabs were typed to line columns up, so that two in a row hold no empty cell."""
    lines = [line[:_PROBED_CHARACTERS] for line in lines]
    data = [line for line in lines if _score(line, "\t")]
    widths = {len(_PADDING_RUN.split(line.strip())) for line in data}
    if len(widths) != 1 or not data:
        return False
    if all(re.search(r"\d[,;]\t", line) for line in data):
        return True
    alike = [line for line in lines if len(_PADDING_RUN.split(line.strip())) in widths]
    # A spreadsheet writes the same tabs into every line of data, and some into its header.
    is_ragged = len({line.rstrip().count("\t") for line in data}) > 1
    return is_ragged or ("\t\t" in data[0] and any("\t" not in line for line in alike))


def _decoded(content: bytes) -> str:
    """Another Windows code page than the Western one shows itself by its word for a quantity."""
    if Encoding.of(content).codec == "cp1252":
        for codec in ("cp1251", "gbk", "cp932", "cp949", "cp950"):
            if re.search(
                r"(?i)напряжение|\bмк?А\b|电[压流]|電[圧壓流]|전압",
                content[:_CODE_PAGE_PROBE].decode(codec, "ignore"),
            ):
                return content.decode(codec, "replace")
    return readable_text(content)


def _columns(
    lines: list[str], delimiter: str, width: int, has_comments: bool, place: str
) -> list[list[str]]:
    """Plain lines of the usual width are split in one go, and only the others one by one."""
    if delimiter == _SPACE:
        plain = [len(line.split()) == width and not _NEEDS_CARE.search(line) for line in lines]
    else:
        plain = [
            line.count(delimiter) == width - 1
            and line[0] not in _MAY_COMMENT
            and '"' not in line
            and "#" not in line
            for line in lines
        ]
    others = {
        index: _cells(lines[index], delimiter, width, has_comments)
        for index, is_plain in enumerate(plain)
        if not is_plain
    }
    widest = max([width, *map(len, others.values())])
    check_cells(len(lines), widest, place)
    blank = delimiter.join("0" * width)
    joined = delimiter.join(
        [line if is_plain else blank for line, is_plain in zip(lines, plain, strict=True)]
    )
    flat = joined.split(None if delimiter == _SPACE else delimiter)
    columns = [flat[k::width] if k < width else [""] * len(lines) for k in range(widest)]
    for index, cells in others.items():
        for column, cell in zip(columns, cells + [""] * (width - len(cells)), strict=False):
            column[index] = cell
    return columns


def _cells(line: str, delimiter: str, width: int, has_comments: bool) -> list[str]:
    if has_comments and (comment := _COMMENT.match(line)):
        return _comment_cells(line[comment.end() :], delimiter, width)
    line = _TRAILING_COMMENT.sub("", line) if "#" in line else line
    cells = _split(line, delimiter)
    if delimiter == _SPACE and len(cells) != width:
        return _regroup(line, cells, width)
    if len(cells) == 1 and len(spaced := re.split(" {2,}", line.strip())) == width:
        is_a_header = ELECTRICAL.issubset(read_heading(cell).role for cell in spaced)
        return spaced if is_a_header else cells
    return _realigned(line, cells, width) if delimiter == "\t" else cells


def _realigned(line: str, cells: list[str], width: int) -> list[str]:
    """A header may have fewer tabs than the numbers below it, or more."""
    mixed = re.split(r"\t|[,;] ", line)
    if len(cells) < width == len(mixed):
        return cells if any(map(looks_numeric, mixed)) else mixed
    names = [cell for cell in cells if cell.strip()]
    overshoots = PAIR <= len(names) <= width and any(map(str.strip, cells[width:]))
    return names if overshoots and not any(map(looks_numeric, names)) else cells


def _lines(text: str) -> tuple[list[int], list[str]]:
    """The numbers and the text of the lines that are neither blank nor a ruled line."""
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    for index, line in enumerate(lines if '"' in text else ()):
        if line.count('"') % 2 and _OPEN_QUOTE.search(line):  # a header with a line break in it
            for stop in range(index + 2, min(index + _MOST_HEADER_LINES, len(lines)) + 1):
                if (joined := " ".join(lines[index:stop])).count('"') % 2 == 0:
                    lines[index:stop] = [joined] + [""] * (stop - index - 1)
                    break
    if "-" * _RULE in text:
        lines = ["" if len(line) > _RULE and not line.strip("- ") else line for line in lines]
    filled = list(map(str.strip, lines))
    return list(compress(count(1), filled)), list(compress(lines, filled))


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == _SPACE:
        return _split_on_spaces(line)
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


def _split_on_spaces(line: str) -> list[str]:
    if not re.search(r'[VA"(\[]', line):
        return line.split()
    cells: list[str] = []
    for word in _WORD.findall(line):
        if cells and _DETACHED_UNIT.fullmatch(word):
            bracketed = word[0] in "([" and cells[-1][0] not in "(["
            if bracketed or (word[0] not in "([" and looks_numeric(cells[-1])):
                cells[-1] += " " + word
                continue
        cells.append(word.strip('"') or " ")
    return cells


def _score(line: str, delimiter: str) -> float:
    """The share of numbers among a line's cells, if it has at least two."""
    cells = [cell for cell in _split(line, delimiter)[:_PROBED_CELLS] if cell.strip()]
    if delimiter in (",", _SPACE):  # "1,5 120,25" and "1.5, 2" each have one reading only
        cells = ["?" if re.search(r"\d \d|,$", cell) else cell for cell in cells]
    numbers = sum(map(looks_numeric, cells))
    if numbers < PAIR:
        return 0
    return numbers / len(cells) * (_SPACE_HANDICAP if delimiter == _SPACE else 1)


def _regroup(line: str, words: list[str], width: int) -> list[str]:
    """Fit a header whose names hold spaces to the columns below it."""
    if sum(map(looks_numeric, words)) >= PAIR and looks_numeric(words[0]):
        # In aligned columns, a deep indent stands for cells that are empty.
        indent = len(line) - len(line.lstrip())
        is_deep = indent > max(_PADDING, _PADDING_SHARE * len(line))
        return [""] * (width - len(words)) + words if is_deep else words
    quantities = [word for word in words if read_heading(word).role in ELECTRICAL]
    for cells in (
        re.split(r"\s{2,}|[\t,;]", line.strip()),
        re.split(r"(?<=[)\]])\s+", line.strip()),
    ):
        if len(cells) == width:
            return cells
    if len(quantities) == width == PAIR and len(words) <= _MOST_HEADER_WORDS and "vs" not in words:
        return quantities
    return words if sum(map(looks_numeric, words)) >= PAIR else [line]


def _comment_cells(comment: str, delimiter: str, width: int) -> list[str]:
    """A comment may be the header or a label, but is never data."""
    cells = _split(comment, delimiter)
    if sum(map(looks_numeric, cells)) >= PAIR and looks_numeric(cells[0]):
        return []
    if len(cells) != width:
        cells = _regroup(comment, _split_on_spaces(comment), width)
    return [comment] if any(map(looks_numeric, cells)) else cells
