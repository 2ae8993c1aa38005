"""The answers to the wizard's questions, as text by name, and what each means as a value.

Drafts and builds store them, so a name is never changed. An empty answer means the default.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from core.errors import InputError, blaming
from core.text import either, quoted
from core.units import Unit, parse_count, parse_length_mm, parse_number

Choice = TypeVar("Choice", bound=str)

SETTINGS = (
    "unit",
    "market",
    "region",
    "builder",
    "directivity",
)  # remembered from one design to the next
DETAILS = ("name", "builder", "date", "notes", "status")
BRANCH = "branch_"  # in front of the answers about a tree's second level


@dataclass(frozen=True)
class Answers:
    texts: Mapping[str, str]
    prefix: str = ""

    def text(self, name: str) -> str:
        return self.texts.get(self.prefix + name, "").strip()

    @property
    def unit(self) -> Unit:
        return "in" if self.texts.get("unit") == "in" else "mm"

    def choice(self, name: str, choices: tuple[Choice, ...]) -> Choice | None:
        text = self.text(name)
        if text and text not in choices:
            raise InputError(f"{quoted(text)} is not {either(choices)}.", name)
        return choices[choices.index(text)] if text else None

    def length_mm(self, name: str, *, long: bool = False) -> float | None:
        """Bare numbers are in mm. The wizard adds the unit to what is typed in inches."""
        with blaming(name):
            return parse_length_mm(self.text(name), long=long) if self.text(name) else None

    def number(self, name: str, what: str, low: float, high: float) -> float | None:
        with blaming(name):
            return parse_number(self.text(name), what, low, high) if self.text(name) else None

    def count(self, name: str, what: str, low: int, high: int) -> int | None:
        with blaming(name):
            return parse_count(self.text(name), what, low, high) if self.text(name) else None
