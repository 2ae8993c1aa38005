"""Reading a heading or a name by whole words, so that none is passed over unnoticed."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

_LONGEST = 200


class Understood(NamedTuple):
    meanings: tuple[str, ...]  # in the order of their words, each once
    unknown: tuple[str, ...]


def folded(text: str) -> str:
    """Lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text[:_LONGEST].casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


class Vocabulary:
    """`phrases` has a pattern for each meaning; the empty meaning is for words that add nothing.

    A pattern matches folded words with one space between them. The longest match wins, and of two
    as long the earlier.
    """

    def __init__(self, phrases: Mapping[str, str]) -> None:
        self._phrases = phrases

    def understand(self, text: str) -> Understood:
        rest = " ".join(re.findall(r"[^\W_]+|[\"%°⌀]", folded(text)))
        meanings, unknown = [], []
        while rest:
            matches = (
                (match.end(), meaning)
                for meaning, pattern in self._phrases.items()
                if (match := re.match(f"(?:{pattern})(?= |$)", rest))
            )
            end, meaning = max(matches, key=lambda found: found[0], default=(0, ""))
            if not end:
                unknown.append(rest.partition(" ")[0])
            meanings.append(meaning)
            rest = rest[end or len(unknown[-1]) :].lstrip()
        return Understood(tuple(dict.fromkeys(filter(None, meanings))), tuple(unknown))
