"""This module lists and copies the scenarios and topologies that come with netsim."""

from collections.abc import Iterator
from pathlib import Path

from netsim.core.atomic_files import replacing, writing_to
from netsim.core.errors import Origin, Problem, Refusal
from netsim.core.input.yaml_reader import parse
from netsim.core.package import PACKAGE

# A wheel has them inside the package, and a checkout beside it.
_ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent


def _bundled() -> dict[str, str]:
    """Return the text of each bundled file, by its relative path."""
    files = (file for folder in ("scenarios", "topologies") for file in sorted((_ROOT / folder).rglob("[!.]*")))
    return {file.relative_to(_ROOT).as_posix(): file.read_text("utf-8") for file in files if file.is_file()}


def list_examples() -> Iterator[tuple[str, str]]:
    """Yield the relative path and the title of each example."""
    for name, text in _bundled().items():
        title = parse(text, Origin(name, 1))[0].child("name") if name.endswith(".yaml") else None
        yield name, title.text if title else text.partition("\n")[0].lstrip("#/ ")


def copy_examples(folder: Path) -> int:
    """Copy the examples to a folder, and return how many there are. If one would replace a user's work, copy none."""
    texts = {folder / name: text for name, text in _bundled().items()}
    with writing_to(folder):
        changed = [path for path, text in texts.items() if path.exists() and path.read_text("utf-8", "replace") != text]
    if changed:
        cause = "exists and differs from the example, so nothing was copied; choose another folder"
        raise Refusal(*(Problem(Origin(str(path)), cause) for path in changed))
    for path, text in texts.items():
        if not path.exists():
            with replacing(path) as file:
                file.write(text)
    return len(texts)
