"""MkDocs hooks that let the same Markdown work as plain files and as a site.

A page may link to any file of the repository. The site gets a copy of each such file under `repository/`, and the
link is rewritten to lead there. A comment `<!-- docstrings: MODULE -->` becomes the reference of that module's public
names, so a reader of the plain file sees no directives.
"""

import importlib
import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
# The first two alternatives consume code, in which nothing is a link.
LINK = re.compile(r"```.*?```|`[^`\n]*`|\[(?P<text>[^\]]*)\]\((?P<path>[^)#:\s]+)(?P<anchor>#[^)\s]*)?\)", re.S)
DOCSTRINGS = re.compile(r"<!-- docstrings: ([\w.]+) -->")


def site_path(path):
    """Return the place in the site of a file of the repository."""
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    # MkDocs leaves out files and folders whose names start with a dot.
    return "/".join(["repository", *(re.sub(r"^\.", "dot-", name) for name in path.relative_to(ROOT).parts)])


def link_target(page, link):
    """Return the file or folder of the repository that a match of LINK leads to, or None."""
    if not link["path"]:
        return None
    target = (page.parent / link["path"]).resolve()
    return target if target.is_relative_to(ROOT) and target.exists() else None


def on_files(files, config):
    """Add the files outside docs/ that links lead to, directly or through other such files."""
    pages = [Path(file.abs_src_path) for file in files.documentation_pages()]
    while pages:
        page = pages.pop()
        for link in LINK.finditer(page.read_text("utf-8")):
            target = link_target(page, link)
            if target and target.is_file() and site_path(target) not in files.src_uris:
                files.append(File.generated(config, site_path(target), abs_src_path=str(target)))
                if target.suffix == ".md":
                    pages.append(target)
    return files


def on_page_markdown(markdown, page, config, files):
    """Point links at the site's copies, expand the comments that ask for docstrings, and rank the glossary first."""

    def relink(link):
        target = link_target(Path(page.file.abs_src_path), link)
        if not target:  # MkDocs reports a broken link itself
            return link[0]
        if target.is_dir():  # a site has no listings of folders
            return link["text"]
        path = posixpath.relpath(site_path(target), posixpath.dirname(page.file.src_uri) or ".")
        return f"[{link['text']}]({path}{link['anchor'] or ''})"

    def directives(comment):
        return "\n\n".join(f"::: {comment[1]}.{name}" for name in importlib.import_module(comment[1]).__all__)

    if page.file.src_uri == "glossary.md":  # set here, as front matter would show in the plain file
        page.meta["search"] = {"boost": 2}
    return DOCSTRINGS.sub(directives, LINK.sub(relink, markdown))
