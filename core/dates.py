"""Dates, as people write them."""

import contextlib
import datetime
import re

from core.errors import InputError
from core.text import quoted

_CENTURY = 2000
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)


def _month(word: str) -> int:
    found = (n for n, name in enumerate(_MONTHS, 1) if len(word) > 2 and name.startswith(word))
    return next(found, 0)


def _readings(text: str) -> list[tuple[int, int, int]]:
    """Each year, month and day that it could mean. With points, the day comes first."""
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text):
        return [(int(match[1]), int(match[2]), int(match[3]))]
    if match := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})", text):
        year, first, second = int(match[4]), int(match[1]), int(match[3])
        return [(year, second, first), *([(year, first, second)] if match[2] != "." else [])]
    if match := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d\d)", text):
        first, second, last = int(match[1]), int(match[3]), int(match[4])
        others = [(_CENTURY + last, first, second), (_CENTURY + first, second, last)]
        return [(_CENTURY + last, second, first), *(others if match[2] != "." else [])]
    words = " ".join(re.split(r"[-\s,./]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)))
    words = re.sub(r" (\d\d)$", lambda year: f" {_CENTURY + int(year[1])}", words)
    if match := re.fullmatch(r"(\d\d?) ([a-z]+) (\d{4})", words):
        return [(int(match[3]), _month(match[2]), int(match[1]))]
    if match := re.fullmatch(r"([a-z]+) (\d\d?) (\d{4})", words):
        return [(int(match[3]), _month(match[1]), int(match[2]))]
    return []


def parse_date(text: str) -> datetime.date:
    days = set()
    with contextlib.suppress(ValueError):
        days.add(datetime.date.fromisoformat(text.strip()))
    for reading in _readings(text.strip().lower()[:40]):
        with contextlib.suppress(ValueError):
            days.add(datetime.date(*reading))
    if len(days) > 1:
        raise InputError(
            f"{quoted(text)} is ambiguous. Write {' or '.join(map(str, sorted(days)))}.", "date"
        )
    if not days:
        raise InputError(f"{quoted(text)} is not a date like 2026-03-31 or 31 Mar 2026.", "date")
    return days.pop()
