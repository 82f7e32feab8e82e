"""Reading text files in whichever encoding and line endings an editor saved them."""

import codecs
from pathlib import Path

from synth.errors import InputError

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = [
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
]


def read_text(path: Path, megabytes: int = 1) -> str:
    """The text of a file, with Unix line endings. A file over `megabytes` is refused."""
    try:
        with path.open("rb") as file:
            data = file.read(megabytes * 10**6 + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the path.") from None
    if len(data) > megabytes * 10**6:
        raise InputError(f"is larger than {megabytes} MB. Check that it is the right file.")
    return decode(data)


def decode(data: bytes, code_page: str = "cp1252") -> str:
    """Text with plain line ends, from Unicode in any of its encodings or else from `code_page`."""
    try:
        text = _decode(data, code_page)
    except UnicodeDecodeError:
        raise InputError("is not a text file. Save it as UTF-8.") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\u00a0", " ")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _decode(data: bytes, code_page: str) -> str:
    for marks, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(marks):
            return data.decode(encoding)
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode(code_page, "replace")
