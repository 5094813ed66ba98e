"""This module reads a user's file as text, whatever its encoding and line ends."""

import codecs
import re
from pathlib import Path

from netsim.core import limits
from netsim.core.errors import Origin, Problem, refusal
from netsim.core.input.compression import read_bytes

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_FENCE = re.compile(r"(\s*)```.*")  # of text that was copied from Markdown
_UNPACK, _EXPORT = "unpack it, or compress the one file with gzip", "save it as .xlsx or CSV"
_NOT_TEXT = {  # by the first bytes
    rb"PK\x03\x04.{26}mimetype": f"an OpenDocument file, such as .ods; {_EXPORT}",
    rb"PK\x03\x04.*xl/workbook\.bin": f"a binary Excel workbook (.xlsb); {_EXPORT}",
    rb"PK\x03\x04.*xl/workbook\.xml": "a workbook, where text is needed",
    rb"PK\x03\x04.*word/document": f"a Word document; copy its table to a spreadsheet, and {_EXPORT}",
    rb"PK\x03\x04.*\[Content_Types]": f"a damaged workbook, or another Office file; {_EXPORT}",
    rb"PK(\x03\x04|\x05\x06)": f"a zip archive; {_UNPACK}",
    rb"\xd0\xcf\x11\xe0": f"an old Excel workbook (.xls), or one with a password; {_EXPORT}",
    rb".{257}ustar[\x00 ][0 ][0\x00]": f"a tar archive; {_UNPACK}",
    rb"7z\xbc\xaf": f"a 7z archive; {_UNPACK}",
    rb"Rar!\x1a": f"a RAR archive; {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"compressed with Zstandard; {_UNPACK}",
    rb"\x1f\x8b": "compressed twice; unpack it once",
    rb"%PDF-": f"a PDF document; copy its table to a spreadsheet, and {_EXPORT}",
    rb"PAR1\x15": f"a Parquet file; {_EXPORT}",
    rb"SQLite format 3\x00": "an SQLite database; export the table as CSV",
    rb"\x93NUMPY": "a NumPy array (.npy); write it with numpy.savetxt",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file (.mat); write the matrix with writematrix",
}


def read_text(path: Path) -> tuple[str, list[Problem]]:
    """Return the text of a scenario file, which may be compressed, and any warning about it."""
    return decode(read_bytes(path, limits.FILE_BYTES), path)


def decode(data: bytes, path: Path) -> tuple[str, list[Problem]]:
    """Return a file's bytes as text with plain line ends, and a warning if their encoding had to be assumed."""
    origin = Origin(str(path))
    for start, kind in _NOT_TEXT.items():
        if re.match(start, data, re.DOTALL):
            raise refusal(origin, f"is {kind}")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except (UnicodeError, LookupError) as error:
        if b"\0" in data and not encoding.startswith(("utf-16", "utf-32")):
            raise refusal(origin, "is not a text file") from None
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise refusal(Origin(str(path), line), "is not readable text; save the file as UTF-8") from None
    if "\0" in text:
        raise refusal(origin, "is not a text file")
    assumed = [Problem(origin, "is not UTF-8, so it was read as Windows-1252")] * (encoding == "cp1252")
    return _plain(text), assumed


def _plain(text: str) -> str:
    """Unify the line ends, and drop byte-order marks and a Markdown fence. Every line keeps its number."""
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
