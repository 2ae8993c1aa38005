"""Shapes, metals and the headings of a stock list, as people write them.

English, German and French are known. A word that is not known is never passed over.
"""

import re
from typing import NamedTuple

from core.errors import InputError
from core.physics.geometry import Shape
from core.stock.parts import MATERIALS, Material
from core.text import either, quoted
from core.vocabulary import Understood, Vocabulary, folded

# An element's share, whose decimal comma has become a space.
_ELEMENT = r"(?: ?\d{1,2}(?!\d))?(?: \d\d?(?= |$|[a-z]))?"
_PRODUCT = "(?:rohr|stange|stab|draht)?"  # as in Kupferrohr
_METALS = {
    "aluminium": rf"al(?: ?(?:mg|si|cu|mn|zn|pb|bi){_ELEMENT})+|al ?99(?: \d)?"
    rf"|(?:alumini?um|alu){_PRODUCT}|al|dural|duralumin"
    r"|(?:en )?(?:aw|aa|al)? ?(?:1050|1060|1100|1350|[23567][01]\d\d)a?(?:t\d+)?",
    "brass": rf"cu ?zn{_ELEMENT}(?: ?(?:pb|al|sn|as){_ELEMENT})*"
    rf"|brass|messing{_PRODUCT}|laiton|ms ?[56]\d|ms"
    r"|cw ?[56]\d\d[ln]|cz ?1[0-3]\d|c? ?(?:260|27[02]|280|33[02]|353|360|385|464)(?:00)?",
    "copper": r"(?:e|sf|se) ?cu(?: ?5[78])?|cu ?(?:etp|dhp|ofe?)|copper|cu|cuivre|ofhc"
    rf"|kupfer{_PRODUCT}"
    r"|cw ?0\d\da|c? ?(?:10[126]|110|122)(?:00)?",
    "": r"(?:silver|tin|gold) plated|silvered|tinned|versilbert|verzinnt|argente|etame"
    r"|anodi[sz]ed|eloxiert|anodise|mill finish|polished|bare|blank|brut|plain|yellow|naval"
    r"|[th]\d{1,4}|[fr]\d{2,3}|type [klm]|half|hard|soft|drawn|annealed|extruded|halbhart|hart"
    r"|weich|recuit|ecroui|free (?:cutting|machining)|alloy|grade|pure|solid|plumbing|seamless"
    r"|tube|tubing|pipe|rod|bar|wire|scrap",
}
_METAL_WORDS = Vocabulary(_METALS)
_FORM_WORDS = Vocabulary(
    {
        "square": "square|sq|box|shs|vierkant|quadratisch|quadrat|carree?",
        "round": "round|rnd|circular|rund|ronde?",
        "tube": "tubes?|tubing|hollow|(?:alu|aluminium|kupfer|messing)?rohr|creux",
        "square tube": "(?:vierkant|quadrat)rohr",
        "round tube": "pipe|rundrohr|tuyau",
        "solid": "bar|solid|barre|pleine?|massiv|voll|vollmaterial"
        "|(?:alu|aluminium|kupfer|messing)?(?:stange|stab)",
        "square solid": "vierkant(?:stange|stab)",
        "round solid": "rods?|wire|rund(?:stange|stab|material)|(?:kupfer)?draht|tige|fil|jonc",
        "": "section|profile?|stock|brazing|welding",
    }
)
_HEADING_WORDS = Vocabulary(
    {
        "shape": "shapes?|forme?|profile?|querschnitt",
        "kind": "type?|section|art",
        "outside": "outside|outer|external|o ?d|da|aussen(?:durchmesser|mass)?|exterieure?|ext",
        "inside": "inside|inner|internal|i ?d|di|bore|innen(?:durchmesser|mass)?|interieure?|int",
        "wall": "walls?|w ?t|wand(?:starke|staerke|dicke|ung)?|paroi",
        "thickness": "thickness|thk|thick|starke|staerke|dicke|epaisseur",
        "size": "diameters?|diametre|diam|dia|ø|⌀|durchmesser|sizes?|dimensions?|width|side"
        "|abmessung(?:en)?|masse?|grosse|groesse|taille|cote|breite|largeur",
        "height": "height|hohe|hoehe|hauteur",
        "material": "materials?|metals?|werkstoff|metall|materiau|matiere",
        "alloy": "alloy|legierung|alliage",
        "name": "names?|nom|bezeichnung|designation",
        "description": "descriptions?|labels?|beschreibung",
        "length": "lengths?|len|lange|laenge|longueur",
        "unit": "units?|einheit|unite",
        "gauge": "swg|awg|gauge",
        "mm": "(?:in |en )?(?:mm|millimet(?:re|er)s?)",
        "cm": "(?:in |en )?(?:cm|centimet(?:re|er)s?)",
        "m": "(?:in |en )?(?:m|met(?:re|er)s?)",
        "in": '(?:in |en )?(?:inches|inch|zoll|pouces?|in|")',
        "ft": "(?:in )?(?:ft|foot|feet)",
        "yd": "(?:in )?(?:yd|yards?)",
        "": "(?:in|en) stock|on hand|auf lager|stock|left|remaining|available|disponible|vorhanden"
        "|optional|approx|measured|actual|part|piece|tube|rod|of|the|de|du|la",
    }
)
_UNITS = ("mm", "cm", "m", "in", "ft", "yd", "gauge")
_COLUMNS = {
    **{name: name for name in ("shape", "outside", "inside", "wall", "material", "name")},
    **{name: name for name in ("length", "unit", "size", "height")},
    "kind": "shape",
    "outside size": "outside",
    "inside size": "inside",
    "thickness wall": "wall",
    "thickness": "wall",
    "alloy": "material",
    "alloy material": "material",
    "description": "name",
}


