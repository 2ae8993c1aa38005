"""One row of text that is being typed."""

from textual import events
from textual.widgets import Input

from core.report.blocks import shown
from core.text import MAX_NAME, printable

_LINE_BREAK = "¶"  # how a field of one row holds notes of several


def on_one_row(text: str) -> str:
    return printable(text).replace("\n", _LINE_BREAK).replace("\t", " ")


class TextBox(Input):
    def __init__(self, ascii_only: bool, placeholder: str = "") -> None:
        super().__init__(
            placeholder=shown(placeholder, ascii_only), compact=True, select_on_focus=False
        )
        self.prose, self.limit, self._given = True, MAX_NAME, ""
        self.cursor_blink = False  # it would send 1.7 kB a second

    def load(self, text: str) -> None:
        self._given, self.value = text, on_one_row(text)
        self.cursor_position = len(self.value)

    @property
    def answer(self) -> str:
        """What was loaded comes back exactly, unless it has been edited."""
        is_untouched = self.value == on_one_row(self._given)
        return self._given if is_untouched else self.value.replace(_LINE_BREAK, "\n")

    def check_consume_key(self, key: str, character: str | None) -> bool:
        if key == "question_mark":
            return self.prose  # in a number it can only mean help
        return key == "slash" or super().check_consume_key(key, character)

    def _on_paste(self, event: events.Paste) -> None:
        event.prevent_default().stop()
        self.insert_text_at_cursor(on_one_row(printable(event.text).strip("\n"))[: self.limit + 1])
