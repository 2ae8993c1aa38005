"""A table of tubes and rods, read as people really save one."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from core.errors import InputError, located
from core.files.decoding import decode
from core.stock.entry import parse_part
from core.stock.parts import Part
from core.text import either, one_line, quoted
from core.units import LENGTH_UNITS, MM_PER_INCH

LIMIT_MB = 5
MAX_ROWS = 20_000

_REQUIRED = ("shape", "outside", "wall", "material")
_SIZES = ("outside", "wall", "inside", "length")
_HEADINGS = {
    "shape": "shape|form|profile",
    "outside": "outside|outer|o ?d|diameter|ø",
    "inside": "inside|inner|i d|bore",
    "wall": "wall|thickness",
    "material": "material|metal",
    "name": "name|part name|description|label",
    "length": "length|len",
    "unit": "unit",
}


class _Heading(NamedTuple):
    column: str
    unit: str
    closeness: tuple[bool, bool]  # no other words; the column's own name. The closer of two wins


class StockTable(NamedTuple):
    parts: list[Part]
    notice: str  # about anything that had to be assumed


def _heading(cell: str) -> _Heading | None:
    """A column's name comes first in the cell. Its unit, and other words, may follow."""
    words = re.findall(r'[^\W_]+|"', cell[:100].lower())
    units = [word for word in words[1:] if word in LENGTH_UNITS or word in ("swg", "awg", "gauge")]
    name = " ".join(word for word in words if word not in units)
    for column, pattern in _HEADINGS.items():
        if match := re.fullmatch(f"(?:{pattern})s?( .*)?", name):
            return _Heading(
                column, units[-1] if units else "", (not match[1], name.startswith(column))
            )
    return None


def _find_header(lines: list[str]) -> tuple[int, str]:
    """The index of the header's line, and the delimiter that splits it."""
    best: tuple[int, set[str]] = (0, set())
    for index in range(min(len(lines), 200)):
        wrapped = [line[:5000] + "\n" for line in lines[index : index + 8]]  # cells may hold breaks
        for delimiter in ",;\t|":
            cells = next(csv.reader(wrapped, delimiter=delimiter, skipinitialspace=True), [])
            found = {heading.column for heading in map(_heading, cells) if heading}
            if found.issuperset(_REQUIRED):
                return index, delimiter
            best = max(best, (index, found), key=lambda entry: len(entry[1]))
    wanted = "Name the columns shape, outside, wall and material; name and length are optional."
    if len(best[1]) < 2:
        raise InputError(f"No header row was found. {wanted}")
    missing = either([column for column in _REQUIRED if column not in best[1]])
    raise InputError(f"Row {best[0] + 1}, the header, has no {missing} column. {wanted}")


def _rows(lines: list[str], start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', "\n".join(lines[start:]), flags=re.M)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = start + 1
    try:
        for row in reader:
            if any(cell.strip() for cell in row):
                yield number, [unicodedata.normalize("NFC", one_line(cell)) for cell in row]
            number = start + reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"Row {number}: a quotation mark is unpaired, or a cell is far too long. Mend the cell."
        ) from None


def read_stock_table(content: bytes, encoding: str | None = None) -> StockTable:
    text, guessed = decode(content, encoding)
    lines = text.split("\n")
    start, delimiter = _find_header(lines)
    rows = _rows(lines, start, delimiter)
    _, header = next(rows)
    columns, units = _columns(header, start + 1)
    parts: list[Part] = []
    notice = ""
    for number, row in rows:
        if row == header or (row[0].startswith("#") and not any(row[1:])):
            continue
        cells = {column: row[i] if i < len(row) else "" for column, i in columns.items()}
        bare = {column: cell.strip("()[]").lower() for column, cell in cells.items()}
        bare = {column: text for column, text in bare.items() if text.strip("-–—")}
        if (
            not parts
            and (bare or "-" in "".join(row))
            and all(unit in LENGTH_UNITS for unit in bare.values())
        ):
            units.update(bare)  # a second header row, of units
            continue
        with located(f"Row {number}"):
            if any(row[len(header) :]):
                raise InputError(
                    f"It has {len(row)} cells and the header has {len(header)}. "
                    f"Put quotes around any cell that holds {quoted(delimiter)}."
                )
            if len(parts) == MAX_ROWS:
                raise InputError(f"The limit is {MAX_ROWS:,} parts in a file. Split it.")
            if delimiter == ",":
                _check_commas(row, columns)
            own_unit = cells.get("unit", "").lower().rstrip(".")
            own_unit = own_unit if own_unit in LENGTH_UNITS else ""
            row_units = {c: units.get(c) or own_unit for c in _SIZES}
            parts.append(parse_part(cells, row_units))
            if guessed and not parts[-1].name.isascii():
                notice = _code_page_notice(parts[-1].name)
    if not parts:
        raise InputError("There are no parts under the header. Add a row for each.")
    in_mm = [column for column in ("outside", "wall", "length") if units.get(column) == ""]
    if in_mm and any(LENGTH_UNITS.get(unit) == MM_PER_INCH for unit in units.values()):
        notice += f" The heading of {either(in_mm)} has no unit, so its bare numbers are mm."
    return StockTable(parts, notice.strip())


def _columns(header: list[str], number: int) -> tuple[dict[str, int], dict[str, str]]:
    columns, units = {}, {}
    headings = [(heading, index) for index, heading in enumerate(map(_heading, header)) if heading]
    for column in dict.fromkeys(heading.column for heading, _ in headings):
        rivals = sorted((h.closeness, index, h.unit) for h, index in headings if h.column == column)
        if len(rivals) > 1 and rivals[-1][0] == rivals[-2][0] and column != "unit":
            raise InputError(f"Row {number}, the header, has two {column} columns. Remove one.")
        _, columns[column], units[column] = rivals[-1]
        if units[column] not in ("", *LENGTH_UNITS):
            raise InputError(f"Row {number}: give the {column} in mm or inches, not as a gauge.")
    return columns, units


def _check_commas(row: list[str], columns: dict[str, int]) -> None:
    """An unquoted decimal comma splits a size, and the last part lands in the name."""
    at = columns.get("name", 0)
    after_size = at - 1 in [columns.get(size) for size in _SIZES]
    if after_size and re.fullmatch(r"\d+,\d{1,3}", ",".join(row[at - 1 : at + 1])):
        raise InputError(
            f"{row[at - 1]},{row[at]} may be one size, or a size and a name. "
            "Use a decimal point, or a name that is not a number."
        )


def _code_page_notice(name: str) -> str:
    """Western text has no long run of accented letters, and no signs inside its words."""
    if re.search(r"[¡-ÿ]{4}|(?<!\w)[¡-ÿ]{3}(?!\w)|\ufffd|[a-zà-ÿ][¡-³¶¸-¿][a-zà-ÿ]", name):
        raise InputError(
            f"The name reads as {quoted(name)}, so the file's code page is not Western. "
            "Save it as UTF-8, or give --encoding, such as cp1250 or cp1251."
        )
    return f"Read as Windows-1252. If {quoted(name)} looks wrong, give --encoding."
