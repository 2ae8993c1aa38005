"""Users' text: keeping it harmless, within limits, and readable in plain ASCII."""

import re
import unicodedata
from collections.abc import Iterable

from core.errors import InputError

MAX_NAME = 200
MAX_NOTES = 100_000

# Colour codes, C0 and C1 controls but tab and newline, direction overrides, and non-characters.
_CONTROL = "\x1b\\[[0-9;]*m|[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]"
_SURROGATE = "[\ud800-\udfff]"
_WORDS = {
    "Ω": "ohm",
    "±": "+/-",
    "°": " deg",
    "λ/4": "1/4 wave",
    "λ": "wave",
    "Ø": "dia",
    "…": "...",
    "√": "sqrt ",
    "ß": "ss",
}
_SIGNS = str.maketrans(
    "×·–−—‘’“”→←↑↓›●•øµ¶─━│┌┐└┘├┤┬┴┼┷┿┯╌┊░■█▒",
    "x----''\"\"><^v>**ou|-=|+++++++++===-:.###",
)


def printable(text: str) -> str:
    """The text without control codes. Line breaks and tabs stay."""
    if text.isprintable():
        return text
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return re.sub(_SURROGATE, "\ufffd", re.sub(_CONTROL, "", text))


def one_line(text: str) -> str:
    return " ".join(printable(text).split())


def quoted(value: object) -> str:
    """A value as an error message shows it: harmless and short."""
    text = one_line(str(value)[:200])
    return f"'{text[:57]}...'" if len(text) > 60 else f"'{text}'"


def checked(text: str, field: str, limit: int = MAX_NAME) -> str:
    """Text fit to store. Only long fields may hold line breaks."""
    if len(text) > limit:
        raise InputError(
            f"The {field} has {len(text):,} characters; shorten it to {limit:,}.", field
        )
    return printable(text) if limit > MAX_NAME else one_line(text)


def to_ascii(text: str) -> str:
    if text.isascii():
        return text
    for symbol, word in _WORDS.items():
        text = text.replace(symbol, word)
    letters = unicodedata.normalize("NFKD", text.translate(_SIGNS))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return bare.encode("ascii", "replace").decode()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def either(choices: Iterable[object]) -> str:
    """Such as '2, 3 or 4'."""
    *most, last = map(str, choices)
    return f"{', '.join(most)} or {last}" if most else last
