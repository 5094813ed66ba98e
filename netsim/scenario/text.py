"""Reading a user's file as text, however it was saved."""

import codecs
from pathlib import Path

from netsim import limits
from netsim.errors import Origin, refusal

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_text(path: Path) -> tuple[str, list[str]]:
    """The file's text with plain line ends, and a warning if its encoding had to be assumed."""
    origin = Origin(str(path))
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise refusal(origin, f"cannot be read: {error.strerror}") from None
    if len(data) > limits.FILE_BYTES:
        raise refusal(origin, f"is larger than the limit of {limits.FILE_BYTES:,} bytes")

    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise refusal(Origin(str(path), line), "is not readable text; save the file as UTF-8") from None
    assumed = [f"{path} is not UTF-8, so it was read as Windows-1252"] if encoding == "cp1252" else []
    return text.replace("\r\n", "\n").replace("\r", "\n"), assumed


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if 0 in data[:2]:  # UTF-16 with no mark, told by its first character as YAML prescribes
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"