class Form(NamedTuple):
    shape: Shape | None
    is_tube: bool | None


class Heading(NamedTuple):
    column: str
    unit: str
    is_plain: bool  # the column's own name, which wins over another word for it
    unknown: tuple[str, ...]


def parse_form(text: str) -> Form:
    """What the words say, and None for what they leave open."""
    meanings, unknown = _FORM_WORDS.understand(text)
    words = set(" ".join(meanings).split())
    if unknown or not words or words >= {"tube", "solid"}:
        raise InputError(
            f"The shape is {quoted(text)}. Write square or round, with tube or rod if you like: "
            "no other is modelled.",
            "shape",
        )
    # A square rod is square, though a rod alone is round.
    if "round" in meanings and "square" in words:
        raise InputError(f"The shape is {quoted(text)}. Write square or round.", "shape")
    shape: Shape | None = "square" if "square" in words else "round" if "round" in words else None
    return Form(shape, says_tube(text))


def parse_shape(text: str) -> Shape:
    return parse_form(text).shape or "round"


def says_tube(text: str) -> bool | None:
    """Of a shape, or of a metal's name such as 'copper pipe'. None if it does not say."""
    words = set(" ".join(_FORM_WORDS.understand(text).meanings).split())
    return True if "tube" in words else False if "solid" in words else None


def parse_material(text: str) -> Material:
    if text.strip(" .") in ("MS", "ms"):  # German writes brass as Ms
        raise InputError(
            f"{quoted(text)} may be mild steel. If it is brass, write that.", "material"
        )
    meanings, unknown = _METAL_WORDS.understand(text)
    found = [metal for metal in MATERIALS if metal in meanings]
    if unknown or len(found) != 1:
        word = f", and {quoted(unknown[0])} is not known" if unknown and found else ""
        raise InputError(
            f"The material is {quoted(text)}{word}. Write {either(MATERIALS)}: "
            "no other is modelled.",
            "material",
        )
    return found[0]


def parse_heading(text: str) -> Heading | None:
    """None if it has nothing to do with a part's sizes, shape, metal or name."""
    # Between words, "in" is no unit.
    meanings, unknown = _understood(re.sub(r"\bin(?= +(?!stock)\w)", "of", folded(text)))
    units = [meaning for meaning in meanings if meaning in _UNITS]
    named = sorted(meaning for meaning in meanings if meaning not in _UNITS)
    if unknown or named[1:]:
        named = [name for name in named if name != "kind"]  # as in 'Material type'
    if not named:
        return None
    column = _COLUMNS.get(" ".join(named))
    if column is None or len(units) > 1:
        return Heading(_COLUMNS[named[0]], "", False, unknown or (*named[1:], *units))
    return Heading(column, "".join(units), column in named, unknown)


def _understood(text: str) -> Understood:
    return _HEADING_WORDS.understand(text.replace("'", " ft ").replace("”", '"'))
