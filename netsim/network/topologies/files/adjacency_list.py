"""An adjacency list has a row for each node, with its neighbours after it."""

import io
import itertools
import re
from collections import Counter, defaultdict

from netsim.core.errors import quote
from netsim.core.input.cells import WHOLE, TableRow
from netsim.core.input.delimited import COMMENT, SPACE, spaced_rows
from netsim.core.input.tables import Contents
from netsim.network.topologies.files.link_rows import filled
from netsim.network.topologies.files.listing import LinkItem, Listing, NodeItem

_WITH_COLON = re.compile(r"\s*+(?:\"([^\"]+)\"|([^:,;\t\"{]++)):(\s.*|[^:]*)")
_WORD = re.compile(r"[^\W\d_]{2,}\.?")
_VALUE = re.compile(r"\{.*|[0-9]*\.[0-9]+")


def rows_with_colons(contents: Contents) -> list[TableRow]:
    """Return the rows if every line is a node and a colon, as in `a: b c`, `a: b, c` or `a: [b, c]`."""
    if contents.is_workbook:
        return []
    found, is_tight = [], False
    for line, row in enumerate(io.StringIO(contents.text), 1):
        if row.strip() and not COMMENT.match(row):
            if not (match := _WITH_COLON.fullmatch(row.rstrip())) or ": " in match[3]:
                return []
            is_tight = is_tight or bool(match[3][:1].strip())
            found.append((line, match[1] or match[2].strip(), match[3].partition(" # ")[0].strip(" \t[]{}")))
    marks = (mark for mark in ",;" if any(mark in rest for *_, rest in found))
    delimiter, names, rows = contents.delimiter or next(marks, SPACE), {name for _, name, _ in found}, []
    for line, name, rest in found:
        cells = next(spaced_rows(rest)).cells if delimiter == SPACE and rest not in names else rest.split(delimiter)
        rows.append(
            TableRow(line, [name, *([rest] if rest in names else (cell.strip(" \t'\"") for cell in cells))], False)
        )
    # With no space after it, a colon more likely stands before a port.
    return [] if is_tight and not is_adjacency_list(rows) else rows


def is_adjacency_list(rows: list[TableRow]) -> bool:
    """Tell whether every neighbour has a row too, and each link stands in both its rows or always in the earlier."""
    if len({row.cells[0] for row in rows}) < len(rows) - 1:
        return False
    rows = _without_counts(rows)
    indices = {row.cells[0]: index for index, row in enumerate(rows)}
    if len(indices) < len(rows) or not any(any(row.cells[2:]) for row in rows):
        return False
    if not all(cell in indices for row in rows for cell in row.cells if cell):
        return False
    arcs = _arcs(rows)
    if all(arcs[other, one] == count and one != other for (one, other), count in arcs.items()):
        # A weighted ring can look so by accident. It then has the same links either way, and keeps its weights.
        as_edges = Counter(pair for row in rows for pair in (tuple(row.cells[:2]), tuple(row.cells[1::-1])))
        return as_edges != arcs
    return all(indices[one] < indices[other] for one, other in arcs) and not any(rows[-1].cells[1:])


def could_be_adjacency_list(rows: list[TableRow]) -> bool:
    """Tell whether no node has two rows and no cell is plainly a value, which is enough in a file named .adj."""
    rows = _without_counts(rows)
    has_values = any(_VALUE.fullmatch(cell) for row in rows for cell in row.cells[2:])
    return len({row.cells[0] for row in rows}) == len(rows) and not has_values


def _arcs(rows: list[TableRow]) -> Counter[tuple[str, ...]]:
    return Counter((row.cells[0], cell) for row in rows for cell in row.cells[1:] if cell)


def _without_counts(rows: list[TableRow]) -> list[TableRow]:
    """Return the rows without a first one that counts the rows below, and perhaps then their links."""
    first, *rest = rows
    counts = filled(first)
    if not rest or len(counts) > 2 or counts[0] != str(len(rest)) or not all(map(WHOLE.fullmatch, counts)):
        return rows
    arcs = sum(bool(cell) for row in rest for cell in row.cells[1:])
    is_node = counts[0] not in (row.cells[0] for row in rest) and any(counts[0] in row.cells for row in rest)
    return rest if not is_node and all(arcs in (int(count), 2 * int(count)) for count in counts[1:]) else rows


def read_adjacency_list(rows: list[TableRow], listing: Listing) -> None:
    """List each row's node, and a link to each of its neighbours."""
    listing.is_adjacency = True
    if len(below := _without_counts(rows)) < len(rows):
        listing.warn(rows[0].line, "was skipped, as it holds the counts of this adjacency list")
    names = {row.cells[0] for row in below}
    if listing.delimiter == SPACE:
        _check_split_names(below, names, listing)
    for line, (name, *neighbours), _ in below:
        if not name:
            raise listing.refusal(line, "a row of an adjacency list starts with its node")
        if any(_VALUE.fullmatch(cell) and cell not in names for cell in neighbours):
            raise listing.refusal(line, "an adjacency list holds only names; for weights, give each link a row")
        listing.check_links(line, len(neighbours))
        listing.nodes.append(NodeItem(name, name, {}, line))
        listing.links += [LinkItem(name, other, {}, line) for other in neighbours if other]


def _check_split_names(rows: list[TableRow], names: set[str], listing: Listing) -> None:
    """Warn of one name that a space seems to have split, and refuse the file if there are several.

    NetworkX writes `New York` with no quotes. Then York starts no row, and only ever follows New, which does.
    """
    before = defaultdict(list)
    for row in rows:
        for word, after in itertools.pairwise(row.cells):
            if after not in names:
                before[after].append(word)
    split = {
        row.cells[1]: row
        for row in rows
        if len(row.cells) > 1 and _WORD.fullmatch(row.cells[0]) and set(before.get(row.cells[1], ())) == {row.cells[0]}
    }
    # A leaf may lack a row too, but it stands only once, in a list that leaves other rows out as well.
    if len(split) < len(before) or all(len(row.cells) > 1 for row in rows):
        split = {word: row for word, row in split.items() if len(before[word]) > 1}
    if not split:
        return
    word, (line, cells, _) = next(iter(split.items()))
    cause = f"{quote(' '.join(cells[:2]))} may be one name; put it in quotes, or give {quote(word)} a row of its own"
    if len(split) > 1:
        raise listing.refusal(line, cause)
    listing.warn(line, f"was read as two nodes, but {cause}")
