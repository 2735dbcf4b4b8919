"""Delimited text: find the separator, then split the lines into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from ltfit.data.curve import MAX_POINTS, too_many_points
from ltfit.data.grid import Grid, check_cells, looks_numeric, make_grid, sample
from ltfit.data.headers import read_heading
from ltfit.errors import InputError
from ltfit.files import readable_text

_SPACE = " "
_DELIMITERS = ("\t", ";", ",", "|", _SPACE)
_PREAMBLE_LINES = 50_000
_COMMENT = re.compile(r"\s*(?:#(?!N/A|DIV/0|VALUE!|REF!|NUM!|NAME\?)|!|//|%|\*|;(?= ?[^\W\d]))+")
_TRAILING_COMMENT = re.compile(r"(?<=\d)\s+#.*")
_WORD = re.compile(r'"[^"]*"|\S+')
_DETACHED_UNIT = re.compile(r"[(\[].*[)\]]|[pnuµμmk]?[VA]")


def read_text(content: bytes, place: str) -> Grid:
    text = readable_text(content).rstrip("\0\x1a")
    if len(re.findall(r"[\0-\x08]", text[:4096])) > 2:
        raise InputError(f"{place}: this is neither a workbook nor a text table.")
    if max(text.count("\n"), text.count("\r")) > MAX_POINTS + _PREAMBLE_LINES:
        # Blank lines are no points, so count again before refusing.
        for count, _ in enumerate(re.finditer(r"\d[^\r\n]*", text)):
            if count > MAX_POINTS + _PREAMBLE_LINES:
                raise too_many_points(place)
    check_cells(1, max(text.count(mark) for mark in _DELIMITERS[:-1]), place)
    numbered = list(_lines(text))
    rows, lines = [row for row, _ in numbered], [line for _, line in numbered]
    del numbered
    if "BEGIN_HEADER" in text[:2000] and "BEGIN_DB" in text:
        lines = _plain_iccap(lines)

    probe = [_TRAILING_COMMENT.sub("", line[:2000]) for line in sample(lines)]
    numeric = [line for line in probe if re.search(r"\d\W+\d", line)]
    # Lines such as "#3,2.9,0.35" are devices, not comments, when all data lines look so.
    has_comments = not numeric or not all(re.match(r"#\w", line) for line in numeric)
    probe = [line for line in probe if not (has_comments and _COMMENT.match(line))]
    delimiter = max(_DELIMITERS, key=lambda mark: sum(_score(line, mark) for line in probe))
    widths = Counter(len(_split(line, delimiter)) for line in probe if _score(line, delimiter))
    width = max(widths, key=widths.__getitem__, default=0)

    cells = []
    for line in lines:
        if has_comments and line[:1] in "#!/%*; " and (comment := _COMMENT.match(line)):
            cells.append(_comment_cells(line[comment.end() :], delimiter, width))
            continue
        if "#" in line:
            line = _TRAILING_COMMENT.sub("", line)
        row = _split(line, delimiter)
        if delimiter == _SPACE and len(row) != width:
            row = _regroup(line, row, width)
        cells.append(row)
    return make_grid(place, cells, rows)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Non-blank lines with their numbers. A quoted header may run over a few lines."""
    held: list[tuple[int, str]] = []
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        line = line.rstrip("\n")
        if held or (
            '"' in line and line.count('"') % 2 and re.search(r'(?:^|[,;\t])"[^"]*$', line)
        ):
            held.append((number, line))
            joined = " ".join(part for _, part in held)
            if len(held) > 1 and joined.count('"') % 2 == 0:
                yield held[0][0], joined
                held = []
            elif len(held) > 8:
                yield from held
                held = []
        elif line.strip():
            yield number, line
    yield from held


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
    cells = [cell for cell in _split(line, delimiter)[:60] if cell.strip()]
    if delimiter in (",", _SPACE):  # "1,5 120,25" and "1.5, 2" each have one reading only
        cells = ["?" if re.search(r"\d \d|,$", cell) else cell for cell in cells]
    numbers = sum(map(looks_numeric, cells))
    # Tabs are white space too, so spaces have to win clearly.
    return numbers / len(cells) * (0.75 if delimiter == _SPACE else 1) if numbers >= 2 else 0


def _regroup(line: str, words: list[str], width: int) -> list[str]:
    """Fit a header whose names hold spaces to the columns below it."""
    if sum(map(looks_numeric, words)) >= 2 and looks_numeric(words[0]):
        return words
    quantities = [word for word in words if read_heading(word).role in ("voltage", "current")]
    for cells in (
        re.split(r"\s{2,}|[\t,;]", line.strip()),
        re.split(r"(?<=[)\]])\s+", line.strip()),
    ):
        if len(cells) == width:
            return cells
    if len(quantities) == width == 2 and len(words) <= 4 and "vs" not in words:
        return quantities
    return words if sum(map(looks_numeric, words)) >= 2 else [line]


def _comment_cells(comment: str, delimiter: str, width: int) -> list[str]:
    """A comment may be the header or a label, but is never data."""
    cells = _split(comment, delimiter)
    if sum(map(looks_numeric, cells)) >= 2 and looks_numeric(cells[0]):
        return []
    if len(cells) != width:
        cells = _regroup(comment, _split_on_spaces(comment), width)
    return [comment] if any(map(looks_numeric, cells)) else cells


def _plain_iccap(lines: list[str]) -> list[str]:
    """Reduce IC-CAP's .mdm to tables. Its header declares each name a V or an I, in SI units."""
    units: dict[str, str] = {}
    plain, in_header = [], False
    for line in lines:
        words = line.split() or [""]
        in_header = words[0] == "BEGIN_HEADER" or (in_header and words[0] != "END_HEADER")
        if in_header and words[1:2] in (["V"], ["I"]):
            units[words[0]] = "(V)" if words[1] == "V" else "(A)"
        if words[0] == "TEMP":
            plain.append("! " + line.replace('"', " "))
        elif in_header or words[0].startswith(("ICCAP_", "BEGIN_", "END_")):
            plain.append("!")
        elif words[0].startswith("#"):
            plain.append(
                " ".join(name + units.get(name, "") for name in line.replace("#", "").split())
            )
        else:
            plain.append(line)
    return plain
