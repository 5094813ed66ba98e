"""This module skips what stands above the links of an edge list: titles, a header with unknown names, or counts."""

import itertools
from collections import Counter

from netsim.core.errors import quote
from netsim.core.input.cells import NUMBER, WHOLE, TableRow
from netsim.core.input.delimited import SPACE
from netsim.core.input.tables import Table
from netsim.network.topologies.files.link_rows import EDGES_HINT, MIN_ROWS, count_ends, filled, has_pandas_index

_SUFFIXES = (".edges", ".edgelist")


def below_preamble(rows: list[TableRow], table: Table, has_header: bool) -> list[TableRow]:
    """Return the rows of links. Whatever is skipped gets a warning, and so does what perhaps should be."""
    return _below_counts(_below_header(_below_titles(rows, table), table, has_header), table)


def _below_titles(rows: list[TableRow], table: Table) -> list[TableRow]:
    """Return the rows below any titles.

    With no header, a title can be told only from nodes that are all numbers, and by not filling their columns.
    """
    numbered = [all(map(NUMBER.fullmatch, row.cells[:2])) for row in rows]
    count = numbered.index(True) if any(numbered) else 0
    if not count or len(rows) < count + 2 or not all(numbered[count:]):
        return rows
    width, is_spaced = max(len(row.cells) for row in rows[count:]), table.delimiter == SPACE
    if not all(len(row.cells) > max(width, 2) + 1 if is_spaced else not any(row.cells[1:]) for row in rows[:count]):
        return rows
    table.contents.warn(rows[0].line, "was taken for a title, as all nodes below are numbers")
    return rows[count:]


def _below_header(rows: list[TableRow], table: Table, has_header: bool) -> list[TableRow]:
    """Skip a header with unknown names if it can only be one. If it is merely likely, ask the user for `columns`."""
    first, *rest = rows
    source, ends = table.contents, count_ends(rest)
    numbers = list(map(str, range(len(first.cells))))
    if has_pandas_index(rows):
        cause = "has the header and the index that pandas writes for columns with no names"
        raise source.refusal(first.line, f"{cause}; set `columns: {{from: 0, to: 1}}`, or `format: adjacency_matrix`")
    if len(first.cells) > 1 and first.cells == numbers and rest:
        if has_header or first.line == table.underlined or not any(map(NUMBER.fullmatch, ends)):
            source.warn(first.line, "was taken for the header that pandas writes for columns with no names")
            return rest
        is_likely = table.delimiter == "," or (table.delimiter != SPACE and len(numbers) > 2)
        if is_likely or any(row.cells[:2] == numbers[:2] for row in rest):
            cause = "was read as a link, but pandas writes this header for columns with no names"
            source.warn(first.line, f"{cause}; `columns: {{from: 0, to: 1}}` skips it, and `format: edges` confirms")
    is_underlined = first.line == table.underlined
    if all(map(NUMBER.fullmatch, first.cells[:2])) and not is_underlined:
        return rows
    hosts = {end.partition(":")[0] for end in ends}
    is_link = any(cell.partition(":")[0] in hosts for cell in first.cells[:2])
    if not is_link and len(rest) > 1 and len(first.cells) < 3 and all(map(NUMBER.fullmatch, ends)):
        source.warn(first.line, "was taken for a header, as all other nodes are numbers")
        return rest
    # A header has a word at the head of a column of numbers,
    is_titled = any(
        not NUMBER.fullmatch(cell) and all(NUMBER.fullmatch("".join(row.cells[index : index + 1])) for row in rest)
        for index, cell in enumerate(first.cells if len(rest) > 1 else ())
        if index > 1 or not is_link
    )
    # or only words, above rows that share no node with them.
    if not is_link and len(rest) > 1 and all(len(row.cells) == len(first.cells) > 2 for row in rest):
        is_titled |= not any(map(NUMBER.fullmatch, first.cells)) and all(row.cells[2] != first.cells[2] for row in rest)
    if has_header or is_underlined or is_titled or (table.delimiter in ",;" and source.suffix not in _SUFFIXES):
        cause = f"say which of {', '.join(map(quote, first.cells[:12]))} hold the ends of a link"
        hint = "as in `columns: {from: A, to: B}`; or `format: edges` if there is no header"
        is_list = len(first.cells) > 2 and is_link and len({row.cells[0] for row in rows}) == len(rows)
        is_list &= all(len(set(cells)) == len(cells) for cells in map(filled, rows))  # unlike those of a matrix
        raise source.refusal(first.line, f"{cause}, {hint}" + ", or `format: adjacency_list`" * is_list)
    if not is_link and len(rest) > 1 and len(first.cells) == 2:
        cause = "was read as a link, but no other link has either end; if it is a header or a title, start it with #"
        source.warn(first.line, cause)
    return rows


def _below_counts(rows: list[TableRow], table: Table) -> list[TableRow]:
    """Skip the counts of nodes and links, which come in either order, alone, on two lines, or with a third number."""
    is_lone = [len(filled(row)) == 1 for row in rows[:3]]
    top = 2 if is_lone == [True, True, False] else 1
    cells, rest = [cell for row in rows[:top] for cell in filled(row)], rows[top:]
    if len(cells) > 3 or not rest or not all(map(WHOLE.fullmatch, cells)) or all(is_lone):
        return rows
    source, line, counts, ends = table.contents, rows[0].line, list(map(int, cells)), count_ends(rest)
    nodes, links = len(ends), sum(len(filled(row)) > 1 for row in rest)
    is_linked = all(ends[cell] for cell in cells[:2])  # so that as a link it would add no node
    is_unlike = not any(map(NUMBER.fullmatch, ends)) or all(len(filled(row)) != len(cells) for row in rest)
    # Links that are listed in both directions may be counted once.
    agrees = any(Counter([nodes, each]) <= Counter(counts) for each in (links, links / 2))
    if len(counts) == 1:
        are_counts = counts[0] in (nodes, links)
    elif is_lone[0] or (is_unlike and links >= len(counts)):
        are_counts = agrees
    elif counts == [nodes, links] and source.suffix not in _SUFFIXES:
        are_counts = True
    else:
        is_plain = len(counts) == 2 and counts[0] == links and not is_linked
        are_counts = links >= MIN_ROWS and agrees and (is_plain or counts[0] == counts[1])
    if are_counts:
        source.warn(line, f"was skipped, as it holds the counts of nodes and links; {EDGES_HINT}")
        return rest
    if is_unlike and not is_lone[0] and links >= MIN_ROWS and counts[0] >= nodes and not ends[cells[0]]:
        cause = f"seems to hold counts, but the rows below have {nodes:,} nodes and {links:,} links"
        raise source.refusal(line, f"{cause}; start it with # to skip it, or else {EDGES_HINT}")
    # There may be more nodes than the links name.
    is_close = any(one in (links, links / 2) and other >= nodes for one, other in itertools.permutations(counts[:2], 2))
    if (links >= MIN_ROWS and is_close) or (is_lone[0] and max(counts) >= nodes):
        source.warn(line, f"may hold counts, but was not read so; start it with # to skip it, or else {EDGES_HINT}")
    return rows
