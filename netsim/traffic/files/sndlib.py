"""This module reads the demands of an SNDlib file, as rows of a source, a target and a value."""

import re

from netsim.core.input.cells import TableRow
from netsim.core.input.sndlib import PAIR, parse_network, section_lines
from netsim.core.input.tables import Contents

_NATIVE = re.compile(r"(?im)^[ \t]*(\?SNDlib|(NODES|DEMANDS)[ \t]*\([ \t]*(#.*)?$)")


def sndlib_demands(contents: Contents) -> list[TableRow] | None:
    """Return the demands, if the file is in one of SNDlib's formats."""
    text, rows = contents.text, []
    if contents.is_workbook:
        return None
    if re.match(r"\s*<([?!]|(\w+:)?network\b)", text, re.IGNORECASE):
        for demand in parse_network(text, contents).descendants("demand"):
            found = {tag.lower(): value for tag, value in demand.leaves().items()}
            cells = [demand.require(key, contents, found) for key in ("source", "target", "demandvalue")]
            rows.append(TableRow(demand.line, cells, False))
    elif _NATIVE.search(text, 0, 20_000):
        for line, row in section_lines(text, "DEMANDS", contents):
            if not (pair := PAIR.fullmatch(row)) or len(pair[4].split()) != 3:
                cause = "expected a demand, as in `name ( source target ) routing_unit value max_path_length`"
                raise contents.refusal(line, cause)
            rows.append(TableRow(line, [pair[2], pair[3], pair[4].split()[1]], False))
    else:
        return None
    if not rows:
        raise contents.refusal(None, "is an SNDlib file with no demands")
    return rows
