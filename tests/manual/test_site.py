"""Links work in the plain files, and the manual builds into a complete site that needs no network."""

import json
import re
import subprocess
import sys
from collections import Counter
from urllib.parse import unquote

import pytest
from markdown_pages import DOCS, FENCE, all_pages, page_id
from ruamel.yaml import YAML
from support import ROOT

import netsim
from netsim import star_graph

TERMS = "MTTR", "k-out-of-n", "CTMC", "preventive maintenance", "importance sampling", "common random numbers"


def prose(page):
    return FENCE.sub("", page.read_text("utf-8"))


def links(page):
    """The file and the anchor of each link within the repository, whether inline or by reference."""
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    for target in re.findall(r"\]\(([^)\s]+)", text) + re.findall(r"^\[[^\]]+\]: +(\S+)", text, re.M):
        if not re.match(r"https?:|mailto:", target):
            path, _, anchor = unquote(target).partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    """Those that a code host gives the headings. The strict build checks those of the site."""
    seen = Counter()
    for heading in re.findall(r"^#+ +(.*)", prose(page), re.M):
        slug = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
        yield f"{slug}-{seen[slug]}" if seen[slug] else slug
        seen[slug] += 1


def broken_links(page):
    return [
        (path.name, anchor)
        for path, anchor in links(page)
        if not path.exists() or (anchor and path.suffix == ".md" and anchor not in anchors(path))
    ]


def nav_pages(entry):
    if isinstance(entry, str):
        return [entry]
    return [page for each in (entry.values() if isinstance(entry, dict) else entry) for page in nav_pages(each)]


def test_links_lead_somewhere():
    assert {page_id(page): broken for page in all_pages() if (broken := broken_links(page))} == {}


def test_broken_links_and_anchors_are_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`?\n[1](#a-b) [2](page.md#c) [3](gone.md) `[4](code.md)`\n```sh\n# c\n```\n[5]: lost.md\n")
    assert broken_links(page) == [("page.md", "c"), ("gone.md", ""), ("lost.md", "")]


def test_every_page_is_in_the_nav_and_the_index():
    pages = set(DOCS.glob("**/*.md"))
    nav = nav_pages(YAML(typ="safe").load(ROOT / "mkdocs.yml")["nav"])
    assert pages - {DOCS / page for page in nav} == set()
    assert pages - {path for path, _ in links(DOCS / "index.md")} == {DOCS / "index.md"}


def test_the_plain_pages_name_the_whole_python_interface():
    for module, page in (netsim, "python.md"), (star_graph, "star-graphs.md"):
        text = (DOCS / "reference" / page).read_text("utf-8")
        assert [name for name in module.__all__ if not re.search(f"`{name}[`(]", text)] == []


def test_the_site(tmp_path):
    """One test has all the checks, so that parallel workers do not each build the site."""
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        pytest.fail(done.stderr)

    entries = json.loads((tmp_path / "search/search_index.json").read_text("utf-8"))["docs"]
    titles = " ".join(entry["title"] for entry in entries).lower()
    assert [term for term in TERMS if term.lower() not in titles] == []

    places = {entry["location"] for entry in entries}
    expected = {f"reference/python.html#netsim.{name}" for name in netsim.__all__}
    expected |= {f"reference/star-graphs.html#netsim.star_graph.{name}" for name in star_graph.__all__}
    assert expected - places == set()

    assert (tmp_path / "repository/scenarios/hot_spot.yaml").exists()
    assert (tmp_path / "repository/reports/sample/report.html").exists()
    remote = re.compile(r'<(?:script|link|img)\b[^>]*(?:src|href)="(?:https?:)?//[^"]*')
    assert [found for page in tmp_path.glob("**/*.html") for found in remote.findall(page.read_text("utf-8"))] == []
