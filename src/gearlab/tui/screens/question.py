"""A small dialog that asks for a value or two."""

from collections.abc import Callable
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Grid, Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Input, Label, Static

from gearlab.errors import InputError


class Question(ModalScreen[None]):
    """`accept` gets the answers, and raises InputError to keep the dialog open."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss", "Cancel")]

    def __init__(
        self, title: str, about: str, fields: dict[str, str], accept: Callable[[list[str]], None]
    ) -> None:
        super().__init__()
        self._title, self._about, self._fields, self._accept = title, about, fields, accept

    def compose(self) -> ComposeResult:
        with Vertical() as box:
            box.border_title, box.border_subtitle = self._title, "Enter accepts, Esc cancels"
            yield Static(Content(self._about))
            with Grid():
                for label, value in self._fields.items():
                    yield Label(label)
                    yield Input(value, compact=True)
            yield Static(id="problem")

    def on_input_submitted(self) -> None:
        try:
            self._accept([field.value.strip() for field in self.query(Input)])
        except InputError as error:
            self.query_one("#problem", Static).update(Content(f"✗ {error}"))
            self.app.bell()
        else:
            self.dismiss()
