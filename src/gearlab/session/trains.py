"""Logbook records as the gears of a train, or as a gear to be replaced."""

from dataclasses import replace

from gearlab.analysis.catalogue import Catalogue
from gearlab.analysis.identify import identify
from gearlab.analysis.readings import ROOT, TIP, USUAL_ACCURACY
from gearlab.analysis.result import Identification
from gearlab.analysis.train.original import Choices, Original, original_alone
from gearlab.errors import InputError
from gearlab.inputs.train_files import GearEntry
from gearlab.logbook.record import Record
from gearlab.session.conclusion import gear_readings

_LONGEST_NAME = 40
# These say how the readings came about, which a new ranking does not know.
_OF_THE_BENCH = ("simulated", "doubtful-reading", "calibration-overdue")


def identification_of(record: Record) -> Identification:
    result = record.result
    if record.status != "complete" or not isinstance(result, Identification):
        raise InputError(
            f"Record {record.number} is not a finished identification. Choose one that is."
        )
    return result


def name_of(record: Record) -> str:
    return " ".join(record.labels.part.split())[:_LONGEST_NAME] or f"gear {record.number}"


def gear_entry(record: Record, name: str) -> GearEntry:
    """A copy of the readings that count, so that the train's file stands without the logbook."""
    identification_of(record)
    readings = gear_readings(record)
    values_mm = {repeats.quantity: repeats.values_mm for repeats in readings.repeats}
    # A train file holds one size of pin: the one measured last.
    pins = [quantity for quantity in values_mm if quantity.kind == "pins"][-1:]
    coarse_mm = USUAL_ACCURACY["caliper"].max_error_mm / 2
    is_fine = all(repeats.accuracy.max_error_mm < coarse_mm for repeats in readings.flanks)
    return GearEntry(
        name=name,
        teeth=readings.teeth,
        worn=readings.worn,
        tip_mm=values_mm.get(TIP, ()),
        root_mm=values_mm.get(ROOT, ()),
        spans_mm={r.quantity.span_teeth or 0: r.values_mm for r in readings.spans},
        pin_mm=pins[0].pin_diameter_mm if pins else None,
        over_pins_mm=values_mm[pins[0]] if pins else (),
        instrument="micrometer" if readings.flanks and is_fine else "caliper",
        odd_teeth=readings.odd_teeth,
        helix_angle_deg=readings.helix_angle_deg or None,
        module=readings.module_mm,
        pressure_angle_deg=readings.pressure_angle_deg,
        record=record.id,
    )


def original_of_record(record: Record, choices: Choices, catalogue: Catalogue) -> Original:
    """From the result as it was reported, unless the user settles something."""
    result, readings = identification_of(record), gear_readings(record)
    if choices.module_mm or choices.pressure_angle_deg:
        kept = [warning for warning in result.warnings if warning.code in _OF_THE_BENCH]
        settled = replace(
            readings,
            module_mm=choices.module_mm or readings.module_mm,
            pressure_angle_deg=choices.pressure_angle_deg or readings.pressure_angle_deg,
        )
        result = identify(settled, catalogue)
        result = result.model_copy(update={"warnings": kept + result.warnings})
    source = f"logbook record {record.number}"
    return original_alone(result, name_of(record), source, choices, readings.helix_angle_deg)
