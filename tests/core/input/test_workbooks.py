"""A workbook or a compressed file is read as its text would be, within the limits, or else refused by name."""

import bz2
import gzip
import io
import lzma
import tarfile
import tracemalloc
import zipfile
from pathlib import Path

import openpyxl
import pytest
from support import read
from topology_files import assert_read, network_in, refusal

from netsim.core import limits


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "Hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def patched(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return zipped({name: archive.read(name).replace(old, new) for name in archive.namelist()})


LINKS = [["from", "to", "km"], [1, 2, 0.5], [2, "3", 1.25]]
FORMULA = workbook(Links=[["from", "to"], [1, "=1+1"]])


@pytest.mark.parametrize(
    ("data", "keys"),
    [
        (workbook(Links=LINKS), {}),
        (gzip.compress(workbook(Links=LINKS)), {}),
        (workbook(Empty=[], Hidden=[["x"]], Links=[[], [None, "Our links"], *([None, *row] for row in LINKS)]), {}),
        (workbook(Nodes=[["name"]], Links=LINKS), {"sheet": "links"}),
        (patched(workbook(Links=LINKS), b"<v>2</v>", b"<v>2.0</v>"), {}),
        (patched(workbook(Links=LINKS), b'ref="A1:C3"', b'ref="A1:B2"'), {}),
        (patched(workbook(Links=LINKS), b"<v>2</v>", b"<f>1+1</f><v>2</v>"), {}),
        (workbook(Links=[[None, 1, 2, 3], [1, None, 1], [2, 1, None, 1], [3, None, 1]]), {}),
    ],
    ids=["plain", "gzip", "margins", "sheet", "whole", "range", "formula", "matrix"],
)
def test_workbooks(tmp_path, data, keys):
    assert_read(tmp_path, data, "1-2 2-3", **keys)


def tarred():
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("net.csv"))
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "keys", "cause"),
    [
        (workbook(Old=LINKS, New=LINKS), {}, "has the sheets 'Old', 'New'; choose one"),
        (workbook(Links=LINKS), {"sheet": "Lnks"}, "did you mean 'Links'"),
        (workbook(Links=LINKS), {"delimiter": "tab"}, "`delimiter` is for text"),
        (workbook(Links=LINKS), {"format": "gml"}, "this file is a workbook"),
        (workbook(Links=[*LINKS, [], [None, 4]]), {}, "net:5: this link lacks"),
        (FORMULA, {}, "net:2: the formula in B2 has no saved value"),
        (patched(FORMULA, b"</f>", b"</f><v>0</v>"), {}, "the formula in B2 has no saved value"),
        (patched(workbook(Links=LINKS), b"</sheetData>", b""), {}, "damaged workbook"),
        (patched(workbook(Links=LINKS), b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), {}, "entities"),
        (workbook(Links=LINKS)[:-40], {}, "damaged workbook"),
        (zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}), {}, ".ods"),
        (zipped({"net.csv": "a,b"}), {}, "is a zip archive"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(99), {}, "(.xls)"),
        (tarred(), {}, "is a tar archive"),
        (gzip.compress(b"a b\n" * 99)[:-9], {}, "cannot be unpacked"),
        (b"\x81\x02\x00\x03", {}, "is not a text file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_text_is_refused_by_name(tmp_path, data, keys, cause):
    assert cause in refusal(tmp_path, data, **keys)


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_the_suffix_under_that_of_the_compression_counts(tmp_path, suffix, module):
    assert_read(tmp_path, module.compress(b"a b c"), "a-b a-c", name=f"net.ADJLIST.{suffix}")


@pytest.mark.parametrize("kind", ["gzip", "workbook", "wide", "long", "shared"])
def test_the_limits_hold_for_the_unpacked_size(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(limits, "TOPOLOGY_BYTES", 200_000)
    monkeypatch.setattr(limits, "SHEET_CELLS", 50_000)
    data = {
        "gzip": lambda: gzip.compress(bytes(30_000_000)),
        "workbook": lambda: patched(workbook(Links=LINKS), b"<sheetData>", b"<sheetData>" + b" " * 30_000_000),
        "wide": lambda: workbook(Links=[{"XFD": 1}] * 200),
        "long": lambda: patched(workbook(Links=LINKS), b'<row r="3"', b'<row r="999999999"'),
        "shared": lambda: workbook(Links=[["x" * 30_000]] * 200),
    }[kind]()
    network_in(tmp_path, workbook(Links=LINKS))  # so that imports are not counted
    tracemalloc.start()
    cause = refusal(tmp_path, data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "the limit of" in cause
    assert peak < 5_000_000


def test_traffic_comes_from_the_same_kinds_of_file(tmp_path):
    def demand(content, kind="matrix", **keys):
        (tmp_path / "traffic").write_bytes(content)
        pattern = {"type": kind, "path": str(tmp_path / "traffic"), **keys}
        study = {"topology": {"type": "ring", "nodes": 3}, "workload": {"pattern": pattern}, "measures": "bandwidth"}
        (case,) = read(study).cases
        return [each.tolist() for each in case.workload.pattern.entries(case.topology.build())]

    rows = [["source", "target", "weight"], [0, 2, 4]]
    assert demand(workbook(A=LINKS, B=rows), sheet="B") == [[0], [2], [4]]
    assert demand(gzip.compress(b"cycle~source~target\n4~0~2"), "trace", delimiter="~") == [[0], [2], [4]]
    assert demand(b"| from | to | rate |\n|--|--|--|\n| 0 | 2 | 4 |") == [[0], [2], [4]]


def test_the_topology_command_takes_a_workbook(netsim):
    Path("net.xlsx").write_bytes(workbook(Old=[["x"]], New=LINKS))
    assert "3 nodes and 2 links" in netsim("topology", "net.xlsx", "--set=topology.sheet=New").stdout
