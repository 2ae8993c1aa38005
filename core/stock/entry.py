"""One item of the builder's own stock, from the text of its fields and back to it."""

import re

from core.answers import Answers
from core.errors import InputError, blaming, located
from core.stock import questions as ask
from core.stock.parts import (
    Cable,
    Connector,
    Item,
    LossPoint,
    Part,
    measured_part,
)
from core.stock.words import parse_material, parse_shape
from core.text import checked, quoted
from core.units import Unit, format_length, format_size, parse_length_mm

_NOTHING = ("", "-", "–", "—", "n/a", "na", "none", "null", "solid")
_SMALLEST_MM = {"outside": 1.6, "inside": 1, "wall": 0.2, "length": 10}  # less is in another unit


def parse_part(cells: dict[str, str], units: dict[str, str]) -> Part:
    """A part from its text, by column. `units` holds each column's unit, where it is not mm."""

    def size_mm(column: str) -> float | None:
        text = cells.get(column, "").strip()
        if text.lower() in _NOTHING:
            return None
        with blaming(column), located(column.capitalize()):
            mm = parse_length_mm(text, units.get(column) or "mm", long=column == "length")
        bare_fraction = re.fullmatch(r"[\d -]*(\d/\d+|[¼-¾⅐-⅞])", text) and units.get(column) in (
            None,
            "",
            "mm",
        )
        if bare_fraction or 0 < mm < _SMALLEST_MM[column]:
            raise InputError(
                f"The {column} {quoted(text)} reads as {mm:g} mm. "
                "Add its unit, as in 3/4 in or 1.5 m.",
                column,
            )
        return mm

    shape, material = parse_shape(cells.get("shape", "")), parse_material(cells.get("material", ""))
    outside_mm, wall_mm, length_mm = size_mm("outside"), size_mm("wall"), size_mm("length")
    if outside_mm is None:
        raise InputError("The outside size is missing. Fill it in.", "outside")
    if not wall_mm and (inside_mm := size_mm("inside")):
        wall_mm = (outside_mm - inside_mm) / 2
    if not wall_mm and (shape == "square" or re.search("tube|pipe", cells["shape"].lower())):
        raise InputError("That is a tube. Give its wall.", "wall")
    name = cells.get("name", "")
    return measured_part(shape, material, outside_mm, wall_mm or None, length_mm, name)


def parse_item(kind: str, cells: dict[str, str]) -> Item:
    if kind == "part":
        return parse_part(cells, {})
    answers = Answers(cells)
    name = checked(answers[ask.NAME], "name")
    if not name:
        raise InputError(f"The name is missing. A {kind} is chosen by its name.", "name")
    return _cable(name, answers) if kind == "cable" else _connector(name, answers)


def _cable(name: str, answers: Answers) -> Cable:
    loss = answers[ask.LOSS]
    return Cable(
        name,
        answers[ask.IMPEDANCE],
        answers.needed(ask.VF),
        loss=(LossPoint(answers.needed(ask.AT), loss),) if loss else (),
        length_mm=answers[ask.LENGTH],
    )


def _connector(name: str, answers: Answers) -> Connector:
    power_w = answers[ask.POWER]
    flat = ask.INSULATOR in answers and ask.BOSS_LENGTH not in answers
    return Connector(
        name,
        answers.needed(ask.FLANGE),
        answers.needed(ask.HOLE_SPACING),
        answers.needed(ask.HOLE),
        cutout_mm=answers[ask.CUTOUT],
        pin_mm=answers[ask.PIN],
        impedance_ohm=answers[ask.IMPEDANCE],
        power_w=power_w,
        boss_length_mm=0.0 if flat else answers[ask.BOSS_LENGTH],
        boss_mm=answers[ask.BOSS],
        insulator_mm=answers[ask.INSULATOR],
        nut_mm=answers[ask.NUT],
        power_at_mhz=answers.needed(ask.AT) if power_w else None,
    )


def item_cells(item: Item) -> dict[str, str]:
    """What `parse_item` would read as this item."""
    values = vars(item)
    cells = {
        k[:-3]: f"{v:.10g} mm" for k, v in values.items() if k.endswith("_mm") and v is not None
    }
    numbers = {"impedance": values.get("impedance_ohm"), "vf": values.get("velocity_factor")}
    if isinstance(item, Part):
        unnamed = measured_part(item.shape, item.material, item.outside_mm, item.wall_mm)
        name = "" if item.name == unnamed.name else item.name  # so that it follows the sizes
        return {**cells, "name": name, "shape": item.shape, "material": item.material}
    if isinstance(item, Connector):
        numbers |= {"power": item.power_w, "at": item.power_at_mhz}
    elif item.loss:
        numbers |= {"loss": item.loss[0].db_per_100m, "at": item.loss[0].mhz}
    return {**cells, "name": item.name, **{k: f"{v:.10g}" for k, v in numbers.items() if v}}


def item_summary(item: Item, unit: Unit) -> tuple[str, str]:
    """Its sizes in a few words, and where it is to be had."""
    if isinstance(item, Connector):
        sizes = f"flange {format_size(item.flange_mm, unit)}"
    elif isinstance(item, Cable):
        sizes = f"{item.impedance_ohm:g} Ω, VF {item.velocity_factor:g}"
    elif item.can_be_outer:
        sizes = f"{item.shape}, {format_size(item.inside_mm, unit)} inside"
    else:
        sizes = format_size(item.outside_mm, unit)
    length_mm = getattr(item, "length_mm", None)
    if length_mm:
        return sizes, format_length(length_mm, unit, 0)
    return sizes, getattr(item, "market", "").upper()


def item_matches(item: Item, search: str, *, mine: bool) -> bool:
    """Whether each word of the search begins a word about the item."""
    about = [item.name, *item_summary(item, "mm"), item.confidence, "mine" if mine else "catalog"]
    about += [getattr(item, field, "") for field in ("shape", "material", "description")]
    text = " ".join(about).casefold()
    words = re.split(r"[\s(),]+", f"{text} {text.replace('-', '')} {text.replace('-', ' ')}")
    return all(any(word.startswith(w) for word in words) for w in search.casefold().split())
