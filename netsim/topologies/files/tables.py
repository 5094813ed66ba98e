"""Edge lists and CSV files: a link to a row."""

import csv
import io
import re
from collections.abc import Iterator

from pydantic import Field

from netsim.errors import quote, suggest
from netsim.scenario.fields import Section, Text
from netsim.topologies.files.listing import Attributes, LinkItem, Listing, NodeItem

Row = tuple[int, list[str]]  # a line and its cells

_END_NAMES = ["from to", "source target", "source destination", "src dst", "src dest", "node1 node2", "nodea nodeb"]
_HEADER_WITHIN = 20  # rows, as titles may stand above it
_COMMENT = re.compile(r"\s*(#|%|//)")
_WORD = re.compile(r"\"([^\"]*)\"|(\{.*\})|(#.*)|(\S+)")
_SETTING = re.compile(r"['\"]?([^'\"{:,]+?)['\"]?:\s*['\"]?([^'\",}]*)")
_NUMBER = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?")


class Columns(Section):
    source: Text = Field(alias="from")
    to: Text


def read_table(text: str, listing: Listing, columns: Columns | None, needs_header: bool | None) -> None:
    """With `needs_header` undecided, a file with commas or semicolons needs one unless it starts with numbers."""
    listing.declares_nodes, listing.is_directed = False, None
    if excel := re.match(r'"?sep=(.)"?\n', text):
        text = "\n" + text[excel.end() :]
    delimiter = excel[1] if excel else _delimiter(text)
    rows = [(line, cells) for line, cells in _rows(text, delimiter, listing) if any(cells)]
    header, (source, target), rows = _split_header(rows, columns, listing)
    if not header and rows and not all(map(_NUMBER.fullmatch, rows[0][1][:2])):
        if needs_header or (needs_header is None and delimiter in (",", ";")):
            cause = f"say which of {', '.join(map(quote, rows[0][1][:12]))} hold the ends of a link"
            raise listing.broken(
                rows[0][0], f"{cause}, as in `columns: {{from: A, to: B}}`; or `format: edges` if there is no header"
            )
        if len(rows) > 2 and all(_NUMBER.fullmatch(cell) for _, cells in rows[1:] for cell in cells[:2]):
            listing.warn(rows[0][0], "was taken for a header, as all other nodes are numbers")
            header, rows = rows[0][1], rows[1:]

    for line, cells in rows:
        if header and any(cells[len(header) :]):
            raise listing.broken(line, f"has {len(cells)} cells, but the header has {len(header)}")
        one, other = (cells[place] if place < len(cells) else "" for place in (source, target))
        rest = {place: cell for place, cell in enumerate(cells) if cell and place not in (source, target)}
        if one and other:
            listing.links.append(LinkItem(one, other, _attributes(header, rest, delimiter), line))
        elif one and not rest:
            listing.nodes.append(NodeItem(one, one, {}, line))
        else:
            raise listing.broken(line, "this link lacks one of its ends")
    if lone := [node.line for node in listing.nodes]:
        listing.warn(
            lone[0],
            f"names a node and no link, as do {len(lone) - 1:,} more rows" if lone[1:] else "names a node and no link",
        )


def _delimiter(text: str) -> str:
    """The one that most rows have, or none for spaces."""
    lines = [line for line in text[:20_000].split("\n") if line.strip() and not _COMMENT.match(line)]
    bare = [re.sub(r'"[^"]*"|\{.*\}|\s#.*', "_", line).strip(" ") for line in lines]
    counts = {mark: sum(mark in line for line in bare) for mark in "\t;|,"}
    best = max(counts, key=lambda mark: counts[mark])
    # In `a b 0,5` the comma is a decimal one.
    decimal = best == "," and all(re.fullmatch(r"[^,\s]+\s+[^,\s]+(\s+[-0-9]+(,[0-9]+)?)*", line) for line in bare)
    return best if counts[best] > len(bare) / 4 and not decimal else ""


def _rows(text: str, delimiter: str, listing: Listing) -> Iterator[Row]:
    if not delimiter:
        for line, row in enumerate(text.split("\n"), 1):
            words = (match[1] or match[2] or match[4] or "" for match in _WORD.finditer(row) if not match[3])
            yield (line, [] if _COMMENT.match(row) else [word for word in words if word not in ("--", "->", "<->")])
        return
    lines = ("\n" if _COMMENT.match(row) and not row.startswith(f"#{delimiter}") else row for row in io.StringIO(text))
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True), 1
    try:
        for cells in reader:
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise listing.broken(line, f"is not valid CSV: {error}; check its quotes") from None


def _split_header(rows: list[Row], columns: Columns | None, listing: Listing) -> tuple[list[str], list[int], list[Row]]:
    """The header if there is one, the places of the ends, and the rows after it."""
    pairs = [[_fold(columns.source), _fold(columns.to)]] if columns else [names.split() for names in _END_NAMES]
    for number, (line, cells) in enumerate(rows[:_HEADER_WITHIN]):
        folded = list(map(_fold, cells))
        for pair in pairs:
            if set(pair) <= set(folded) and (columns or not _is_data(pair, rows[number + 1 :])):
                if any(folded.count(name) > 1 for name in pair) or pair[0] == pair[1]:
                    raise listing.broken(line, "the two ends need two columns, each named once")
                # Joined tables repeat their header.
                return (cells, list(map(folded.index, pair)), [row for row in rows[number + 1 :] if row[1] != cells])
    if columns and rows:
        line, cells = max(rows[:_HEADER_WITHIN], key=lambda row: sum(map(bool, row[1])))
        missing = next(name for name in (columns.source, columns.to) if _fold(name) not in map(_fold, cells))
        raise listing.broken(line, f"has no column {quote(missing)}; {suggest(missing, cells)}")
    return [], [0, 1], rows


def _fold(name: str) -> str:
    return re.sub(r"[\s_]+", "", name).casefold()


def _is_data(pair: list[str], later: list[Row]) -> bool:
    """Nodes can be named `node1` and `node2`, and then other rows are likely to name one of them too."""
    return any(len(set(pair) & set(map(_fold, cells))) == 1 for _, cells in later)


def _attributes(header: list[str], cells: dict[int, str], delimiter: str) -> Attributes:
    """With no header, columns are known by their numbers from 1, and the third is also `weight`."""
    attributes = dict.fromkeys(header, "")
    for place, cell in cells.items():
        if cell.startswith("{") and not header:  # as NetworkX writes
            attributes |= {key.strip(): value.strip() for key, value in _SETTING.findall(cell)}
            continue
        # A comma in a number is a decimal one, unless it could as well part thousands.
        if _NUMBER.fullmatch(cell) and (delimiter == ";" or not re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", cell)):
            cell = cell.replace(",", ".")
        attributes |= dict.fromkeys([header[place]] if header else [str(place + 1)] + ["weight"] * (place == 2), cell)
    return attributes
