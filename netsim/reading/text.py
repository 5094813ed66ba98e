"""Reading a user's file as text, however it was saved."""

import codecs
import re
from pathlib import Path

from netsim import limits
from netsim.errors import Origin, Problem, refusal

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_FENCE = re.compile(r"(\s*)```.*")  # of text that was copied from Markdown


def read_text(path: Path, most: int = limits.FILE_BYTES) -> tuple[str, list[Problem]]:
    """The file's text with plain line ends, and a warning if its encoding had to be assumed."""
    origin = Origin(str(path))
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise refusal(origin, f"cannot be read: {error.strerror}") from None
    if len(data) > most:
        raise refusal(origin, f"is larger than the limit of {most:,} bytes")

    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except (UnicodeError, LookupError) as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise refusal(Origin(str(path), line), "is not readable text; save the file as UTF-8") from None
    if "\0" in text:
        raise refusal(origin, "is not a text file; if it is compressed or a workbook, unpack or export it")
    assumed = [Problem(origin, "is not UTF-8, so it was read as Windows-1252")] * (encoding == "cp1252")
    return _plain(text), assumed


def _plain(text: str) -> str:
    """Every line keeps its number."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Files that were joined keep their byte-order marks, and `copy` on Windows ends them with Ctrl-Z.
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")
    if (fence := _FENCE.match(text)) and text.rstrip().endswith("\n```"):
        return fence[1] + text[fence.end() :].rstrip().removesuffix("```")
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if 0 in data[:2]:  # UTF-16 with no mark, told by its first character as YAML prescribes
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        declared = re.match(rb"\s*<\?xml[^>]*encoding=.(?!utf)([\w-]+)", data, re.IGNORECASE)
        return declared[1].decode() if declared else "cp1252"
    return "utf-8"
