"""This module parses XML into a tree. It uses Expat directly, which gives lines and can refuse entities."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from netsim.core.input.source import Source


@dataclass
class Element:
    """An element has its tag without the namespace, and the line where it starts."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: "list[Element]" = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """Return the text that stands directly inside the element."""
        return "".join(self.pieces).strip()

    def descendants(self, tag: str) -> Iterator["Element"]:
        """Yield the elements with this tag at any depth, but not from a user's own markup in a `data` below."""
        for child in self.children:
            if child.tag == tag:
                yield child
            if child.tag != "data":
                yield from child.descendants(tag)

    def leaves(self) -> dict[str, str]:
        """Return the text of the innermost elements, by the first of each tag."""
        inner = {key: value for child in reversed(self.children) for key, value in child.leaves().items()}
        return inner or {self.tag: self.text}

    def require(self, key: str, source: Source, among: dict[str, str] | None = None) -> str:
        """Return an attribute that the format requires, or refuse the file. `among` replaces the attributes."""
        if not (value := (self.attributes if among is None else among).get(key)):
            raise source.refusal(self.line, f"this {self.tag} has no `{key}`")
        return value


def parse_xml(text: str, source: Source, root: str, tags: Container[str]) -> Element:
    """Return the root element. The format's own `tags`, and their attributes, may be in any letter case."""
    parser, stack = expat.ParserCreate(), [Element("", {}, 1)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        source.check_depth(parser.CurrentLineNumber, len(stack))
        if tag.lower() in tags and all(each.tag != "data" for each in stack):  # what `data` holds is the user's
            tag, attributes = tag.lower(), {key.lower(): value for key, value in attributes.items()} | attributes
        stack[-1].children.append(Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber))
        stack.append(stack[-1].children[-1])

    def refuse_entity(name: str, *_: object) -> None:
        raise source.refusal(parser.CurrentLineNumber, f"uses the XML entity '{name}'; entities are not expanded")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: stack.pop()
    parser.CharacterDataHandler = lambda piece: stack[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    # XML allows nothing before its declaration, so blank lines there move to after it.
    blank = text[: len(text) - len(text.lstrip())]
    try:
        parser.Parse(text.lstrip().replace(">", ">" + "\n" * blank.count("\n"), 1), True)
    except expat.ExpatError as error:
        raise source.refusal(error.lineno, f"is not valid XML: {expat.ErrorString(error.code)}") from None
    (document,) = stack[0].children
    if document.tag != root:
        raise source.refusal(document.line, f"is XML, but starts with <{document.tag}> and not <{root}>")
    return document
