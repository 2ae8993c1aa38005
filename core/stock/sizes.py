"""A part's sizes from the text of its cells, where one cell may hold several."""

import re
from dataclasses import dataclass, field

from core.errors import InputError, blaming, located
from core.text import quoted
from core.units import LENGTH_UNITS, is_bare_fraction, parse_length_mm

_NOTHING = ("", "-", "–", "—", "n/a", "na", "none", "null", "solid")
_SMALLEST_MM = {"outside": 1.6, "inside": 1, "wall": 0.2, "length": 10}  # less is in another unit
_LABELS = {
    "outside": r"\bo\.?d\b\.?|(?<=\d)od\b|\bdia\b\.?|[ø⌀]",
    "inside": r"\bi\.?d\b\.?|(?<=\d)id\b",
    "wall": r"\bwall\b",
}
_AGREE_MM = 0.15
_ONLY_FOR_LENGTHS = [unit for unit, mm in LENGTH_UNITS.items() if mm > 100]


@dataclass
class Sizes:
    mm: dict[str, float] = field(default_factory=dict)  # outside, inside, wall and length
    is_square: bool = False  # it was written as two equal sides
    assumed: list[str] = field(default_factory=list)

    def put(self, column: str, text: str, unit: str) -> None:
        if text.strip().lower() in _NOTHING:
            return
        if re.fullmatch(r"\d{4}-\d\d-\d\d.*", text):
            raise InputError(f"The {column} has become a date. Write it like 3/4 in.", column)
        with blaming(column), located(column.capitalize()):
            mm = parse_length_mm(text, unit or "mm", long=column == "length")
        if 0 < mm < _SMALLEST_MM[column]:
            raise InputError(
                f"The {column} {quoted(text)} reads as {mm:g} mm. "
                "Add its unit, as in 3/4 in or 1.5 m.",
                column,
            )
        if mm and abs(self.mm.setdefault(column, mm) - mm) > 0.01:
            raise InputError(f"The {column} is given twice, and differs. Mend one.", column)

    def put_several(self, text: str, unit: str, *, square: bool) -> None:
        """Such as 25x25x2, 22 x 1 mm or 1/2 OD x 0.035 wall."""
        pieces = [_labelled(piece) for piece in re.split("[x×*]", text.lower())]
        stated = [found for _, piece in pieces if (found := _unit_in(piece))]
        if len(pieces) > 1 and self._takes_as_length(pieces, stated, unit):
            pieces.pop()
            stated = [found for found in stated if found not in _ONLY_FOR_LENGTHS]
        if stated:
            unit = stated[-1]
        elif not (unit or stated) and any(
            label and is_bare_fraction(piece) for label, piece in pieces
        ):
            unit = "in"
            self.assumed.append("A fraction marked OD or ID is taken as inches.")
        first, *others = pieces
        self.put(first[0] or "outside", first[1], unit)
        if others and not others[0][0]:
            with blaming("outside"):
                side_mm = parse_length_mm(others[0][1], unit or "mm")
            self.is_square = side_mm == self.mm.get(first[0] or "outside")
            if not self.is_square and (others[1:] or (square and side_mm > self._largest / 2)):
                raise InputError(
                    f"The size is {quoted(text)}. Write 25x25x2 for a square tube, or 22x1 for a "
                    "round one: no other is modelled.",
                    "outside",
                )
            others = others[self.is_square :]
        for label, piece in others:
            self.put(label or "wall", piece, unit)

    def _takes_as_length(self, pieces: list[tuple[str, str]], stated: list[str], unit: str) -> bool:
        """The last of 10x1000 or 25x25x2x1 m is one, being far more than the first."""
        across = [found for found in stated if found not in _ONLY_FOR_LENGTHS]
        (label, last), unit = pieces[-1], across[-1] if across else unit or "mm"
        try:
            first_mm, last_mm = (parse_length_mm(text, unit) for text in (pieces[0][1], last))
        except InputError:
            return False
        if label or last_mm < max(5 * first_mm, 100):
            return False
        self.put("length", last, unit)
        return True

    @property
    def _largest(self) -> float:
        return max(self.mm.values(), default=0)

    def outside_and_wall_mm(self) -> tuple[float, float | None]:
        """Any two of outside, inside and wall will do."""
        outside, inside, wall = map(self.mm.get, ("outside", "inside", "wall"))
        if outside is None and inside and wall:
            return inside + 2 * wall, wall
        if outside is None:
            raise InputError("The outside size is missing. Fill it in.", "outside")
        if inside and inside >= outside:
            raise InputError("The inside is not less than the outside. Mend one.", "inside")
        if inside and wall and abs(outside - 2 * wall - inside) > _AGREE_MM:
            raise InputError(
                f"That outside and wall leave {outside - 2 * wall:g} mm inside, and not "
                f"{inside:g} mm. Mend one, or leave it out.",
                "inside",
            )
        # The match hangs on the inside, so where that is given it is kept.
        return outside, (outside - inside) / 2 if inside else wall


def _labelled(piece: str) -> tuple[str, str]:
    for label, pattern in _LABELS.items():
        if re.search(pattern, piece):
            return label, re.sub(pattern, " ", piece).strip()
    return "", piece.strip()


def _unit_in(piece: str) -> str:
    ending = re.sub(r".*[\d¼-¾⅐-⅞]\s*", "", piece).replace("”", '"').replace("″", '"')
    return ending if ending in LENGTH_UNITS else ""


def read_sizes(cells: dict[str, str], units: dict[str, str], *, square: bool) -> Sizes:
    sizes = Sizes()
    for column in "size", "outside":
        if cells.get(column, "").strip().lower() not in _NOTHING:
            sizes.put_several(cells[column], units.get(column, ""), square=square)
    if (height := cells.get("height", "")).strip().lower() not in _NOTHING:
        with blaming("outside"):
            height_mm = parse_length_mm(height, units.get("height") or "mm")
        if abs(height_mm - sizes.mm.get("outside", 0)) > 0.01:
            raise InputError("Its height is not its width, and only square is modelled.", "outside")
        sizes.is_square = True
    for column in "wall", "inside", "length":
        sizes.put(column, cells.get(column, ""), units.get(column, ""))
    return sizes
