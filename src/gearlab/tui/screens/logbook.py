"""The logbook screen, and one record opened from it."""

import os
from functools import partial
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import DataTable

from gearlab.errors import InputError
from gearlab.export.csv_file import export_csv
from gearlab.export.report import LISTING_HEADER, heading, listing_row, local_time
from gearlab.logbook.record import Record, now_utc
from gearlab.logbook.store import Listed, Logbook
from gearlab.session.manager import Feedback
from gearlab.tui.screens.base import BenchScreen, letter
from gearlab.tui.screens.question import Question
from gearlab.tui.widgets.record_view import RecordView

_PAGE = 200
_BACK = Binding("escape", "app.pop_screen", "Back")


def _whole_record(logbook: Logbook, number: int) -> Record:
    """With its result read once here, so that damage is reported and does not stop the screen."""
    record = logbook.record(number)
    if record.report is not None:
        _ = record.report.result
    return record


class LogbookScreen(BenchScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "open", "Open", priority=True),
        letter("e", "export", "Export CSV"),
        _BACK,
    ]

    def __init__(self) -> None:
        super().__init__()
        self._listed: list[Listed] = []
        self._has_more = False

    def heading(self) -> str:
        return "Logbook"

    def compose_body(self) -> ComposeResult:
        yield DataTable[Text](cursor_type="row", zebra_stripes=True)

    def on_mount(self) -> None:
        self.query_one(DataTable).add_columns(*LISTING_HEADER)
        self._load_page()

    def _load_page(self) -> None:
        self._has_more = False
        before = self._listed[-1].number if self._listed else None
        self.in_logbook(lambda logbook: logbook.listing(_PAGE, before), self._add_page)

    def _add_page(self, page: list[Listed]) -> None:
        self._listed += page
        self._has_more = len(page) == _PAGE
        self.query_one(DataTable).add_rows(list(map(Text, listing_row(row))) for row in page)
        where = "a scratch logbook" if self.station.is_demo else str(self.bench.logbook_path)
        self.show_feedback(
            Feedback("info", f"In {where}" if self._listed else f"No record yet in {where}")
        )

    def on_data_table_row_highlighted(self, event: DataTable.RowHighlighted) -> None:
        if self._has_more and event.cursor_row > len(self._listed) - _PAGE // 4:
            self._load_page()

    def on_data_table_row_selected(self) -> None:
        self.action_open()

    def action_open(self) -> None:
        if self._listed:
            number = self._listed[self.query_one(DataTable).cursor_row].number
            self.in_logbook(partial(_whole_record, number=number), self._open)

    def _open(self, record: Record) -> None:
        if self.is_active:
            self.app.push_screen(RecordScreen(record))

    def action_export(self) -> None:
        def export(answers: list[str]) -> None:
            if not answers[0]:
                raise InputError("Give the file a name.")
            path = Path(os.path.expanduser(answers[0])).absolute()  # noqa: PTH111 (never raises)

            def done(count: int) -> None:
                self.show_feedback(
                    Feedback("taken", f"Wrote {count} record{'s' * (count != 1)} to {path}")
                )

            self.in_logbook(partial(export_csv, path=path), done)

        stem = "simulated" if self.station.is_demo else "gears"
        name = f"{stem}-{local_time(now_utc(), '%Y-%m-%d-%H%M')}.csv"
        about = "Every record, a row for each gear. A file of the same name is replaced."
        self.app.push_screen(Question("Export CSV", about, {"File": name}, export))


class RecordScreen(BenchScreen):
    BINDINGS: ClassVar[list[BindingType]] = [letter("r", "resume", "Go on with it"), _BACK]

    def __init__(self, record: Record) -> None:
        super().__init__()
        self._record = record

    def heading(self) -> str:
        return heading(self._record)

    def compose_body(self) -> ComposeResult:
        yield RecordView()

    def on_mount(self) -> None:
        self.query_one(RecordView).show(self._record)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "resume" or self._record.status == "unfinished"

    def action_resume(self) -> None:
        self.ask(self.bench.resume, self._record.id)
