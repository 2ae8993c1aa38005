"""A form's fields, made from questions."""

from collections.abc import Iterable, Mapping
from typing import Any

from core.answers import Choice, Length, Question, Text
from core.feed import questions as ask
from core.feed.build import Build
from core.stock.parts import Cable
from core.text import MAX_NAME
from core.units import Unit, format_size
from tui.widgets.form import Field

_LONG_LIST = 6


def field_for(
    question: Question[Any],
    unit: Unit,
    default: object = None,
    choices: Mapping[str, str] | None = None,
) -> Field:
    """`default` and `choices` are for those that depend on the design or on the catalog."""
    kind = question.kind
    default = question.default if default is None else default
    if choices is None and isinstance(kind, Choice):
        choices = kind.shown
    if choices and question.unset:
        choices = {"": question.unset, **choices}
    if isinstance(default, float):
        default = format_size(default, unit) if isinstance(kind, Length) else f"{default:g}"
    long_list = choices and len(choices) > _LONG_LIST
    return Field(
        question.name,
        question.label,
        f"{question.help} Space lists them all." if long_list else question.help,
        choices or {},
        default=str(default or ("" if choices else question.unset)),
        unit=unit if isinstance(kind, Length) else "",
        prose=isinstance(kind, Text) and kind.prose,
        limit=kind.limit if isinstance(kind, Text) else MAX_NAME,
    )


def fields_like(questions: Iterable[Question[Any]], unit: Unit, known: object) -> list[Field]:
    """With the sizes of something `known`, such as a connector, as the defaults."""
    sizes_mm = {question: getattr(known, f"{question.name}_mm") for question in questions}
    return [
        field_for(q, unit, "not known" if mm is None else float(mm)) for q, mm in sizes_mm.items()
    ]


def detail_fields(build: Build) -> list[Field]:
    defaults: dict[Question[Any], str] = {ask.NAME: build.name, ask.DATE: build.date}
    return [field_for(question, "mm", defaults.get(question)) for question in ask.DETAILS]


def cable_field(question: Question[Any], cables: Iterable[Cable]) -> Field:
    def about(cable: Cable) -> str:
        is_bare = cable.twin and not cable.name.endswith(("foam", "solid"))
        kind = f" ({cable.dielectric.split()[0]})" if is_bare else ""
        return f"{cable.name}{kind}, {cable.impedance_ohm:g} Ω"

    return field_for(question, "mm", choices={cable.name: about(cable) for cable in cables})
