"""A table of tubes and rods, read as people really save one."""

import re
from typing import NamedTuple

from core.errors import InputError, located
from core.files.table import Row, Table, Use, read_tables, uses_text
from core.stock.entry import parse_part
from core.stock.parts import Part
from core.stock.words import Heading, parse_heading
from core.text import either, quoted
from core.units import LENGTH_UNITS

LIMIT_MB = 5
MAX_ROWS = 20_000

_SIZES = ("size", "height", "outside", "wall", "inside", "length")
_MOST_FAULTS = 8  # named in one message
_WANTED = (
    "Name the columns shape, outside, wall (or inside) and material; name and length may follow."
)


class StockTable(NamedTuple):
    parts: list[Part]
    notice: str  # about anything that had to be assumed
    columns: tuple[Use, ...] = ()

    @property
    def report(self) -> str:
        return f"{uses_text(self.columns)} {self.notice}".strip()


class _NoHeaderError(InputError):
    pass


def read_stock_table(content: bytes, encoding: str | None = None) -> StockTable:
    """Every sheet of a spreadsheet that has the columns is read."""
    tables, found, notices = read_tables(content, encoding), list[StockTable](), []
    for table in tables:
        try:
            start, delimiter = _find_header(table)
        except _NoHeaderError:
            if not found and table is tables[-1]:
                raise
            notices.append(f"The sheet {quoted(table.sheet)} is no stock list, and was not read.")
            continue
        if tables[1:]:
            with located(f"Sheet {quoted(table.sheet)}"):
                found.append(_read(table, start, delimiter))
        else:
            found.append(_read(table, start, delimiter))
    parts = [part for table in found for part in table.parts]
    if len(parts) > MAX_ROWS:
        raise InputError(f"The limit is {MAX_ROWS:,} parts in a file. Split it.")
    notices += dict.fromkeys(table.notice for table in found if table.notice)
    columns = dict.fromkeys(use for table in found for use in table.columns)
    return StockTable(parts, " ".join(notices), tuple(columns))


def _find_header(table: Table) -> tuple[int, str]:
    """The index of the header's line, and the delimiter that splits it."""
    best: tuple[int, set[str]] = (0, set())
    for index in range(min(len(table.lines), 200)):
        for delimiter in table.delimiters:
            headings = map(parse_heading, table.cells_at(index, delimiter)[:100])
            found = {heading.column for heading in headings if heading}
            if not _missing(found):
                return index, delimiter
            best = max(best, (index, found), key=lambda entry: len(entry[1]))
    if len(best[1]) < 2:
        raise _NoHeaderError(f"No header row was found. {_WANTED}")
    raise _NoHeaderError(
        f"Row {best[0] + 1}, the header, has no {either(_missing(best[1]))} column. {_WANTED}"
    )


def _missing(columns: set[str]) -> list[str]:
    has = {
        "shape": bool(columns & {"shape", "size"}),
        "outside": bool(columns & {"outside", "size"}) or columns >= {"inside", "wall"},
        "material": "material" in columns,
    }
    return [column for column, is_there in has.items() if not is_there]


def _columns(header: Row, rows: list[Row]) -> tuple[dict[str, int], dict[str, str]]:
    """Each column's place and unit."""
    headings = {
        index: heading
        for index, heading in enumerate(map(parse_heading, header.cells))
        if heading and not _numbers_the_rows(header, rows, index)
    }
    columns, units = {}, {}
    for column in dict.fromkeys(heading.column for heading in headings.values()):
        index = _best_heading(header, {i: h for i, h in headings.items() if h.column == column})
        if index is not None:
            columns[column], units[column] = index, headings[index].unit
        if units.get(column) == "gauge":
            raise InputError(f"Give the {column} in mm or inches, and not as a gauge.")
    return columns, units


def _best_heading(header: Row, rivals: dict[int, Heading]) -> int | None:
    whole = [index for index, heading in rivals.items() if not heading.unknown]
    index, (column, _, _, unknown) = next(iter(rivals.items()))
    if not whole and column not in ("name", "unit"):
        raise InputError(
            f"{quoted(header.cells[index])} may be the {column}, but {quoted(unknown[0])} is not "
            f"understood. Call it {column}, or give it a name without that word."
        )
    plain = [index for index in whole if rivals[index].is_plain] or whole
    if len(plain) > 1 and column != "unit":
        raise InputError(f"It has two {column} columns. Remove one.")
    return next(iter(plain), None)


