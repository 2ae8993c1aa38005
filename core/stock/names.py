"""Finding a cable or a connector by any of the ways that its name is spelled."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeVar

from core.errors import InputError
from core.stock.parts import Cable, Connector
from core.text import either, quoted

Named = TypeVar("Named", Cable, Connector)

_KIND = re.compile(r"(?<![a-z])(foam|solid)(?![a-z])")
_MAKER = re.compile(r"^\s*(?:times(?: microwave)?|andrew|commscope|heliax|belden|rfs|ssb)\b")


def _letters(name: str) -> str:
    """Without case or punctuation, and with 'foam' or 'solid' last, wherever it stood."""
    name = name.casefold().replace("+", "plus")
    return re.sub(r"[\W_]", "", _KIND.sub("", name)) + "".join(_KIND.findall(name))


def _family(name: str) -> str:
    """RG-213/U, rg213 and RG 213 A/U are one cable."""
    bare = _letters(_MAKER.sub("", name.casefold()))
    return re.sub(r"(?:(?<=\d)[a-c]?|(?<=\dx))u(?=foam|solid|$)|(?<=\d)d(?:in|b)$", "", bare)


def _names(item: Cable | Connector, also_called: Mapping[str, list[str]]) -> list[str]:
    return [item.name, *also_called.get(item.name, ())]


def find(
    items: Sequence[Named], also_called: Mapping[str, list[str]], name: str, kind: str
) -> Named:
    """A letter after the number is dropped only as a last resort: RG-6A/U is not RG-6."""
    each = [_names(item, also_called) for item in items]
    for spelling in str.strip, _letters, _family:
        for index, names in enumerate(each):
            if spelling(name) in map(spelling, names):
                return items[index]
    raise InputError(
        f"There is no {kind} {quoted(name)}. {_suggestion(items, name)}"
        f"`quarterwave stock list --kind {kind}` lists them.",
        kind,
    )


def _suggestion(items: Sequence[Named], name: str) -> str:
    import difflib  # only a mistake needs it

    by_spelling = {_family(item.name): item for item in reversed(items)}
    keys = difflib.get_close_matches(_family(name[:200]), by_spelling)
    if (other_kind := _family(_KIND.sub("", name.casefold()))) in by_spelling:
        keys = [other_kind]
    near = [by_spelling[key] for key in keys]
    names = [
        f"{item.name} (velocity factor {item.velocity_factor:g})"
        if isinstance(item, Cable)
        else item.name
        for item in near
    ]
    caution = (
        "A like name may have another factor than yours. "
        if near and isinstance(near[0], Cable)
        else ""
    )
    return f"Did you mean {either(names)}? {caution}" if near else ""
