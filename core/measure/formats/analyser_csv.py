"""Sweeps in CSV: from FieldFox, Siglent, vna/J and AntScope, or any table with plain headings.

Each maker names its columns in its own place. Those names are gathered first, and then all are
read alike.
"""

import csv
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.errors import InputError
from core.measure.sweep import Sweep, check_frequency, from_decibels, from_polar, number
from core.physics.geometry import SYSTEM_OHM
from core.physics.line import Array
from core.text import counted, quoted
from core.units import FREQUENCY_UNITS

_STARTS_A_NUMBER = re.compile(r'[\s"\',;]*[+\-−]?[.,]?\d[\d.,eE+\-\s]*"?\s*([,;\t|]|\s\S)')
_ENDS_IN_NUMBERS = re.compile(r"(?!!)[^,;\t]*[,;\t][ \"]*[+-]?\d.*")
_QUANTITIES = {
    "frequency": r"freq|^f\b|stimulus",
    "phase": r"phase|\bdeg|\bang",
    "swr": r"swr",
    "r": r"^rs?\b|resistance|\bre(al)?\b.*(\bz\b|ohm)|\bz\b.*\bre(al)?\b",
    "x": r"^xs?\b|reactance|\bim(ag\w*)?\b.*(\bz\b|ohm)|\bz\b.*\bim(ag\w*)?\b",
    "real": r"\bre(al)?\b",
    "imaginary": r"\bim(ag(inary)?)?\b",
    "g": r"^g\b",
    "b": r"^b\b",
    "linear": r"\blin|\brho\b",
    "db": r"db|loss|\blog|^rl\b",
    "magnitude": r"^mag",
}
_SIGLENT_FORMATS = {
    r"r\+jx": ["r", "x"],
    r"g\+jb": ["g", "b"],
    "real.*imag": ["real", "imag"],
    "lin.*phase": ["lin", "phase"],
    "log.*phase": ["db", "phase"],
    "log": ["db"],
    "lin": ["lin"],
    "swr": ["swr"],
}


class _Column(NamedTuple):
    port: int  # 1 for S11, 2 for S21
    quantity: str


def _cells(line: str, delimiter: str | None = None) -> list[str]:
    delimiter = delimiter or next((mark for mark in ";\t" if mark in line), ",")
    if delimiter == " ":
        return line.split()
    cells = next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _stated(preamble: list[str], label: str) -> str:
    """What follows a label in the lines above the data."""
    for line in reversed(preamble):
        if match := re.match(rf'[\s!#"]*{label}["\s,;]+(.*)', line):
            return match[1].strip('"\t ,;')
    return ""


def _headings(preamble: list[str]) -> tuple[list[str], bool]:
    """The columns' names, and whether they account for every column."""
    if any("formatted data" in line for line in preamble):
        form, trace = _stated(preamble, "format"), _stated(preamble, "meas type")
        names = next((n for key, n in _SIGLENT_FORMATS.items() if re.search(key, form)), [form])
        port = " s21" if "21" in trace else ""
        return ["freq hz", *(name + port for name in names)], False
    if traces := _stated(preamble, r"data(?=\W+freq)"):
        first, *names = _cells(traces.replace('"', ""))
        units = _cells(_stated(preamble, "data unit").replace('"', "")) or [""]
        units = units if len(units) == len(names) else units[:1] * len(names)
        named = [n if _quantity(n) else f"{n} {u}" for n, u in zip(names, units, strict=True)]
        return [f"{first} {_stated(preamble, 'freq unit')}", *named], True
    for line in reversed(preamble):
        names = [name.lstrip("#! ") for name in _cells(line)]
        if len(names) > 1 and any(_quantity(name) == "frequency" for name in names):
            return names, True
    return [], True


def _quantity(heading: str) -> str:
    heading = re.sub(r"_|\bs[12]1\b", " ", heading.replace("_", " ")).strip(" ([")
    return next((name for name, pattern in _QUANTITIES.items() if re.search(pattern, heading)), "")


def _columns(headings: list[str]) -> dict[_Column, int]:
    columns: dict[_Column, int] = {}
    port = 1
    for index, heading in enumerate(headings):
        quantity = _quantity(heading)
        if re.search("s21|transmission|insertion", heading):
            port = 2
        elif re.search("s11|return|reflect", heading):
            port = 1
        elif re.search("s12|s22", heading):
            port = 0
        columns.setdefault(_Column(1 if quantity == "frequency" else port, quantity), index)
    return columns


def _rows(lines: list[str], start: int) -> list[tuple[int, list[str]]]:
    delimiter = next((mark for mark in ";\t|," if mark in lines[start]), " ")
    rows: list[tuple[int, list[str]]] = []
    for line, text in enumerate(lines[start:], start + 1):
        bare = text.strip(' \t,;"')
        if bare.upper() == "END":
            return rows
        if bare and not re.match("!|#(?!DIV|N/A|VALUE|NUM|REF)", bare):  # comments, not errors
            rows.append((line, _cells(text, delimiter)))
    if any(text.strip(' \t,;"').upper() == "BEGIN" for text in lines[:start]):
        raise InputError(f"Line {rows[-1][0]}: the data stops with no END. Export it again.")
    return rows


