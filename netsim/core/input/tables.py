"""This module turns a user's file into the rows of a table, whether it is text, compressed or a workbook."""

import itertools
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator

from netsim.core import limits
from netsim.core.errors import Origin, quote
from netsim.core.input.cells import CONNECTORS, HEADER_WITHIN, NUMBER, TableRow
from netsim.core.input.compression import read_bytes, uncompressed_suffix
from netsim.core.input.delimited import SPACE, delimited_rows, detect_delimiter, spaced_rows
from netsim.core.input.encoding import decode
from netsim.core.input.fields import Section, Text
from netsim.core.input.printed import array_rows, ruled_rows, without_rulers
from netsim.core.input.source import Source
from netsim.core.input.workbook import is_workbook, sheet_as_csv

DELIMITERS = {"space": SPACE, "tab": "\t", "comma": ",", "semicolon": ";"}


@dataclass(eq=False)
class Contents(Source):
    """The contents of a file are its text, which for a workbook is one sheet as CSV."""

    text: str = ""
    suffix: str = ""
    delimiter: str | None = None  # if it need not be told from the text
    is_workbook: bool = False


def _delimiter(value: object) -> object:
    if not isinstance(value, str) or not (value in DELIMITERS or re.fullmatch(r'[^\w"\r\n\0]|_', value)):
        choices = f"{', '.join(DELIMITERS)} or one character that is no letter, digit or quote"
        raise ValueError(f"must be {choices}, not {quote(value)}")
    return value


class TableFile(Section):
    """These keys name a file that may hold a table, and say what its contents do not."""

    path: Text
    delimiter: Annotated[Literal["space", "tab", "comma", "semicolon"] | Text, BeforeValidator(_delimiter)] | None = (
        None
    )
    sheet: Text | None = None

    def open(self, path: Path) -> Contents:
        """Return the contents of the file, which was found at `path`."""
        data = read_bytes(path, limits.TOPOLOGY_BYTES)
        contents = Contents(Origin(str(path)), suffix=uncompressed_suffix(path), is_workbook=is_workbook(data))
        if contents.is_workbook:
            if self.delimiter:
                raise ValueError("`delimiter` is for text, but this file is a workbook")
            contents.text, contents.delimiter = sheet_as_csv(data, self.sheet, contents), ","
        else:
            contents.text, contents.warnings = decode(data, path)
            contents.delimiter = self.delimiter and DELIMITERS.get(self.delimiter, self.delimiter)
            if self.sheet is not None:
                raise ValueError("`sheet` is for a workbook, but this file is text")
        return contents


@dataclass(frozen=True)
class Table:
    """A table is the rows of a file that are not blank, comments among them."""

    contents: Contents
    rows: list[TableRow]
    delimiter: str
    underlined: int | None = None  # the line above a ruler

    def has_decimal_commas(self) -> bool:
        """Tell whether semicolons separate the cells, and some number has a comma."""
        cells = (cell for row in self.rows for cell in row.cells)
        return self.delimiter == ";" and any("," in cell and NUMBER.fullmatch(cell) for cell in cells)

    def spaced_headers(self) -> list[TableRow]:
        """Return as words each title that has one for every column, as it may be a header split by spaces."""
        rows = [row for row in self.rows if not row.is_comment][:HEADER_WITHIN]
        titles = ((row, row.cells[0].split(), below) for row, below in itertools.pairwise(rows) if len(row.cells) == 1)
        return [row._replace(cells=words) for row, words, below in titles if len(words) == len(below.cells) > 1]

    def below(self, header: TableRow) -> list[TableRow]:
        """Return the rows of data below a header, which are no wider than it."""
        rows = [row for row in self.rows if row.line > header.line and not row.is_comment]
        if not all(map(NUMBER.fullmatch, header.cells)):  # tables that were joined repeat their header
            rows = [row for row in rows if row.cells != header.cells]
        width = len(header.cells)
        for line, cells, _ in rows:
            # In `a -> b` the arrow is no cell, unless the header has a column for it.
            is_marked = len(cells) > 2 and cells[1] in CONNECTORS and header.cells[1] not in CONNECTORS
            if is_marked and (any(cells[width:]) or (self.delimiter == SPACE and cells[1] != "-")):
                del cells[1]
            if any(cells[width:]):
                hint = "; put a name that has spaces in quotes, and leave out any index" * (self.delimiter == SPACE)
                raise self.contents.refusal(line, f"has {len(cells)} cells, but the header has {width}{hint}")
        return rows


def parse_table(contents: Contents) -> Table:
    """Split the text into rows and cells."""
    text, delimiter = contents.text, contents.delimiter
    if excel := re.match(r'"?sep=(.)"?\n', text):
        text, delimiter = "\n" + text[excel.end() :], delimiter or excel[1]
    plain, underlined = without_rulers(text)
    if not delimiter and (rows := array_rows(text, contents)):
        delimiter = SPACE
    elif delimiter in (None, "|") and (rows := ruled_rows(text, contents)):
        delimiter, underlined = "|", underlined or rows[0].line
    else:
        delimiter = delimiter or detect_delimiter(plain)
        rows = list(spaced_rows(plain)) if delimiter == SPACE else delimited_rows(plain, delimiter, contents)
    return Table(contents, _without_margin([row for row in rows if any(row.cells)]), delimiter, underlined)


def _without_margin(rows: list[TableRow]) -> list[TableRow]:
    """Drop the empty columns on the left, since a table may start in any column of its sheet."""
    starts = (next(column for column, cell in enumerate(cells) if cell) for _, cells, comment in rows if not comment)
    if not (margin := min(starts, default=0)):
        return rows
    return [row if any(row.cells[:margin]) else row._replace(cells=row.cells[margin:]) for row in rows]
