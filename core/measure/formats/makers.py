"""Finding the headings and the rows of numbers, wherever each maker puts them."""

import json
import re
from typing import NamedTuple

from core.errors import InputError
from core.files.table import Row, Table
from core.measure.formats.headings import names_frequency, names_quantity
from core.measure.sweep import number
from core.text import counted, quoted

_STARTS_A_NUMBER = re.compile(r'[\s"\',;]*[+\-−]?[.,]?\d[\d.,eE+\-\s]*"?\s*([,;\t|]|\s\S)')
_ENDS_IN_NUMBERS = re.compile(r"(?!!)[^,;\t]*[,;\t][ \"]*[+-]?\d.*")
_COMMENT = re.compile("!|#(?!DIV|N/A|VALUE|NUM|REF)")  # and not a spreadsheet's error
_SIGLENT_FORMATS = {
    "smith r jx": ["R", "X"],
    "smith g jb": ["G", "B"],
    "real imag": ["real", "imag"],
    "lin phase": ["lin", "phase (deg)"],
    "log phase": ["dB", "phase (deg)"],
    "log mag": ["dB"],
    "lin mag": ["lin"],
    "linear mag": ["lin"],
    "swr": ["SWR"],
}


class Layout(NamedTuple):
    headings: list[str]
    rows: list[Row]
    assumed: tuple[str, ...] = ()


def layout_of(table: Table) -> Layout:
    start = _first_data_line(table.lines)
    delimiter = next((mark for mark in table.delimiters if mark in table.lines[start]), " ")
    if delimiter == "," and re.fullmatch(
        r"(\s*[+-]?\d+,\d[\dEe+-]*(\s+|$)){2,}", table.lines[start][:400]
    ):
        delimiter = " "
    above = Table([line[:2000] for line in table.lines[max(0, start - 200) : start]], table.sheet)
    rows = _rows(table, start, delimiter)
    if _stated(above, "format") and _stated(above, "meas type"):
        return Layout(_siglent(above), rows)
    headings = _fieldfox(above) or _heading_row(above, delimiter)
    if "formatted data" in map(str.lower, headings):
        return _unnamed_trace(headings, rows)
    if not headings:
        return _headless(rows, delimiter)
    for line, cells in rows:
        # Some analysers write a second figure for every trace, which is zero if there is none.
        if not all(
            re.fullmatch(r"[+-]?0[.,]0+(e[+-]0+)?", c.lower()) for c in cells[len(headings) :]
        ):
            raise InputError(
                f"Line {line} has {len(cells)} cells under {counted(len(headings), 'heading')}. "
                "If it has decimal commas, export it with semicolons between the cells."
            )
    return Layout(headings, rows)


def _first_data_line(lines: list[str]) -> int:
    """A first row whose frequency is damaged still counts, so that it is reported and not lost."""
    start = next((i for i, line in enumerate(lines) if _STARTS_A_NUMBER.match(line[:200])), None)
    if start is None:
        raise InputError(
            f"Line 1: {quoted(lines[0])} starts neither a Touchstone file nor a table of numbers. "
            "Export the sweep as Touchstone (.s1p) or CSV."
        )
    while start and _ENDS_IN_NUMBERS.fullmatch(lines[start - 1][:200]):
        start -= 1
    return start


def _rows(table: Table, start: int, delimiter: str) -> list[Row]:
    bare = [line.strip(' \t,;"') for line in table.lines]
    end = next((i for i in range(start, len(bare)) if bare[i].upper() == "END"), None)
    if end is None and "BEGIN" in map(str.upper, bare[:start]):
        raise InputError(f"Line {len(bare)}: the data stops with no END. Export it again.")
    lines = ["" if _COMMENT.match(bare[i]) else line for i, line in enumerate(table.lines[:end])]
    rows = list(Table(lines, table.sheet).rows(start, delimiter))
    if not rows:
        raise InputError(f"Line {start + 1}: the file ends with no data. Export it again.")
    return rows


def _stated(above: Table, label: str) -> str:
    """What follows a label in the lines above the data."""
    for line in reversed(above.lines):
        if match := re.match(rf'[\s!#"]*{label}["\s,;]+(.*)', line, re.I):
            return match[1].strip('"\t ,;')
    return ""


