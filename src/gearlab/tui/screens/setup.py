"""The set-up form. Once it has a tooth count, the gauge's first reading begins the record."""

from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Grid, VerticalScroll
from textual.content import Content
from textual.widgets import Input, Label, Select, Static

from gearlab.errors import InputError
from gearlab.export.report import one_line
from gearlab.inputs.gauges import TYPED
from gearlab.inputs.numbers import parse_count, parse_number
from gearlab.logbook.record import LABEL_NAMES, Labels, Plan
from gearlab.session.manager import Feedback
from gearlab.session.plan import identification_plan, span_teeth_of
from gearlab.tui.screens.base import BenchScreen
from gearlab.tui.screens.gauges import GaugesScreen
from gearlab.tui.screens.logbook import LogbookScreen
from gearlab.tui.widgets.fields import Field, choice
from gearlab.tui.widgets.pictures import JawsPicture

_FROM_OPTIONS = ("module_mm", "pressure_angle_deg")
_ALL_IN_USE = ""


class SetupScreen(BenchScreen):
    AUTO_FOCUS = "#teeth"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f2", "logbook", "Logbook"),
        Binding("f3", "gauges", "Gauges"),
        Binding("f4", "resume", "Resume unfinished"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._instruments: tuple[list[tuple[str, str]], str] = ([], "")

    def heading(self) -> str:
        return "New gear"

    def compose_body(self) -> ComposeResult:
        form = self.station.form

        def field(name: str, label: str, placeholder: str = "", **options: Any) -> ComposeResult:
            yield Label(label)
            yield Field(str(form.get(name) or ""), placeholder, name, **options)

        with VerticalScroll(can_focus=False):
            with Grid(classes="form"):
                yield from field("teeth", "Teeth", "count them twice", whole_number=True)
                yield from choice("unit", "Unit", {"mm": "mm", "in": "inch"}, form["unit"])
                yield from field("part", "Part")
                yield from field("serial", "Serial")
                yield from field("operator", "Operator")
                yield from field("note", "Note")
                yield Label("Instrument")
                yield Select(
                    [(TYPED.name, TYPED.name)], allow_blank=False, compact=True, id="instrument"
                )
                yield from field("positions", "Positions", "3", whole_number=True)
                yield from field("span_teeth", "Teeth to span", "as suggested", whole_number=True)
                yield from field("helix_angle_deg", "Helix angle", "0 (spur)", takes_decimals=True)
                yield from choice(
                    "worn", "Flanks", {False: "sound", True: "worn"}, bool(form.get("worn"))
                )
                jaws = {
                    "chord": "one against one",
                    "flat": "one against two",
                    "none": "not corrected",
                }
                yield from choice("odd_teeth", "Odd tips", jaws, form["odd_teeth"])
            yield Static(id="call")
            yield JawsPicture()

    def _text(self, name: str) -> str:
        return self.query_one(f"#{name}", Input).value.strip()

    def _chosen(self, name: str) -> Any:
        return self.query_one(f"#{name}", Select).value

    def _filled_in(self) -> tuple[Labels, Plan]:
        if not self._text("teeth"):
            raise InputError("Count the teeth and type the number. The rest is optional (Tab).")
        span_teeth = self._text("span_teeth")
        plan = identification_plan(
            parse_count(self._text("teeth"), "tooth count"),
            parse_count(span_teeth, "number of teeth to span") if span_teeth else None,
            positions=parse_count(self._text("positions") or "3", "number of positions"),
            unit=self._chosen("unit"),
            helix_angle_deg=parse_number(self._text("helix_angle_deg") or "0", "helix angle"),
            odd_teeth=self._chosen("odd_teeth"),
            worn=self._chosen("worn"),
            **{key: self.station.form.get(key) for key in _FROM_OPTIONS},
        )
        return Labels(*map(self._text, LABEL_NAMES)), plan

    def _arm(self) -> tuple[Labels, Plan] | None:
        """Tells the bench what the next reading would begin, and the user how to take it."""
        call, picture = self.query_one("#call", Static), self.query_one(JawsPicture)
        ready = None
        try:
            ready = self._filled_in()
        except InputError as error:
            call.update(Content(str(error)))
            picture.show(None)
        else:
            call.update(Content(self._how_to_begin(ready[1])))
            picture.show(ready[1].quantities[0], ready[1].teeth)
        self.ask(self.bench.prepare, ready if self.is_active else None)
        return ready

    def _how_to_begin(self, plan: Plan) -> str:
        gauges = [connection.gauge for connection in self.view.connections]
        if self.station.is_demo:
            return "Press Enter, and a simulated inspector measures a simulated gear."
        if any(gauge.zero_check for gauge in gauges):
            return "Shut the jaws and take a reading, to check the zero."
        spanned = f"Span {span_teeth_of(plan)} {'tooth' if span_teeth_of(plan) == 1 else 'teeth'}"
        if any(gauge.trigger != "button" for gauge in gauges):
            return f"{spanned} and press Enter to begin."
        return f"{spanned} and press the gauge's button. To type readings, press Enter."

    def on_input_changed(self) -> None:
        self._arm()

    def on_input_submitted(self) -> None:
        if ready := self._arm():
            self.ask(self.bench.begin, *ready)
        else:
            self.app.bell()

    def on_field_gauge_typed(self, message: Field.GaugeTyped) -> None:
        self._arm()
        self.ask(self.bench.type_reading, message.text, message.at_s)

    def on_select_changed(self, event: Select.Changed) -> None:
        # The list's first value is announced only after it has been replaced.
        by_user = event.select.has_focus_within and event.value == event.select.value
        if by_user and event.select.id == "instrument" and event.value != self._instruments[1]:
            self.ask(self.bench.rack.choose, event.value)
        # A keyboard gauge needs a text field to type into.
        if by_user:
            self.query_one("#teeth").focus()
        self._arm()

    def on_screen_resume(self) -> None:
        self._arm()

    def on_screen_suspend(self) -> None:
        self.ask(self.bench.prepare, None)

    def show_view(self) -> None:
        super().show_view()
        names = [connection.gauge.name for connection in self.view.connections] or [TYPED.name]
        options = [(gauge.name, gauge.name) for gauge in self.view.known]
        if len(names) > 1 or not options:
            options.insert(0, (" + ".join(names), _ALL_IN_USE))
        instruments = (
            options,
            names[0] if (names[0], names[0]) in options and len(names) == 1 else _ALL_IN_USE,
        )
        if instruments != self._instruments:
            self._instruments = instruments
            select = self.query_one("#instrument", Select)
            with select.prevent(Select.Changed):
                select.set_options((Content(one_line(label)), name) for label, name in options)
                select.value = instruments[1]
            self._arm()

    def show_feedback(self, feedback: Feedback) -> None:
        if feedback.topic == "unfinished":
            feedback = feedback._replace(text=f"{feedback.text} F4 goes on with it.")
        super().show_feedback(feedback)

    def leave(self) -> None:
        progress = self.view.progress
        if progress is None:
            return
        labels, plan = progress.record.labels, progress.record.plan
        kept = {name: getattr(labels, name) for name in ("part", "serial", "operator")}
        kept |= plan.model_dump(include={"teeth", "unit", "positions", "odd_teeth"})
        # A tray shares its helix angle. An override, k, wear or a note belongs to one gear.
        self.station.form = kept | {"helix_angle_deg": plan.helix_angle_deg}
        self.ask(self.bench.remember_form, kept)

    def action_logbook(self) -> None:
        self.app.push_screen(LogbookScreen())

    def action_gauges(self) -> None:
        self.app.push_screen(GaugesScreen())

    def action_resume(self) -> None:
        self.ask(self.bench.resume, "last")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return not (self.station.is_demo and action == "gauges")
