"""Reads a CSV table as people and spreadsheets save it."""

import csv
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from spehs.errors import SpehsError
from spehs.files import read_text
from spehs.scenario.spelling import decimal_mark, number, undated
from spehs.scenario.table_rows import Row as Row
from spehs.scenario.table_rows import could_be_data, find_table, is_surely_data

Cell = str | float

SEPARATORS = "\t;|,"
# A spreadsheet writes #N/A or #DIV/0! for a cell that it cannot compute.
_COMMENT = re.compile(r"#(?!N/[AVD]$|[A-ZÄÖÜ¡¿/0]+[!?]$)")
_FIX = "Save the numbers with a decimal point and no thousands separator."


class Sheet(NamedTuple):
    """A header and the rows below it, each with its line in the file. An empty cell is ""."""

    path: Path
    rows: list[list[Cell]]
    lines: list[int]


def read_sheet(path: Path) -> Sheet:
    """The table in a file, without titles, notes, and empty rows and columns.

    A warning names any row that is left out although it could be data.
    """
    separator, numbered = _split(path, read_text(path))
    if (found := find_table(numbered)) is None:
        raise SpehsError(f"{path} holds no table: no row has a label and a number.")
    header, body, doubtful = found
    if header is None:
        raise SpehsError(f"{path}, line {body[0][0]}: the table has no header row.")
    for row in body:
        refuse_open_quote(path, row, separator, len(header[1]))
        if separator == ",":
            _refuse_split_number(path, row, len(header[1]))
    if doubtful:
        _warn_once(_left_out(path, doubtful, separator), path.stat().st_mtime_ns)
    table = [header, *body]
    used = sorted({i for _, cells in table for i, cell in enumerate(cells) if cell})
    if len(used) * len(table) > 1_000_000:
        raise SpehsError(f"{path} has more than the limit of 1,000,000 cells.")
    texts = [[cells[i] if i < len(cells) else "" for i in used] for _, cells in table]
    lines = [line for line, _ in table]
    mark = decimal_mark(path, ((n, text) for n, row in body for text in row), separator, _FIX)
    rows = [list[Cell](map(undated, texts[0]))]
    rows += [[_value(text, mark) for text in row] for row in texts[1:]]
    return Sheet(path, rows, lines)


def split_lines(path: Path, lines: Iterable[str], separator: str) -> Iterator[Row]:
    """The rows that are neither empty nor comments, with their cells trimmed."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells) and not _COMMENT.match(cells[0]):
                yield reader.line_num, cells
    except csv.Error as error:
        raise SpehsError(f"{path}, line {reader.line_num}: {error}.") from None


def _split(path: Path, text: str) -> tuple[str, list[Row]]:
    """The separator that gives most rows the same width, and the rows split by it."""
    lines = text.splitlines(keepends=True)

    def score(separator: str) -> int:
        rows = [cells for _, cells in split_lines(path, lines[:1000], separator)]
        return max(Counter(len(row) for row in rows if is_surely_data(row)).values(), default=0)

    def loose_score(separator: str) -> int:
        """The header counts too, since a comma also splits `male;0,1` into a label and a number."""
        rows = [cells for _, cells in split_lines(path, lines[:1000], separator)]
        widths = Counter(map(len, rows))
        return max((widths[len(row)] for row in rows if could_be_data(row)), default=0)

    present = [separator for separator in SEPARATORS if separator in text]
    if len(present) == 1:
        (separator,) = present
    else:
        separator = max(SEPARATORS, key=score if any(map(score, present)) else loose_score)
    return separator, list(split_lines(path, lines, separator))


def refuse_open_quote(path: Path, row: Row, separator: str, width: int) -> None:
    """Refuse a row in which a cell has swallowed the rows below it."""
    line, cells = row
    for cell in (cell for cell in cells if "\n" in cell):
        inside = [text.split(separator) for text in cell.split("\n")[1:]]
        if any(len(each) >= width - 1 and could_be_data(each) for each in inside):
            raise SpehsError(
                f"{path}, line {line - len(inside)}: a quotation mark opens a cell that takes "
                "in the next rows. Close it, or remove it."
            )


def _refuse_split_number(path: Path, row: Row, width: int) -> None:
    """Refuse a row that ends in digits beyond the header, as `male,0,129` does."""
    line, cells = row
    if any(map(str.isdigit, cells[width:])):
        raise SpehsError(
            f"{path}, line {line}: the row has more cells than the header. Are commas both "
            f"decimals and separators? {_FIX}"
        )


def _left_out(path: Path, rows: list[Row], separator: str) -> str:
    named = [f"line {line} ('{separator.join(cells)[:60]}')" for line, cells in rows[:5]]
    more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
    return (
        f"{path}: left out as a title or a note: {', '.join(named)}{more}. A row of data must "
        "follow the header and fit its columns. Begin a note with # to silence this warning."
    )


@lru_cache(maxsize=64)
def _warn_once(message: str, saved_at: int) -> None:
    """Warn once for each version of a file, since a study reads it again for every branch."""
    logging.getLogger("spehs").warning(message)


def _value(text: str, mark: str) -> Cell:
    value = number(text, mark)
    return undated(text) if value is None else value
