"""The repository's Markdown pages, and the examples in them."""

import os
import re
from pathlib import Path

from support import ROOT

DOCS = ROOT / "docs"
MANUAL = [ROOT / "README.md", ROOT / "CHANGELOG.md", ROOT / "topologies/README.md", *sorted(DOCS.glob("**/*.md"))]
WALKTHROUGHS = [page for page in MANUAL if page.parent.name in ("tutorials", "guides")]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.S | re.M)


def all_pages():
    """Every Markdown file, but for those in hidden folders and in what builds and runs write."""
    for folder, subfolders, names in os.walk(ROOT):
        subfolders[:] = [name for name in subfolders if name[0] != "." and name not in ("site", "dist", "venv")]
        yield from (Path(folder, name) for name in sorted(names) if name.endswith(".md"))


def page_id(page):
    return page.relative_to(ROOT).as_posix()


def fences(page):
    """The language and the text of each code block."""
    return FENCE.findall(page.read_text("utf-8"))


def blocks(language, page):
    return [text for kind, text in fences(page) if kind == language]


def save_files(page):
    """Write the files that a page tells its reader to save, as in "Save this as `study.yaml`:"."""
    for name, text in re.findall(r"\sas\s`([\w.]+)`:\n\n```\w+\n(.*?)```", page.read_text("utf-8"), re.S):
        Path(name).write_text(text, "utf-8")