def _numbers_the_rows(header: Row, rows: list[Row], index: int) -> bool:
    """A first column called ID is a part's number, where the others give all its sizes, or where
    it counts."""
    if index or header.cells[0].lower() != "id":
        return False
    others = {heading.column for heading in map(parse_heading, header.cells[1:]) if heading}
    suffice = "size" in others or len(others & {"outside", "inside", "wall"}) > 1
    return suffice or [row.cells[0] for row in rows[:2]] in (["1"], ["1", "2"])


def _unit_in_title(table: Table, start: int) -> str:
    """As in 'All sizes in inches'."""
    title = " ".join(table.lines[:start]).lower()
    in_inches = re.search(r"(?:\bin|\ben|[:(]) ?(?:inch(?:es)?|zoll|pouces)\b", title)
    return "in" if in_inches and not re.search(r"\b(?:mm|milli)", title) else ""


def _read(table: Table, start: int, delimiter: str) -> StockTable:
    header, *rows = table.rows(start, delimiter)
    rows = [
        row
        for row in rows
        if row.cells != header.cells and not (row.cells[0].startswith("#") and not row.cells[1:])
    ]
    if len(rows) > MAX_ROWS + 1:
        raise InputError(f"The limit is {MAX_ROWS:,} parts in a file. Split it.")
    with located(f"Row {header.number}, the header"):
        columns, units = _columns(header, rows)
    while rows and (more := _units_in(rows[0], columns)) is not None:
        units, rows = units | more, rows[1:]
    parts, faults, notices = [], [], dict[str, None]()
    if "unit" not in columns and (titled := _unit_in_title(table, start)):
        units = {column: unit or titled for column, unit in units.items()}
        notices["Bare sizes are in inches, as the title says."] = None
    for row in rows:
        try:
            part, assumed = _part(row, len(header.cells), delimiter, columns, units)
            if table.guessed and not part.name.isascii():
                assumed.append(_code_page_notice(part.name))
        except InputError as error:
            faults.append(f"Row {row.number}: {error}")
            continue
        parts.append(part)
        notices |= dict.fromkeys(assumed if len(notices) < 5 else ())
    if faults:
        more_rows = f" And {len(faults) - _MOST_FAULTS} more." if faults[_MOST_FAULTS:] else ""
        raise InputError(" ".join(faults[:_MOST_FAULTS]) + more_rows)
    if not parts:
        raise InputError("There are no parts under the header. Add a row for each.")
    bare = [column for column in _SIZES if units.get(column) == ""]
    if bare and "unit" not in columns and "in" in units.values():
        notices[f"The heading of {either(bare)} has no unit, so its bare numbers are mm."] = None
    return StockTable(parts, " ".join(notices), _uses(header, columns, units))


def _cells(row: Row, columns: dict[str, int]) -> dict[str, str]:
    return {column: "".join(row.cells[i : i + 1]) for column, i in columns.items()}


def _units_in(row: Row, columns: dict[str, int]) -> dict[str, str] | None:
    """If it is a second header row, of units or of dashes."""
    bare = {column: cell.strip("()[]").lower() for column, cell in _cells(row, columns).items()}
    bare = {column: text for column, text in bare.items() if text.strip("-–—")}
    is_header = bare or "-" in "".join(row.cells)
    return bare if is_header and all(unit in LENGTH_UNITS for unit in bare.values()) else None


def _part(
    row: Row, width: int, delimiter: str, columns: dict[str, int], units: dict[str, str]
) -> tuple[Part, list[str]]:
    if len(row.cells) > width:
        raise InputError(
            f"It has {len(row.cells)} cells and the header has {width}. "
            f"Put quotes around any cell that holds {quoted(delimiter)}."
        )
    if delimiter == ",":
        _check_commas(row.cells, columns)
    cells = _cells(row, columns)
    own_unit = cells.get("unit", "").lower().rstrip(".").replace("zoll", "in")
    if own_unit not in ("", "pcs", "pc", "each", "ea", "stk", "stück", *LENGTH_UNITS):
        raise InputError(f"The unit is {quoted(cells['unit'])}. Write mm or in.")
    own_unit = own_unit if own_unit in LENGTH_UNITS else ""
    unread = [cell for index, cell in enumerate(row.cells) if index not in columns.values()]
    return parse_part(
        cells,
        {column: units.get(column) or own_unit for column in _SIZES},
        has_other_figures=any(re.match(r"[.,]?\d", cell) for cell in unread),
    )


def _uses(header: Row, columns: dict[str, int], units: dict[str, str]) -> tuple[Use, ...]:
    usual = "each row's unit" if "unit" in columns else "mm"
    used = {
        index: (column, (units[column] or usual) if column in _SIZES else "")
        for column, index in columns.items()
    }
    return tuple(Use(cell, *used.get(index, ())) for index, cell in enumerate(header.cells))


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
