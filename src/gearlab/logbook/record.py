"""One gear's record: a list of entries, and what they add up to."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from datetime import UTC, datetime
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import PlainSerializer
from pydantic_core import from_json

from gearlab.analysis.cmm_result import CmmResult
from gearlab.analysis.conformity import Characteristic, Rule, Verdict
from gearlab.analysis.frozen import Frozen
from gearlab.analysis.geometry import OddTeeth
from gearlab.analysis.inspection import Inspection
from gearlab.analysis.readings import Quantity
from gearlab.analysis.result import Identification
from gearlab.analysis.studies import GrrStudy, Type1Study
from gearlab.errors import DamagedLogbookError
from gearlab.inputs.gauges import Gauge
from gearlab.inputs.parts import Part
from gearlab.units import Length, Unit

Outcome = Literal["counted", "bounce", "refused"]
Status = Literal["complete", "unfinished", "void"]
Job = Literal["identify", "inspect", "grr", "type1", "cmm"]
Result = Identification | Inspection | GrrStudy | Type1Study | CmmResult
Step = tuple[Quantity, int]  # and the position, counted from 1

_RESULTS: dict[Job, type[Result]] = {
    "identify": Identification,
    "inspect": Inspection,
    "grr": GrrStudy,
    "type1": Type1Study,
    "cmm": CmmResult,
}


def _by_name(quantity: Quantity) -> dict[str, Any]:
    return {key: value for key, value in quantity._asdict().items() if value is not None}


StoredQuantity = Annotated[Quantity, PlainSerializer(_by_name)]


class StudyPlan(Frozen):
    appraisers: tuple[str, ...] = ()
    # For each position of a gauge R&R: part, appraiser and trial, all counted from 1.
    order: tuple[tuple[int, int, int], ...] = ()
    reference_mm: float | None = None
    tolerance_mm: float | None = None


class Plan(Frozen):
    """What is to be measured, and how it is to be read."""

    job: Job = "identify"
    teeth: int  # 0 in a gauge study
    quantities: tuple[StoredQuantity, ...]
    skipped: tuple[StoredQuantity, ...] = ()
    positions: int = 3
    zero_checks: tuple[str, ...] = ()  # the gauges' names
    unit: Unit = "mm"
    helix_angle_deg: float = 0.0
    odd_teeth: OddTeeth = "chord"
    worn: bool = False
    module_mm: float | None = None
    pressure_angle_deg: float | None = None
    simulated: bool = False
    part: Part | None = None
    rule: Rule = "simple"
    study: StudyPlan | None = None


@dataclass(frozen=True, slots=True)
class Labels:
    part: str = ""
    serial: str = ""
    operator: str = ""
    note: str = ""
    batch: str = ""


LABEL_NAMES = tuple(label.name for label in fields(Labels))


class Reading(NamedTuple):
    sequence: int
    at: str
    quantity: Quantity
    position: int
    length: Length
    raw: bytes
    gauge: Gauge
    outcome: Outcome = "counted"
    flags: tuple[str, ...] = ()  # what the checks said when it arrived

    @property
    def step(self) -> Step:
        return self.quantity, self.position


@dataclass(frozen=True, slots=True)
class Change:
    """A new plan, or the undoing of an earlier entry."""

    sequence: int
    at: str
    description: str
    plan: Plan | None = None
    undoes: int | None = None


@dataclass(frozen=True, slots=True)
class Report:
    sequence: int
    at: str
    software_version: str
    summary: str
    settings_json: str
    result_json: str  # kept as text, so that it is shown as it was reported
    verdict: Verdict | None = None


@dataclass(frozen=True, slots=True)
class Void:
    at: str
    reason: str
    operator: str = ""


@contextmanager
def readable(what: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError) as error:
        raise DamagedLogbookError(
            f"{what} in the logbook is damaged or was edited; `gearlab log verify` tells more. "
            "Restore a backup."
        ) from error


Entry = Reading | Change | Report


def utc_text(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def now_utc() -> str:
    return utc_text(datetime.now(UTC))


@dataclass
class Record:
    number: int
    id: str
    started_at: str
    labels: Labels
    first_plan: Plan
    software_version: str
    entries: list[Entry] = field(default_factory=list)
    void: Void | None = None
    merged_from: str = ""
    # These follow from the entries.
    plan: Plan = field(init=False)
    counted: dict[Step, Reading] = field(init=False)
    undoable: list[Reading | Change] = field(init=False)
    report: Report | None = field(init=False)  # None once anything has changed since
    _undone: set[int] = field(init=False)

    def __post_init__(self) -> None:
        self._replay()

    @property
    def status(self) -> Status:
        return "void" if self.void else "unfinished" if self.report is None else "complete"

    @property
    def verdict(self) -> Verdict | None:
        return self.report.verdict if self.report and not self.void else None

    @property
    def result(self) -> Result | None:
        if self.report is None:
            return None
        with readable(f"Record {self.number}"):
            return _RESULTS[self.plan.job].model_validate_json(self.report.result_json)

    @property
    def result_document(self) -> dict[str, Any]:
        """The result as it was reported, or nothing."""
        with readable(f"Record {self.number}"):
            return dict(from_json(self.report.result_json)) if self.report else {}

    @property
    def characteristics(self) -> list[Characteristic]:
        return list(getattr(self.result, "characteristics", ()))

    @property
    def readings(self) -> list[Reading]:
        return [entry for entry in self.entries if isinstance(entry, Reading)]

    @property
    def next_sequence(self) -> int:
        return self.entries[-1].sequence + 1 if self.entries else 1

    def repeats_of(self, quantity: Quantity) -> list[Reading]:
        repeats = [reading for (of, _), reading in self.counted.items() if of == quantity]
        return sorted(repeats, key=lambda reading: reading.position)

    def state_of(self, reading: Reading) -> str:
        """counted, bounce, refused, undone, or replaced by a retake or a change of k."""
        if reading.outcome != "counted" or self.counted.get(reading.step) is reading:
            return reading.outcome
        return "undone" if reading.sequence in self._undone else "replaced"

    def add(self, entry: Entry) -> None:
        self.entries.append(entry)
        if isinstance(entry, Change) and entry.undoes is not None:
            self._replay()
        else:
            self._apply(entry)

    def _replay(self) -> None:
        self.plan, self.counted, self.undoable, self.report = self.first_plan, {}, [], None
        self._undone = {e.undoes for e in self.entries if isinstance(e, Change) and e.undoes}
        for entry in self.entries:
            if entry.sequence not in self._undone:
                self._apply(entry)

    def _apply(self, entry: Entry) -> None:
        if isinstance(entry, Reading):
            if entry.outcome == "counted":
                self.report = None
                self.counted[entry.quantity, entry.position] = entry
                self.undoable.append(entry)
        elif isinstance(entry, Report):
            self.report = entry
        else:
            self.report = None
            if entry.plan is not None:
                dropped = set(self.plan.quantities) - set(entry.plan.quantities)
                self.counted = {s: r for s, r in self.counted.items() if s[0] not in dropped}
                self.plan = entry.plan
                self.undoable.append(entry)
