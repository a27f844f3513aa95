"""A record with its result: the answer first, then what it rests on."""

import re

from textual.app import ComposeResult
from textual.containers import Grid, Horizontal, VerticalScroll
from textual.content import Content
from textual.widgets import Static

from gearlab.analysis.result import Identification
from gearlab.export.report import Section, aligned, details, history, one_line, parameters
from gearlab.logbook.record import Record
from gearlab.tui.widgets.sketch import GearSketch

_SIGNS = {"identified": "✓ Identified", "ambiguous": "? Ambiguous", "no-match": "✗ No match"}
# These need no action, so they do not push the parameters off a small screen.
_REMARKS = ("simulated", "base-pitch-off-standard")


class RecordView(VerticalScroll):
    def __init__(self, next_key: str | None = None) -> None:
        super().__init__()
        self._next_key = next_key
        self._shown: tuple[str, int] | None = None
        self.result: Identification | None = None

    def compose(self) -> ComposeResult:
        yield Static(id="answer")
        yield Static(id="notices")
        with Horizontal(id="figures"):
            yield Static(id="parameters")
            yield GearSketch()
        yield Grid(id="sections")

    def show(self, record: Record) -> bool:
        """Whether there was anything new to show."""
        shown = record.id, record.report.sequence if record.report else 0
        if shown == self._shown:
            return False
        self._shown = shown
        self.result = result = record.report.result if record.report else None
        answer, notices = self.query_one("#answer", Static), self.query_one("#notices", Static)
        self.query_one("#figures").display = result is not None
        sections, lines = [history(record)], []
        if result is None:
            answer.border_title = "· Unfinished"
            answer.update("This record has no result yet.")
        else:
            answer.set_classes(result.status)
            answer.border_title = _SIGNS[result.status]
            answer.update(Content(one_line(result.summary)))
            self._show_figures(result)
            lines = self._notices(result)
            remarks = [warning.message for warning in result.warnings if warning.code in _REMARKS]
            sections = [*details(result), *sections]
            if remarks:
                sections.insert(0, Section("Remarks", paragraphs=remarks))
        notices.display = bool(lines)
        notices.update(Content("\n").join(lines))
        grid = self.query_one("#sections")
        grid.remove_children()
        grid.mount_all(Static(_content(section)) for section in sections)
        return True

    def _notices(self, result: Identification) -> list[Content]:
        lines = [
            Content.styled(f"! {one_line(warning.message)}", "$text-warning")
            for warning in result.further_warnings
            if warning.code not in _REMARKS
        ]
        if result.next and result.next not in result.summary:
            key = (
                f" {self._next_key} takes it." if self._next_key and result.next_measurement else ""
            )
            lines.insert(0, Content.styled(f"→ {result.next}{key}", "bold"))
        return lines

    def _show_figures(self, result: Identification) -> None:
        section = parameters(result)
        box = self.query_one("#parameters", Static)
        # The standards' numbers are in the full report; here they would crowd the sketch out.
        rows = [[name, re.sub(r" \(ISO .*\)", "", value)] for name, value in section.rows]
        box.update(_content(Section(section.title, rows)))
        best = next((c for c in result.candidates[:1] if c.pressure_angle_deg is not None), None)
        sketch = self.query_one(GearSketch)
        title = "As designed" if best and best.tooth_system else "With a usual root"
        sketch.border_title = f"{title} ({result.unit})"
        sketch.show(best.gear(result.teeth) if best else None, result.unit)


def _content(section: Section) -> Content:
    lines = [Content(line) for line in aligned(section.rows, to_right=section.has_header)]
    if section.has_header:
        lines[0] = lines[0].stylize("$foreground 60%")
    paragraphs = [Content(one_line(text)) for text in section.paragraphs]
    return Content("\n").join(
        [Content.styled(section.title, "bold $text-primary"), *lines, *paragraphs]
    )
