"""This module reads tables as programs print them: with rulers, as in Markdown and SQL clients, or as arrays."""

import itertools
import re

from netsim.core.input.cells import HEADER_WITHIN, TableRow
from netsim.core.input.delimited import COMMENT, SAMPLE
from netsim.core.input.source import Source

_BARS = "|│┃║┆"
_BAR = re.compile(rf"(?<!\\)[{_BARS}]")
_RULER = re.compile(r"(?m)^(?=.*(?:--|==|[─━═]))[-=+|:,; \t\u2500-\u257f]+$")
_SHORT_RULER = re.compile(r"\s*+\|?(\s*+:?-++:?\s*+\|)++(\s*+:?-++:?)?\s*")  # Markdown needs only one dash to a column
_FOOTER = re.compile(
    r"(?mi)^[ \t]*(\(\d+ rows?( affected)?\)|\d+ rows? (in set|selected)\b.*|\[\d+ rows x .*\])[ \t]*$"
)
_TYPE = re.compile(r"varchar|u?int\d+|double|float|boolean|decimal\(.*\)|date|timestamp")
_EMPHASIS = re.compile(r"(\*\*|`|')(.+)\1")  # of Markdown, or SQLite's quotes
_ARRAY = re.compile(
    r"(?:\s*+#.*+)*+\s*+(?:\w++\s*+=\s*+)?(?:[\w.]++\()?(\[(?:[-+\d.,;\s\[\]e]|inf|nan|True|False)*\])"
    r"(?:,\s*(?:dtype|shape)=.*)?\)?;?\s*+"
)


def without_rulers(text: str) -> tuple[str, int | None]:
    """Return the text with rulers and counts of rows left blank, and the line above a ruler that may be a header."""
    text = _FOOTER.sub("", text)
    if not _RULER.search(text, 0, SAMPLE):
        return text, None
    return _RULER.sub("", text), _underlined(text[:SAMPLE].split("\n"))


def ruled_rows(text: str, source: Source) -> list[TableRow] | None:
    """Return the rows below and above a header's ruler, if bars or the ruler's gaps separate their cells."""
    if (header := _underlined(text[:SAMPLE].split("\n"))) is None:
        return None
    lines = _FOOTER.sub("", text).split("\n")
    if _BAR.search(lines[header - 1]):
        rows = _between_bars(lines, header, source)
    elif not (rows := _fixed_width(lines, header)):
        return None
    return [row._replace(cells=["" if cell == "NULL" else cell for cell in row.cells]) for row in rows]


def _underlined(lines: list[str]) -> int | None:
    """Return the number, from 1, of the first line of text that has a ruler below it, or None."""
    has_bars = False
    for number, (line, below) in enumerate(itertools.pairwise(lines[: 5 * HEADER_WITHIN]), 1):
        if line.strip() and not _RULER.fullmatch(line) and not COMMENT.match(line):
            is_first, has_bars = not has_bars and "|" in line, has_bars or "|" in line
            is_top = re.match(r"\s*[+┌┏╔╒╭]", below) and not _BAR.search(line)  # of a box, below a title
            if not is_top and (_RULER.fullmatch(below) or (is_first and _SHORT_RULER.fullmatch(below))):
                return number
    return None


def _between_bars(lines: list[str], header: int, source: Source) -> list[TableRow]:
    first = header
    while first > 1 and _BAR.search(lines[first - 2]) and not _RULER.fullmatch(lines[first - 2]):
        first -= 1
    is_boxed, rows, others = lines[header - 1].lstrip()[0] in _BARS, list[TableRow](), list[int]()
    for number, line in enumerate(lines[first - 1 :], first):
        if number == header + 1 or _RULER.fullmatch(line):
            continue
        if not _BAR.search(line):
            others.append(number)
            continue
        cells = [cell.strip().replace("\\|", "|") for cell in _BAR.split(line.strip())]
        cells = [plain[2] if (plain := _EMPHASIS.fullmatch(cell)) else cell for cell in cells]
        cells = cells[is_boxed and not cells[0] : -1 if is_boxed and not cells[-1] else None]
        is_header = others and others[-1] >= number - 2 and _RULER.fullmatch("".join(lines[number : number + 1]))
        if is_header and cells != rows[0].cells:
            raise source.refusal(number, "starts a second table; keep one table in a file")
        if not (number == header > first and all(map(_TYPE.fullmatch, cells))):  # DuckDB has types below its header
            rows.append(TableRow(number, cells, bool(COMMENT.match(line))))
    if skipped := [number for number in others if lines[number - 1].strip() and not COMMENT.match(lines[number - 1])]:
        source.warn(skipped[0], "was skipped, as it is no row of the table above")
    return rows


def _fixed_width(lines: list[str], header: int) -> list[TableRow]:
    """Return the rows as the ruler's gaps split them, or no rows if a word crosses the start of a column."""
    starts, rows = [0, *(gap.end() for gap in re.finditer(r"(?<=\S) +(?=\S)", lines[header]))], []
    for number, line in enumerate(lines[header - 1 :], header):
        if _RULER.fullmatch(line) or COMMENT.match(line):
            continue
        if len(starts) < 2 or any(line[start - 1 : start].strip() for start in starts[1:]):
            return []
        rows.append(
            TableRow(number, [line[start:end].strip() for start, end in itertools.pairwise([*starts, None])], False)
        )
    return rows


def array_rows(text: str, source: Source) -> list[TableRow] | None:
    """Return the rows of an array of numbers as NumPy, Python or MATLAB writes it, if the text is one."""
    if not (array := _ARRAY.fullmatch(text)):
        return None
    if "..." in array[1]:
        line = text.count("\n", 0, text.index("...", array.start(1))) + 1
        raise source.refusal(line, "is an array that was printed with entries left out; write it with numpy.savetxt")
    rows, line, offset = [], 1, 0
    pattern = r"(?<=\[)[^\[\]]*(?=\])" if array[1].count("[") > 1 else r"[^\[\];\n]+"
    for row in re.compile(pattern).finditer(text, *array.span(1)):
        line, offset = line + text.count("\n", offset, row.start()), row.start()
        rows.append(TableRow(line, row[0].replace(",", " ").split(), False))
    return rows
