"""This module converts a sheet of an Excel workbook to CSV text, so that it is read as any other table is."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from netsim.core import limits
from netsim.core.errors import Refusal, quote, suggest
from netsim.core.input.source import Source

_ROWS = 2**20  # of a sheet, as the format has it
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # in a number format
_UNCALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')


def is_workbook(data: bytes) -> bool:
    """Tell whether these are the bytes of an .xlsx file."""
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def sheet_as_csv(data: bytes, name: str | None, source: Source) -> str:
    """Return the named sheet, or else the only one that is shown and not empty. A row keeps its number as a line."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that openpyxl drops
            rows = _rows(_unpacked(data, source), name, source)
    except Refusal:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part causes
        raise source.refusal(None, f"is a damaged workbook ({error}); save it again, or as CSV") from None
    width, text = max(map(len, rows), default=0), io.StringIO()
    _check_cells(width * sum(map(bool, rows)), source)
    writer = csv.writer(text, lineterminator="\n")
    for row in rows:
        writer.writerow(row and row + [""] * (width - len(row)))
        _check_bytes(text.tell(), source)  # one long text may be shared by many cells
    return text.getvalue()


def _check_bytes(size: int, source: Source) -> None:
    if size > limits.TOPOLOGY_BYTES:
        raise source.refusal(None, f"is larger than the limit of {limits.TOPOLOGY_BYTES:,} bytes when unpacked")


def _check_cells(count: int, source: Source) -> None:
    if count > limits.SHEET_CELLS:
        raise source.refusal(None, f"passes the limit of {limits.SHEET_CELLS:,} cells in a sheet, with the empty ones")


def _unpacked(data: bytes, source: Source) -> bytes:
    """Return the archive with no compression, so that openpyxl meets no more than the sizes that were checked."""
    stored = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(stored, "w") as copy:
        _check_bytes(sum(member.file_size for member in archive.infolist()), source)
        for member in archive.infolist():
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("it is not compressed as workbooks are")
            with archive.open(member) as file:
                content = file.read(member.file_size)
            if member.filename.endswith((".xml", ".rels")) and b"<!ENTITY" in content:
                raise source.refusal(None, "declares XML entities, which are not expanded")
            copy.writestr(member.filename, content)
    return stored.getvalue()


def _rows(data: bytes, name: str | None, source: Source) -> list[list[str]]:
    import openpyxl  # late, as it is slow to import

    def sheets(data_only: bool) -> dict[str, Any]:
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
        return {sheet.title: sheet for sheet in workbook.worksheets}

    values = sheets(data_only=True)
    name = _chosen(values, name, source)
    # openpyxl gives either a formula or its value, so a workbook with formulas is read twice.
    formulas = _cells(sheets(data_only=False)[name], source) if _FORMULA.search(data) else itertools.repeat(())
    # A program that writes formulas and does not calculate them leaves no value, or 0 and this mark.
    unknown = (None, 0) if _UNCALCULATED.search(data) else (None,)
    rows, size = [], 0
    for cells, written in zip(_cells(values[name], source), formulas, strict=False):
        for cell, formula in zip(cells, written, strict=False):
            if formula.data_type == "f" and cell.data_type == "n" and cell.value in unknown:
                cause = f"the formula in {formula.coordinate} has no saved value"
                raise source.refusal(
                    formula.row, f"{cause}; recalculate and save the workbook in a spreadsheet program"
                )
        row = list(map(_text, cells))
        while row and not row[-1]:
            row.pop()
        _check_bytes(size := size + sum(map(len, row)), source)
        rows.append(row)
    return rows


def _chosen(sheets: dict[str, Any], name: str | None, source: Source) -> str:
    if name is not None:
        if found := [title for title in sheets if title.strip().casefold() == name.strip().casefold()]:
            return found[0]
        raise source.refusal(None, f"has no sheet {quote(name)}; {suggest(name, sheets)}")
    filled = [
        title
        for title, sheet in sheets.items()
        if sheet.sheet_state == "visible"
        and any(cell.value is not None for row in _cells(sheet, source) for cell in row)
    ]
    if len(filled) > 1:
        listed = ", ".join(map(quote, filled[:12]))
        raise source.refusal(None, f"has the sheets {listed}; choose one, as in `sheet: {quote(filled[0])}`")
    return filled[0] if filled else next(title for title, sheet in sheets.items() if sheet.sheet_state == "visible")


def _cells(sheet: Any, source: Source) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state too small a range, which would cut rows off
    count = 0
    for number, row in enumerate(sheet.iter_rows()):
        if number == _ROWS:
            raise ValueError("it has more rows than a sheet can")
        _check_cells(count := count + max(len(row), 1), source)
        yield row


def _text(cell: Any) -> str:
    value = cell.value
    # The sheet shows 2% and stores 0.02, which `unit: percent` would divide again.
    if type(value) in (int, float) and "%" in _LITERAL.sub("", cell.number_format or ""):
        return f"{100 * value:.15g}%"
    if isinstance(value, float):
        return f"{value:.15g}"  # as a spreadsheet shows it: 3 for 3.0
    return "" if value is None else " ".join(str(value).splitlines())
