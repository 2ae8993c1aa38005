"""Tables, whether saved as text or as a spreadsheet: for stock lists and sweeps alike."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from core.errors import InputError
from core.files.decoding import SPREADSHEET_MARKS, decode
from core.text import one_line, quoted

DELIMITERS = ";\t|,"
_UNPACKED_LIMIT_MB = 100


class Row(NamedTuple):
    number: int
    cells: list[str]


class Use(NamedTuple):
    """What was made of one column. With no `meaning` it was not used."""

    heading: str
    meaning: str = ""
    unit: str = ""


@dataclass(frozen=True)
class Table:
    lines: list[str]
    sheet: str = ""  # its name, in a spreadsheet
    guessed: bool = False  # nothing in the file said which code page it is in

    @property
    def delimiters(self) -> str:
        return "\t" if self.sheet else DELIMITERS

    def cells_at(self, index: int, delimiter: str) -> list[str]:
        """Of the row that starts on a line. A cell in quotes may go on over the next few."""
        lines = [line[:5000] + "\n" for line in self.lines[index : index + 8]]
        return _tidied(next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), []))

    def rows(self, start: int, delimiter: str) -> Iterator[Row]:
        """From a line on, without the empty ones."""
        lines = self.lines[start:]
        text = "\n".join(map(str.strip, lines) if delimiter == " " else lines)
        if delimiter != " ":
            text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.M)
        reader = csv.reader(
            io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True
        )
        number = start + 1
        try:
            for row in reader:
                if cells := _tidied(row):
                    yield Row(number, cells)
                number = start + reader.line_num + 1
        except csv.Error:
            raise InputError(
                f"Row {number}: a quotation mark is unpaired, or a cell is far too long. "
                "Mend the cell."
            ) from None


def _tidied(row: list[str]) -> list[str]:
    cells = [unicodedata.normalize("NFC", one_line(cell)) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def read_tables(content: bytes, encoding: str | None = None) -> list[Table]:
    """One for a text file, and one for each sheet of a spreadsheet that holds anything."""
    if content.startswith(SPREADSHEET_MARKS):
        tables = _sheets(content)
    else:
        text, guessed = decode(content, encoding)
        tables = [Table(text.split("\n"), guessed=guessed)]
    tables = [table for table in tables if any(line.strip() for line in table.lines)]
    if not tables:
        raise InputError("The file is empty. Export it again.")
    return tables


def _checked_archive(content: bytes) -> bytes:
    """OpenDocument allows a cell of text with no type, which the library takes for empty."""
    import zipfile

    archive, mended = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    if sum(member.file_size for member in archive.infolist()) > _UNPACKED_LIMIT_MB * 1e6:
        raise InputError(f"Unpacked, it is over {_UNPACKED_LIMIT_MB} MB. Save less in it.")
    if "content.xml" not in archive.namelist():
        return content
    untyped = rb"<table:table-cell(?![^>]*value-type)(?=[^>]*(?<!/)>\s*<text:p)"
    with zipfile.ZipFile(mended, "w") as copy:
        for name in archive.namelist():
            copy.writestr(
                name, re.sub(untyped, rb'\g<0> office:value-type="string"', archive.read(name))
            )
    return mended.getvalue()


def _sheets(content: bytes) -> list[Table]:
    from python_calamine import CalamineWorkbook

    try:
        if content.startswith(b"PK"):
            content = _checked_archive(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # the library is in Rust, whose panics are no Exception
        raise InputError(
            "This is an archive, or a spreadsheet that is damaged or locked. Save it as CSV."
        ) from None
    return [Table(list(map(_line, grid)), one_line(name) or "?") for name, grid in grids.items()]


def _line(cells: Iterable[object]) -> str:
    texts = (f"{cell:.15g}" if isinstance(cell, float) else one_line(str(cell)) for cell in cells)
    return "\t".join('"' + text.replace('"', '""') + '"' if '"' in text else text for text in texts)


def uses_text(uses: Iterable[Use]) -> str:
    used, unused = [], []
    for heading, meaning, unit in uses:
        if meaning:
            in_unit = f" in {'inches' if unit == 'in' else unit}" if unit else ""
            used.append(f"{quoted(heading)} as {meaning}{in_unit}")
        elif heading:
            unused.append(quoted(heading))
    more = f" and {len(unused) - 12} more" if len(unused) > 12 else ""
    left = f" Not used: {', '.join(unused[:12])}{more}." if unused else ""
    return f"Read {', '.join(used)}.{left}" if used else ""