def _siglent(above: Table) -> list[str]:
    form = " ".join(re.findall("[a-z]+", _stated(above, "format").lower()))
    known = (names for key, names in _SIGLENT_FORMATS.items() if f" {form}".endswith(f" {key}"))
    trace = _stated(above, "meas type")
    return ["Frequency (Hz)", *(f"{trace} {name}" for name in next(known, [form]))]


def _fieldfox(above: Table) -> list[str]:
    traces = _stated(above, r"data(?=\W+freq)")
    if not traces:
        return []
    (first, *names), units = (
        re.split(r"\s*[,;\t|]\s*", text.replace('"', ""))
        for text in (traces, _stated(above, "data unit"))
    )
    units = units if len(units) == len(names) else units[:1] * len(names)
    named = [n if names_quantity(n) else f"{n} {u}" for n, u in zip(names, units, strict=True)]
    return [f"{first} {_stated(above, 'freq unit')}", *named]


def _heading_row(above: Table, of_rows: str) -> list[str]:
    for line in reversed(above.lines):
        line = line.strip().strip("/").lstrip("#! ")
        marks = above.delimiters.replace("|", "") + "|" * (of_rows == "|")  # |Z| is a heading
        delimiter = next((mark for mark in of_rows.strip() + marks if mark in line), " ")
        if delimiter == " " and '"' not in line:
            line = re.sub(r" +(?=[(\[])", "", line)
        names = [name.lstrip("#! ") for name in Table([line]).cells_at(0, delimiter)]
        if len(names) > 1 and any(map(names_frequency, names[:50])):
            return names
    return []


def _figures(rows: list[Row], index: int) -> list[float]:
    return [number("".join(cells[index : index + 1]) or "0", line) for line, cells in rows]


def _unnamed_trace(headings: list[str], rows: list[Row]) -> Layout:
    """Keysight's ENA writes what its screen shows, and does not say what that is."""
    first, second = _figures(rows, 1), _figures(rows, 2)
    if any(second):
        fits = max(map(abs, first + second)) < 1.3
        names, what = ["S11 real", "S11 imag"], "the real and the imaginary part of S11"
    elif min(first) >= 1:
        fits, names, what = True, ["SWR"], "SWR"
    elif min(first) >= 0:
        fits, names, what = max(first) < 1.3, ["S11 linear"], "the magnitude of S11"
    else:
        fits, names, what = min(first) > -120 and max(first) < 2, ["S11 (dB)"], "S11 in dB"
    if not fits or len(headings) > 3:
        raise InputError(
            "'Formatted Data' does not say what was measured. Export the sweep as Touchstone."
        )
    return Layout([headings[0], *names], rows, (f"It names no quantity; {what} is assumed.",))


def _headless(rows: list[Row], delimiter: str) -> Layout:
    """NanoVNA-App writes Hz and then pairs, in Touchstone's order, under no heading."""
    widths = {len(cells) for _, cells in rows}
    if delimiter != " " and widths in ({3}, {5}, {9}) and (delimiter == ";" or widths == {9}):
        sizes = [abs(x) for index in range(1, max(widths)) for x in _figures(rows, index)]
        if max(sizes) < 1.5 and min(_figures(rows, 0)) >= 1000:
            names = [f"S{n} {part}" for n in (11, 21, 12, 22) for part in ("real", "imag")]
            assumed = "It has no headings; the columns that NanoVNA-App writes are assumed."
            return Layout(["Frequency (Hz)", *names][: max(widths)], rows, (assumed,))
    raise InputError(
        f"Line {rows[0].number}: no heading above says what these numbers are. "
        "Add one like 'Frequency (MHz),SWR', or export Touchstone."
    )


def antscope_layout(text: str) -> Layout:
    """An .asd file is JSON, with MHz and ohms."""
    try:
        points = json.loads(text)["Measurements"]
        cells = [[str(point[key]) for key in ("fq", "r", "x")] for point in points]
    except (ValueError, KeyError, TypeError, RecursionError):
        cells = []
    if not cells:
        raise InputError("This JSON is not a whole AntScope sweep. Export it as Touchstone.")
    return Layout(["fq (MHz)", "r", "x"], [Row(*row) for row in enumerate(cells, 1)])
