"""Build catalog.db from the tables in tools/catalog/: `make catalog`."""

import csv
import sqlite3
from pathlib import Path
from typing import Any

import sqlite_utils

Row = dict[str, Any]

TABLES = Path(__file__).with_name("catalog")
CATALOG = Path(__file__).parents[1] / "catalog.db"


def read_table(name: str) -> list[Row]:
    """Rows as dicts. A column of numbers becomes floats, and its empty cells None."""
    with (TABLES / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for column in rows[0]:
        try:
            numbers = [float(row[column]) if row[column] else None for row in rows]
        except ValueError:
            continue
        if any(number is not None for number in numbers):
            for row, number in zip(rows, numbers, strict=True):
                row[column] = number
    return rows


def tolerance(
    rules: list[Row], family: str, dimension: str, size_mm: float
) -> tuple[float, float, Row]:
    """Minus, plus, and the rule that gave them."""
    for rule in rules:
        applies = (rule["family"], rule["dimension"]) == (family, dimension)
        if applies and size_mm <= rule["up_to_mm"]:
            floor = size_mm * (rule["at_least_percent"] or 0) / 100
            return max(rule["minus_mm"], floor), max(rule["plus_mm"], floor), rule
    raise LookupError(f"no {dimension} tolerance for {family}, {size_mm} mm")


def with_tolerance(part: Row, rules: list[Row]) -> Row:
    """Add the tolerance of the size that sets the impedance: an outer's inside, or a diameter."""
    minus, plus, rule = tolerance(rules, part["tolerance"], "outside", part["outside_mm"])
    used = [rule]
    if part["role"] == "outer":
        thin, thick, rule = tolerance(rules, part["tolerance"], "wall", part["wall_mm"])
        minus, plus = minus + 2 * thick, plus + 2 * thin
        used.append(rule)
    sure = all(rule["confidence"] == "sourced" for rule in used)
    sure = sure and (part["shape"] == "round" or part["material"] == "aluminium")
    return {
        **part,
        "minus_mm": round(minus, 3),
        "plus_mm": round(plus, 3),
        "tolerance_confidence": "sourced" if sure else "unverified",
    }


def build(path: Path) -> None:
    tables = {file.stem: read_table(file.stem) for file in sorted(TABLES.glob("*.csv"))}
    tables["parts"] = [with_tolerance(part, tables["tolerances"]) for part in tables["parts"]]
    memory = sqlite_utils.Database(memory=True)
    for name, rows in tables.items():
        memory.table(name).insert_all(rows, batch_size=len(rows))
    path.unlink(missing_ok=True)
    target = sqlite3.connect(path)
    memory.conn.backup(target)
    target.close()


if __name__ == "__main__":
    build(CATALOG)
