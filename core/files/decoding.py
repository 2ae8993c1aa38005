"""From the bytes of a user's file to text, however it was saved."""

import codecs
import re
from typing import NamedTuple

from core.errors import InputError
from core.text import quoted

SPREADSHEET_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_STRAY = "[\udc80-\udcff]"  # a byte that is not UTF-8
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Decoded(NamedTuple):
    text: str  # with \n line ends
    guessed: bool  # nothing in the file said which code page it is in


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """A byte-order mark decides; then UTF-16 by its zeros, UTF-8, and last Windows-1252."""
    if content.startswith(SPREADSHEET_MARKS):
        raise InputError("This is a spreadsheet or an archive, and text is needed here.")
    encoding = encoding or _marked(content)
    try:
        text, guessed = content.decode(encoding or "utf-8"), False
    except LookupError:
        raise InputError(
            f"There is no encoding {quoted(encoding)}. Try cp1250 or cp1251."
        ) from None
    except UnicodeError:
        if encoding:
            raise InputError(f"The file is not valid {encoding}. Save it again as UTF-8.") from None
        text, guessed = _western(content.removeprefix(codecs.BOM_UTF8)), True
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"Line {line} holds binary data, not text. Export the file again.")
    return Decoded(re.sub("\r\r?\n?" if "\r\r\n" in text else "\r\n?", "\n", text), guessed)


def _western(content: bytes) -> str:
    """Windows-1252, or UTF-8 into which a few such bytes were pasted."""
    text = content.decode("utf-8", "surrogateescape")
    if len(re.findall("[^\0-\x7f]", text)) <= 2 * len(re.findall(_STRAY, text)):
        return content.decode("cp1252", "replace")
    return re.sub(_STRAY, lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text)


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) / 5 > 2 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
