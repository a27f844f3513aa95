"""Measuring without the TUI: one line on stderr for each prompt."""

import queue
import threading
import time
from datetime import datetime
from functools import partial

import click

from gearlab.cli import options
from gearlab.cli.keyboard import is_interactive, typed_lines
from gearlab.drivers.link import Arrival, silence_advice
from gearlab.errors import InputError, InstrumentError
from gearlab.export.documents import result_document
from gearlab.export.report import one_line, result_text
from gearlab.inputs.numbers import parse_count
from gearlab.logbook.record import Record, Step
from gearlab.session.bench import Bench
from gearlab.session.manager import Feedback
from gearlab.session.plan import instruction

# With nobody at the keyboard, an unplugged gauge is waited for only this long.
_UNATTENDED_REPLUG_S = 8.0


class PlainRun:
    def __init__(
        self, bench: Bench, *, timeout_s: float | None = None, typing_bounces: bool = False
    ) -> None:
        self._bench, self._rack, self._session = bench, bench.rack, bench.current
        self._timeout_s, self._typing_bounces = timeout_s, typing_bounces
        self._stdin_open = True
        self._unit_said = False
        self._heard_s = time.monotonic()
        self._last_word = False  # a doubtful last reading, with someone there to take it again

    def run(self) -> None:
        threading.Thread(target=self._read_stdin, daemon=True).start()
        self._prompt(self._bench.handle(lambda: Feedback("info", self._opening())))
        try:
            while self._session.step or self._session.record.report is None or self._last_word:
                self._next()
        except KeyboardInterrupt:
            if self._session.record.report is None:
                raise self._ended("Stopped.") from None

    def _opening(self) -> str:
        record, gauges = self._session.record, self._rack.in_use.values()
        notes = [f"Record {record.number}, {record.plan.teeth} teeth."]
        for gauge in gauges:
            notes.append(self._rack.status_of(gauge)[1])
            if gauge.is_overdue(datetime.now().astimezone().date()):
                notes.append(f"{gauge.name} is overdue for calibration.")
            if gauge.protocol == "auto":
                notes.append("Press the gauge's button, and its protocol is recognised.")
        if any(gauge.trigger == "poll" for gauge in gauges):
            notes.append("Enter asks the gauge.")
        notes.append("You can type undo, skip, retake or k.")
        return " ".join(filter(None, notes))

    def _read_stdin(self) -> None:
        for text in typed_lines():
            self._bench.inbox.put(partial(self._typed, text, time.monotonic()))
        self._bench.inbox.put(self._stdin_ended)

    def _stdin_ended(self) -> None:
        self._stdin_open = self._last_word = False

    def _next(self) -> None:
        try:
            item = self._bench.inbox.get(timeout=0.1)
        except queue.Empty:
            self._idle()
            return
        feedback = self._bench.handle(item)
        if feedback or isinstance(item, Arrival):
            self._heard_s = time.monotonic()
        if feedback is None:
            return
        # Piped lines would run on into the wrong steps, where a person would press again.
        cannot_repeat = not isinstance(item, Arrival) or self._session.step is None
        if feedback.level == "unsaved" and cannot_repeat and not is_interactive():
            raise self._ended(feedback.text)
        self._last_word = feedback.level == "doubt" and self._stdin_open and is_interactive()
        self._prompt(feedback)

    def _idle(self) -> None:
        gauges = list(self._rack.in_use.values())
        states = {self._rack.status_of(gauge)[0] for gauge in gauges}
        quiet_s = time.monotonic() - self._heard_s
        if states == {"typed"} and not self._stdin_open:
            raise self._ended("The readings ended early.")
        if "lost" in states:
            if quiet_s > (
                self._timeout_s or (float("inf") if is_interactive() else _UNATTENDED_REPLUG_S)
            ):
                raise self._ended("The gauge did not come back.")
        elif self._timeout_s is not None and quiet_s > self._timeout_s:
            advice = silence_advice(gauges[0]) if gauges[0].device else ""
            raise self._ended(f"Nothing came in {self._timeout_s:g} s. {advice}".strip())
        elif not self._stdin_open:
            self._poll_unattended()

    def _poll_unattended(self) -> None:
        """With no key to ask by, a polled gauge is asked at its own pace."""
        step = self._session.step
        for gauge in self._bench.gauges_for(step) if step else []:
            link = self._rack.link_of(gauge)
            if gauge.trigger == "poll" and link and not link.is_asking:
                if self._rack.status_of(gauge)[0] == "silent":
                    raise self._ended("The gauge does not answer.")
                if self._bench.inbox.empty():
                    link.request_when_due(gauge)

    def _typed(self, text: str, at_s: float) -> Feedback | None:
        session = self._session
        match text.lower().split():
            case []:
                self._last_word = False
                polled = any(gauge.trigger == "poll" for gauge in self._rack.in_use.values())
                if polled:
                    self._bench.poll(at_s if is_interactive() else None)
                return None
            case ["undo"]:
                return session.undo()
            case ["skip"]:
                return session.skip()
            case ["retake", *which]:
                return session.retake(self._step_named(which))
            case ["k", *count] if len(count) < 2:
                return session.change_span_teeth(parse_count(count[0], "k") if count else None)
        hid = any(gauge.is_hid for gauge in self._rack.in_use.values())
        return self._bench.type_reading(text, at_s if self._typing_bounces or hid else None)

    def _step_named(self, words: list[str]) -> Step | None:
        if not words:
            return None
        steps = self._session.retakable()
        named = [s for s in steps if words in ([str(s[1])], [s[0].label.lower(), str(s[1])])]
        if not named:
            raise InputError("Name a reading that was taken, like: retake w3 2, or retake tip 1.")
        return named[-1]

    def _prompt(self, feedback: Feedback | None) -> None:
        session, step = self._session, self._session.step
        unit = session.record.plan.unit
        parts = [feedback.text] if feedback else []
        if feedback and feedback.level == "doubt":
            parts.append(
                "Type k to do that."
                if feedback.topic == "span-teeth"
                else "Type retake to take it again."
            )
        if self._bench.unconfirmed and not self._unit_said:
            self._unit_said = True
            parts.append(f"The gauge sends no unit, so {unit} is assumed; --unit sets it.")
        if step is not None:
            parts.append(f"{instruction(step, session.record.plan)} [{unit}]:")
        elif session.record.report is None:
            parts.append("Press Enter to try again.")
        else:
            parts.append(
                "Press Enter to finish."
                if self._last_word
                else f"Record {session.record.number} is saved."
            )
        bell = "\a" if feedback and feedback.rings and is_interactive() else ""
        options.say(bell + one_line(" ".join(parts)))

    def _ended(self, cause: str) -> InstrumentError:
        return InstrumentError(
            f"{cause} What was taken is kept. Go on with: gearlab measure --plain --resume "
            f"{self._session.record.number}"
        )


def print_result(record: Record, *, as_json: bool) -> None:
    assert record.report is not None
    result = record.report.result
    if as_json:
        options.echo_json(result_document(record))
    else:
        click.echo(result_text(result, options.text_width()))
    if result.status == "no-match":
        raise click.exceptions.Exit(1)
