"""What there is to say, apart from how it is shown: on a screen, in text, in SVG or in a PDF."""

import textwrap
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from core.text import printable, to_ascii

Tone = Literal["", "dim", "strong", "accent", "good", "warn", "bad", "chosen"]
Span = tuple[str, Tone]
Line = list[Span]


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Note:
    text: str
    tone: Tone = ""


@dataclass(frozen=True)
class Table:
    """Without a header it is a list of facts, each with its label in the first column."""

    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()
    numeric: Sequence[int] = ()  # columns set to the right


@dataclass(frozen=True)
class Picture:
    characters: Callable[[int, bool], list[Line]]  # for a width, and whether ASCII only


Block = Heading | Note | Table | Picture


def warning(text: str) -> Note:
    return Note(f"! {text}", "warn")


def shown(text: str, ascii_only: bool) -> str:
    text = printable(text).replace("\t", " ")
    return to_ascii(text) if ascii_only else text


def _padded(text: str) -> str:
    """With a filler after each double-width character, so that len() counts columns."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text)
    return "".join(c + ("\0" if unicodedata.east_asian_width(c) in "WF" else "") for c in text)


def columns_wide(text: str) -> int:
    return len(_padded(text))


def wrap(text: str, width: int, indent: str = "") -> list[str]:
    wrapper = textwrap.TextWrapper(max(width, 4), subsequent_indent=indent, break_on_hyphens=False)
    lines = [line for part in _padded(text).split("\n") for line in wrapper.wrap(part) or [""]]
    return [line.replace("\0", "") for line in lines]


def _table(table: Table, width: int, ascii_only: bool) -> list[Line]:
    rows = [[shown(cell, ascii_only) for cell in row] for row in (table.header, *table.rows) if row]
    widths = [max(map(columns_wide, column)) for column in zip(*rows, strict=True)]
    widths = [min(column, width) for column in widths]
    while sum(widths) + 2 * (len(widths) - 1) > width and max(widths) > 4:
        widths[widths.index(max(widths))] -= 1
    lines = []
    for index, row in enumerate(rows):
        cells = [wrap(cell, room) for cell, room in zip(row, widths, strict=True)]
        for depth in range(max(map(len, cells))):
            line: Line = []
            for column, (cell, room) in enumerate(zip(cells, widths, strict=True)):
                text = cell[depth] if depth < len(cell) else ""
                space = " " * (room - columns_wide(text))
                text = space + text if column in table.numeric else text + space
                label = index == 0 if table.header else column == 0
                line.append((("  " if column else "") + text, "dim" if label else ""))
            lines.append(line)
    return lines


def lay_out(blocks: Sequence[Block], width: int, ascii_only: bool = False) -> list[Line]:
    lines: list[Line] = []
    for block in blocks:
        if isinstance(block, Heading):
            lines += [[]] if lines else []
            lines += [[(text, "accent")] for text in wrap(shown(block.text, ascii_only), width)]
        elif isinstance(block, Note):
            text = shown(block.text, ascii_only)
            indent = "  " if text.startswith("! ") else ""
            lines += [[(part, block.tone)] for part in wrap(text, width, indent)]
        elif isinstance(block, Table):
            lines += _table(block, width, ascii_only) if block.rows else []
        else:
            lines += block.characters(width, ascii_only)
    return lines


def as_text(blocks: Sequence[Block], width: int = 80, ascii_only: bool = False) -> str:
    lines = lay_out(blocks, width, ascii_only)
    return "".join("".join(text for text, _ in line).rstrip() + "\n" for line in lines)


class Grid:
    """Characters placed by column and row. What falls outside is dropped."""

    def __init__(self, width: int, height: int, ascii_only: bool) -> None:
        self.width, self.ascii_only = width, ascii_only
        self.cells: list[list[Span]] = [[(" ", "")] * width for _ in range(height)]

    def put(self, x: int, y: int, text: str, tone: Tone = "") -> None:
        if 0 <= y < len(self.cells):
            for column, character in enumerate(shown(text, self.ascii_only), x):
                if 0 <= column < self.width:
                    self.cells[y][column] = character, tone

    def centre(self, x: int, y: int, text: str, tone: Tone = "") -> None:
        size = len(shown(text, self.ascii_only))
        self.put(max(0, min(x - size // 2, self.width - size)), y, text, tone)

    def lines(self) -> list[Line]:
        lines = []
        for row in self.cells:
            line: Line = []
            for character, tone in row:
                # A blank takes its neighbour's tone, which saves colour codes on the wire.
                if line and (line[-1][1] == tone or character == " "):
                    line[-1] = line[-1][0] + character, line[-1][1]
                else:
                    line.append((character, tone))
            lines.append(line)
        return lines
