"""This module reads Pajek's format: a count of vertices with their labels, and then sections of edges or arcs."""

from netsim.core import limits
from netsim.core.errors import quote
from netsim.core.input.cells import NUMBER, WHOLE, TableRow
from netsim.core.input.delimited import spaced_rows
from netsim.network.topologies.files.listing import LinkItem, Listing, NodeItem

_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read_pajek(text: str, listing: Listing) -> None:
    """List the vertices, which count from 1 and need no line of their own, and the links of every section."""
    sections: list[tuple[TableRow, list[TableRow]]] = []
    for row in spaced_rows(text):
        if row.cells and not row.is_comment:
            if row.cells[0].startswith("*") or not sections:
                sections.append((row, []))
            else:
                sections[-1][1].append(row)
    for heading, rows in sections:
        section = heading.cells[0].lower()
        if section == "*vertices" and not listing.nodes:
            _read_vertices(heading, rows, listing)
        elif section in _LINKS and listing.nodes:
            listing.is_directed |= section.startswith("*arcs") and bool(rows)
            _read_links(section, heading.line, rows, listing)
        elif section != "*network" or listing.nodes:
            cause = f"did not expect {quote(heading.cells[0])}; Pajek has one *Vertices, and then *Edges or *Arcs"
            raise listing.refusal(heading.line, cause)


def _read_vertices(heading: TableRow, rows: list[TableRow], listing: Listing) -> None:
    count = "".join(heading.cells[1:2])
    if not WHOLE.fullmatch(count) or int(count) > limits.FILE_LINKS:
        raise listing.refusal(heading.line, f"Pajek's *Vertices needs their count, up to {limits.FILE_LINKS:,}")
    nodes = {name: NodeItem(name, name, {}, heading.line) for name in map(str, range(1, int(count) + 1))}
    for line, (name, *rest), _ in rows:
        if name not in nodes or nodes[name].line != heading.line:
            raise listing.refusal(line, f"{quote(name)} is no new number among Pajek's vertices 1 to {count}")
        position = dict(zip("xy", rest[1:3], strict=False)) if all(map(NUMBER.fullmatch, rest[1:3])) else {}
        nodes[name] = NodeItem(name, "".join(rest[:1]) or name, position, line)
    listing.nodes = list(nodes.values())


def _read_links(section: str, start: int, rows: list[TableRow], listing: Listing) -> None:
    if section == "*matrix" and [len(row.cells) for row in rows] != [len(listing.nodes)] * len(listing.nodes):
        raise listing.refusal(start, "Pajek's *Matrix needs a row and a column for each vertex")
    for number, (line, cells, _) in enumerate(rows, 1):
        if section == "*matrix":
            entries = ((index, cell) for index, cell in enumerate(cells, 1) if cell.strip("0."))
            links = [(str(number), str(index), cell) for index, cell in entries]
        elif section.endswith("list"):
            links = [(cells[0], cell, "") for cell in cells[1:]]
        elif len(cells) > 1:
            links = [(cells[0], cells[1], "".join(filter(NUMBER.fullmatch, cells[2:3])))]
        else:
            raise listing.refusal(line, "this link lacks one of its ends")
        listing.check_links(line, len(links))
        listing.links += [LinkItem(one, other, {"weight": cell} if cell else {}, line) for one, other, cell in links]