def _swr(cell: str, line: int) -> float:
    return 1e9 if cell.lower() in ("inf", "∞", "?") else number(cell.removesuffix(":1"), line)


def _first_data_line(lines: list[str]) -> int | None:
    """A first row whose frequency is damaged still counts, so that it is reported and not lost."""
    start = next((i for i, line in enumerate(lines) if _STARTS_A_NUMBER.match(line[:200])), None)
    while start and _ENDS_IN_NUMBERS.fullmatch(lines[start - 1][:200]):
        start -= 1
    return start


def read_analyser_csv(lines: list[str]) -> Sweep:
    start = _first_data_line(lines)
    if start is None:
        raise InputError(
            f"Line 1: {quoted(lines[0])} starts neither a Touchstone file nor a table of numbers. "
            "Export the sweep as Touchstone (.s1p) or CSV."
        )
    headings, complete = _headings(
        [line[:2000].lower() for line in lines[max(0, start - 200) : start]]
    )
    columns, rows = _columns(headings), _rows(lines, start)
    if _Column(1, "frequency") not in columns:
        raise InputError(
            f"Line {start + 1}: no heading above says what these numbers are. "
            "Add one like 'Frequency (MHz),SWR', or export Touchstone."
        )
    if any("dbm" in heading for heading in headings):
        raise InputError(f"Line {start}: it is in dBm, so it is a spectrum. Export an S11 sweep.")
    for line, cells in rows:
        if complete and len(cells) > len(headings):
            raise InputError(
                f"Line {line} has {len(cells)} cells under {counted(len(headings), 'heading')}. "
                "If it has decimal commas, export it with semicolons between the cells."
            )

    def column(port: int, quantity: str) -> Array:
        index = columns[_Column(port, quantity)]
        for line, cells in rows:
            if index >= len(cells):
                raise InputError(f"Line {line} is cut short. Export the sweep again.")
        read = _swr if quantity == "swr" else number
        return np.array([read(cells[index], line) for line, cells in rows])

    found = {}
    for port in (1, 2):
        present = {quantity for own, quantity in columns if own == port}
        for needed in _READINGS:
            if present.issuperset(needed):
                values = _READINGS[needed](*(column(port, quantity) for quantity in needed))
                found[port] = values, len(needed) == 2
                break
    if not found:
        raise InputError(
            f"Line {start}: the columns {quoted(', '.join(headings))} hold no magnitude. "
            "Export return loss, SWR, or R and X."
        )
    s = np.full((len(rows), max(found), max(found)), np.nan, complex)
    for port, (values, _) in found.items():
        s[:, port - 1, 0] = values
    freq = column(1, "frequency")
    check_frequency(freq.min(), rows[int(freq.argmin())][0])
    unit_hz, notes = _unit_hz(headings[columns[_Column(1, "frequency")]], freq)
    has_phase = all(phased for _, phased in found.values())
    return Sweep(freq * unit_hz, s, (SYSTEM_OHM,) * max(found), has_phase, notes)


def _unit_hz(heading: str, freq: Array) -> tuple[float, tuple[str, ...]]:
    if match := re.search("[kmg]?hz", heading):
        return round(FREQUENCY_UNITS[match[0]] * 1e6), ()
    unit = "Hz" if freq.max() > 1e5 else "MHz"
    return _unit_hz(unit.lower(), freq)[0], (f"The frequency has no unit; {unit} is assumed.",)


def _magnitude(db: Array) -> Array:
    """Makers differ on the sign of a loss. What is measured here is passive, which settles it."""
    return from_decibels(-db if db.max() > 2 * max(-db.min(), 1) else db)


def _linear_or_db(size: Array) -> Array:
    return size if 0 <= size.min() <= size.max() < 1.5 else _magnitude(size)


def _ratio(above: Array, below: Array) -> Array:
    return np.asarray(above / np.where(below == 0, 1e-12, below))


_READINGS: dict[tuple[str, ...], Callable[..., Array]] = {
    ("real", "imaginary"): lambda real, imaginary: real + 1j * imaginary,
    ("db", "phase"): lambda db, phase: from_polar(_magnitude(db), phase),
    ("linear", "phase"): from_polar,
    ("magnitude", "phase"): lambda size, phase: from_polar(_linear_or_db(size), phase),
    ("r", "x"): lambda r, x: _ratio(r + 1j * x - SYSTEM_OHM, r + 1j * x + SYSTEM_OHM),
    ("g", "b"): lambda g, b: _ratio(1 / SYSTEM_OHM - g - 1j * b, 1 / SYSTEM_OHM + g + 1j * b),
    ("db",): _magnitude,
    ("linear",): np.abs,
    ("magnitude",): _linear_or_db,
    # An SWR below 1 is how a reflection a little over 1 comes out; it is not a good match.
    ("swr",): lambda swr: np.where(swr < 0.99, 1.0, np.abs(_ratio(swr - 1, swr + 1))),
}
