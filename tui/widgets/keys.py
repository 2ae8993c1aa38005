"""Key bindings that describe themselves, for the footer and for help."""

from collections.abc import Iterable

from textual.binding import Binding

from core.report.blocks import Line, columns_wide, shown

_NAMES = {"enter": "Enter", "escape": "Esc", "space": "Space", "question_mark": "?", "slash": "/"}


def key(keys: str, action: str, label: str = "", more: str = "", *, display: str = "") -> Binding:
    """`label` is for the footer, and `more` for help. With priority, an action runs to its end
    before the next key is looked at."""
    first = keys.partition(",")[0]
    display = display or _NAMES.get(first, first)
    return Binding(keys, action, label, bool(label), display, priority=True, tooltip=more or label)


def footer_lines(bindings: Iterable[Binding], width: int, ascii_only: bool) -> list[Line]:
    lines: list[Line] = [[]]
    used = 0
    for binding in bindings:
        name = shown(binding.key_display or "", ascii_only)
        size = columns_wide(name) + 1 + len(binding.description)
        if used + size > width:
            lines, used = [*lines, []], 0
        lines[-1] += [(name, "accent"), (f" {binding.description}  ", "")]
        used += size + 2
    return lines
