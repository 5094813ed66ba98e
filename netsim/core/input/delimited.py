"""This module splits text into rows whose cells are separated by a delimiter or by spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from netsim.core.errors import quote
from netsim.core.input.cells import NUMBER, TableRow
from netsim.core.input.source import Source

SPACE = " "  # as a delimiter, any run of spaces and tabs
SAMPLE = 20_000  # characters that the kind of a table is told from

# A column may be named #, and #REF! is a spreadsheet's broken cell.
COMMENT = re.compile(r"\s*(#(?![,;\t]|N/A\b|[A-Z/0]+[!?])|%|//)+")
_WORD = re.compile(r"\"([^\"]*)\"|(\{.*\}|\([^()]*\))|(#.*)|(\S+)")
_ENCLOSED = re.compile(r'"[^"]*"|\{.*\}|\([^()]*\)')
_REMARK = re.compile(r"(?:^|\s)# (.*)")


def detect_delimiter(text: str) -> str:
    """Return the delimiter that most lines have, or `SPACE`."""
    sample = text[:SAMPLE].rpartition("\n")[0] if len(text) > SAMPLE else text
    lines = [line for line in (sample or text[:SAMPLE]).split("\n") if line.strip() and not COMMENT.match(line)]
    whole = [_ENCLOSED.sub("_", line).strip(" ") for line in lines]
    bare = [re.sub(r"\s#.*", "", line) for line in whole]
    # After one word, or below a first line that has the mark, a # is more likely in a cell than before a comment.
    counts = {
        mark: sum(
            mark in (line if mark in bare[0] or len(start.split()) == 1 else start)
            for line, start in zip(whole, bare, strict=True)
        )
        for mark in "\t;|,"
    }
    counts["\t"] *= any("\t" in line.rstrip() for line in bare)  # else they are only trailing space
    bare = list(map(str.rstrip, bare))
    best = max(counts, key=lambda mark: counts[mark])
    # In `a b 0,5` the comma is a decimal one.
    decimal = best == "," and all(re.fullmatch(r"[^,\s]+\s+[^,\s]+(\s+[-0-9]+(,[0-9]+)?)*", line) for line in bare)
    return SPACE if counts[best] <= len(bare) / 4 or decimal or (best == "\t" and _only_align(bare)) else best


def _only_align(lines: list[str]) -> bool:
    """Tell whether tabs stand among spaces to align columns, and do not each end a cell."""
    if len({len(line.split()) for line in lines}) > 1:
        return False
    if all(NUMBER.fullmatch(word) for line in lines for word in line.split()[:2]):
        return any(" " in cell.strip() for line in lines for cell in line.split("\t")[:2]) or _are_uneven(lines)
    cells = {cell.strip() for line in lines if "\t" in line for cell in line.split("\t")}
    # A line with no tab could be one name with a space in it.
    fit = all(cells.intersection(line.split()) for line in lines[1:] if "\t" not in line)
    rows = lines["\t" not in lines[0] :]  # without a title or a header that has no tab
    return fit and _are_uneven(rows) and not any(" " in cell for cell in cells)


def _are_uneven(lines: list[str]) -> bool:
    """Tell whether the first two words change columns from line to line, or are not in adjacent columns."""
    tabs = {tuple(space.count("\t") for space in re.split(r"\S+", line)[:2]) for line in lines}
    return len(tabs) > 1 or any(between != 1 for _, between in tabs)


def spaced_rows(text: str) -> Iterator[TableRow]:
    """Yield the words of each line. Quotes and brackets hold words together, and # starts a comment."""
    for line, row in enumerate(text.split("\n"), 1):
        comment = COMMENT.match(row)
        words = (match for match in _WORD.finditer(row, comment.end() if comment else 0) if not match[3])
        yield TableRow(line, [match[1] or match[2] or match[4] or "" for match in words], bool(comment))


def delimited_rows(text: str, delimiter: str, source: Source) -> list[TableRow]:
    """Return the rows as CSV has them. Only a row that starts as a comment is one."""
    comments = set()

    def lines() -> Iterator[str]:
        for line, row in enumerate(io.StringIO(text), 1):
            if comment := COMMENT.match(row):
                comments.add(line)
                yield row[comment.end() :].replace('"', "")
            else:  # CSV allows nothing after a closing quote, so that can only be a comment
                yield re.sub(r'(?<=")\s+# [^"\t,;|]*$', "", row) if "#" in row else row

    reader, line, rows = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True), 1, []
    try:
        for cells in reader:
            rows.append(TableRow(line, [cell.strip() for cell in cells], line in comments))
            line = reader.line_num + 1
    except csv.Error as error:
        raise source.refusal(line, f"is not valid CSV: {error}; check its quotes") from None
    if "# " in text:
        _drop_remarks([row for row in rows if row.cells and not row.is_comment], text.split("\n"), source)
    return rows


def _drop_remarks(rows: list[TableRow], lines: list[str], source: Source) -> None:
    """Remove the comments that end rows after a number, or after a name that is a whole cell elsewhere.

    Any other # belongs to its cell, as in `Rack # 2`.
    """
    counts, dropped = Counter(cell for row in rows for cell in row.cells), []
    for line, cells, _ in rows:
        if not (remark := _REMARK.search(cells[-1])) or lines[line - 1].rstrip().endswith('"'):
            continue
        before, has_word = cells[-1][: remark.start()].strip(), re.search(r"[^\W\d]{2}", remark[1])
        if NUMBER.fullmatch(before) and (has_word or len(cells) > 2):
            cells[-1] = before
        elif has_word and not before and len(cells) > 2:
            cells[-1] = ""
        elif has_word and before and counts[before] and counts[cells[-1]] == 1:
            dropped.append((line, remark[0].strip(), before))
            cells[-1] = before
    if dropped:
        line, text, before = dropped[0]
        cause = f"{quote(text)} was taken for a comment, as {quote(before)} stands alone in another row"
        source.warn(line, f"{cause}; put the cell in quotes to keep it whole")
