"""From a record's readings to its stored result.

The ranking needs numpy, so it is imported on use: the first screen does not wait for it.
"""

from collections.abc import Iterator
from datetime import datetime

from gearlab import __version__
from gearlab.analysis.frozen import Notice
from gearlab.analysis.readings import GearReadings
from gearlab.analysis.result import Identification
from gearlab.inputs.settings import OwnCatalogue
from gearlab.logbook.listing import Filter
from gearlab.logbook.record import Record, Report, Result, now_utc
from gearlab.logbook.store import Logbook
from gearlab.session.checks import as_repeats, doubts_of
from gearlab.session.inspecting import inspection_of
from gearlab.session.plan import short_name
from gearlab.session.studying import study_of


def gear_readings(record: Record) -> GearReadings:
    plan = record.plan
    taken = [record.repeats_of(quantity) for quantity in plan.quantities]
    return GearReadings(
        plan.teeth,
        [as_repeats(readings) for readings in taken if readings],
        plan.helix_angle_deg,
        plan.odd_teeth,
        plan.worn,
        plan.module_mm,
        plan.pressure_angle_deg,
        plan.unit,
    )


def span_advice(record: Record, catalogue: OwnCatalogue) -> tuple[int, str] | None:
    """A better k, and what the jaws are too near to."""
    from gearlab.analysis.advice import better_span_teeth
    from gearlab.analysis.verdict import judge

    readings = gear_readings(record)
    (verdict,) = judge([readings], catalogue.with_standard)
    return better_span_teeth(readings, verdict.ranked)


def conclude(record: Record, catalogue: OwnCatalogue, logbook: Logbook) -> Report:
    plan, notices = record.plan, list(_bench_notices(record))
    result: Result
    if plan.study is not None:
        result = study_of(record, plan.study)
    elif plan.job == "inspect":
        result = inspection_of(record)
        notices += _earlier_inspections(record, logbook)
    else:
        from gearlab.analysis.identify import identify

        result = identify(gear_readings(record), catalogue.with_standard)
    # A doubtful reading is named by position, which says more than the scatter that it causes.
    doubted = any(notice.code == "doubtful-reading" for notice in notices)
    notices += [w for w in result.warnings if not (doubted and w.code == "scattered-repeats")]
    return report_of(
        record.next_sequence, result.model_copy(update={"warnings": notices}), catalogue
    )


def report_of(sequence: int, result: Result, catalogue: OwnCatalogue) -> Report:
    settings = "{}"  # a plan holds all that the other results rest on
    if isinstance(result, Identification):
        settings = f'{{"catalogue":{catalogue.model_dump_json(exclude_defaults=True)}}}'
    return Report(
        sequence,
        now_utc(),
        __version__,
        result.headline,
        settings,
        result.model_dump_json(),
        getattr(result, "verdict", None),
    )


def _earlier_inspections(record: Record, logbook: Logbook) -> Iterator[Notice]:
    """A gear that is measured until it passes should show as such."""
    labels = record.labels
    same = Filter(part=labels.part, serial=labels.serial, batch=labels.batch, job="inspect")
    earlier = [
        f"record {listed.number} ({listed.verdict})"
        for listed in (logbook.listing(4, record.number, same) if labels.serial else [])
        if listed.verdict and listed.batch.casefold() == labels.batch.casefold()
    ]
    if earlier:
        message = f"This serial number was inspected before: {', '.join(earlier)}."
        yield Notice(code="inspected-before", message=message)


def _bench_notices(record: Record) -> Iterator[Notice]:
    if record.plan.simulated:
        yield Notice(code="simulated", message="Simulated readings: no real gear was measured.")
    for step, doubt in doubts_of(record.counted, record.plan).items():
        name = short_name(step)
        message = f"{name} ({record.counted[step].length}) {doubt.reason}. It is still counted."
        yield Notice(code="doubtful-reading", message=message)
    overdue = {
        reading.gauge.name: reading.gauge.calibration_due
        for reading in record.counted.values()
        if reading.gauge.is_overdue(datetime.fromisoformat(reading.at).astimezone().date())
    }
    for name, due in overdue.items():
        message = f"{name} was due for calibration on {due}."
        yield Notice(code="calibration-overdue", message=message)
