"""Shapes and metals, as people write them."""

import re

from core.errors import InputError
from core.physics.geometry import Shape
from core.stock.parts import MATERIALS, Material
from core.text import either, quoted

_MATERIALS: dict[Material, str] = {
    "aluminium": r"alumini?um|alu|al",
    "brass": "brass",
    "copper": "copper|cu",
}


def parse_shape(text: str) -> Shape:
    words = set(re.findall("[a-z]+", text.lower()))
    if words & {"square", "sq", "box"} and "round" not in words:
        return "square"
    if words & {"round", "rod", "circular", "pipe", "wire"} and "square" not in words:
        return "round"
    raise InputError(f"The shape is {quoted(text)}. Write square or round.", "shape")


def parse_material(text: str) -> Material:
    found = [m for m, words in _MATERIALS.items() if re.search(rf"\b({words})\b", text.lower())]
    if len(found) != 1:
        raise InputError(f"The material is {quoted(text)}. Write {either(MATERIALS)}.", "material")
    return found[0]
