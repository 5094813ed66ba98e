"""The rows and cells of a table, however they are parted."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from netsim.errors import Origin, refusal

NUMBER = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
HEADER_WITHIN = 20  # rows, as titles may stand above it

# A column may be named #, and #REF! is a spreadsheet's broken cell.
_COMMENT = re.compile(r"\s*(#(?![,;\t]|N/A\b|[A-Z/0]+[!?])|%|//)+")
_WORD = re.compile(r"\"([^\"]*)\"|(\{.*\}|\([^()]*\))|(#.*)|(\S+)")
_CONNECTORS = ("-", "--", "->", "<->")


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_comment: bool


def rows_of(text: str, source: str) -> tuple[list[Row], str]:
    """The rows that are not blank, and the delimiter, which is empty for spaces."""
    if excel := re.match(r'"?sep=(.)"?\n', text):
        text = "\n" + text[excel.end() :]
    delimiter = excel[1] if excel else _delimiter(text)
    rows = [row for row in (_parted(text, delimiter, source) if delimiter else _spaced(text)) if any(row.cells)]
    for row in rows:
        if len(row.cells) > 2 and row.cells[1] in _CONNECTORS and not row.is_comment:
            del row.cells[1]
    return rows, delimiter


def fold(heading: str) -> str:
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFC", heading)).casefold()


def has_decimal_commas(rows: list[Row], delimiter: str) -> bool:
    return delimiter == ";" and any("," in cell and NUMBER.fullmatch(cell) for row in rows for cell in row.cells)


def with_decimal_point(cell: str, among_commas: bool) -> str:
    """A mark that could as well part thousands is left for an error, should the number be used."""
    if not NUMBER.fullmatch(cell):
        return cell
    if not _MAYBE_THOUSANDS.fullmatch(cell):
        return cell.replace(",", ".")
    if among_commas:
        return cell.replace(",", ".") if "," in cell else f"{cell} among decimal commas"
    return cell


def doubtful_marks(cells: Iterable[tuple[int, str]], delimiter: str) -> Iterator[tuple[int, str]]:
    """The line and the cause, if a number such as 1.000 is read as 1 where the file hints at a thousand."""
    doubtful, decimal = dict[str, tuple[int, str]](), set()
    for line, cell in cells:
        if (mark := "," if "," in cell else "." if "." in cell else "") and NUMBER.fullmatch(cell):
            if _MAYBE_THOUSANDS.fullmatch(cell):
                doubtful.setdefault(mark, (line, cell))
            else:
                decimal.add(mark)
    has_commas = "," in decimal or "," in doubtful
    # In the other cases `with_decimal_point` leaves the number for an error.
    mark = "," if delimiter == ";" and has_commas else "." if delimiter == ";" or "," in decimal else ""
    if mark in doubtful and mark not in decimal:
        line, cell = doubtful[mark]
        number = float(cell.replace(",", "."))
        yield line, f"'{cell}' was read as {number:g}; if the mark parts thousands, write such numbers with none"


def _delimiter(text: str) -> str:
    lines = [line for line in text[:20_000].split("\n") if line.strip() and not _COMMENT.match(line)]
    bare = [re.sub(r'"[^"]*"|\{.*\}|\([^()]*\)|\s#.*', "_", line).strip(" ") for line in lines]
    counts = {mark: sum(mark in line for line in bare) for mark in "\t;|,"}
    counts["\t"] *= any("\t" in line.rstrip() for line in bare)  # else they are only trailing space
    bare = list(map(str.rstrip, bare))
    best = max(counts, key=lambda mark: counts[mark])
    # In `a b 0,5` the comma is a decimal one.
    decimal = best == "," and all(re.fullmatch(r"[^,\s]+\s+[^,\s]+(\s+[-0-9]+(,[0-9]+)?)*", line) for line in bare)
    return best if counts[best] > len(bare) / 4 and not decimal else ""


def _spaced(text: str) -> Iterator[Row]:
    for line, row in enumerate(text.split("\n"), 1):
        comment = _COMMENT.match(row)
        words = (match for match in _WORD.finditer(row, comment.end() if comment else 0) if not match[3])
        yield Row(line, [match[1] or match[2] or match[4] or "" for match in words], bool(comment))


def _parted(text: str, delimiter: str, source: str) -> Iterator[Row]:
    comments = set()

    def lines() -> Iterator[str]:
        for line, row in enumerate(io.StringIO(text), 1):
            if comment := _COMMENT.match(row):
                comments.add(line)
            yield row[comment.end() :].replace('"', "") if comment else re.sub(r'\s+# [^"\t,;|]*$', "", row)

    reader, line = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True), 1
    try:
        for cells in reader:
            yield Row(line, [cell.strip() for cell in cells], line in comments)
            line = reader.line_num + 1
    except csv.Error as error:
        raise refusal(Origin(source, line), f"is not valid CSV: {error}; check its quotes") from None
