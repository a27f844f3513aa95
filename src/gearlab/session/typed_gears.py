"""Logging a gear whose readings were all given at once."""

from dataclasses import replace

from gearlab.analysis.result import Identification
from gearlab.inputs.gauges import TYPED
from gearlab.inputs.gear_readings import TypedGear
from gearlab.inputs.settings import OwnCatalogue
from gearlab.logbook.record import Labels, Plan, Reading, Record, now_utc
from gearlab.logbook.store import Logbook
from gearlab.session.conclusion import report_of


def save_typed(
    logbook: Logbook,
    gear: TypedGear,
    result: Identification,
    labels: Labels,
    catalogue: OwnCatalogue,
) -> Record:
    plan = Plan(
        teeth=gear.teeth,
        quantities=tuple(measurement.measured for measurement in result.measurements),
        positions=max(map(len, gear.lengths.values()), default=1),
        unit=gear.unit,
        helix_angle_deg=gear.helix_angle_deg,
        odd_teeth=gear.odd_teeth,
        worn=gear.worn,
        module_mm=gear.module_mm,
        pressure_angle_deg=gear.pressure_angle_deg,
    )
    readings: list[Reading] = []
    for quantity in plan.quantities:
        gauge = TYPED.model_copy(update={"kind": gear.instrument_of(quantity)})
        for position, length in enumerate(gear.lengths[quantity], start=1):
            raw = str(length).encode()
            readings.append(
                Reading(len(readings) + 1, now_utc(), quantity, position, length, raw, gauge)
            )
    labels = replace(labels, serial=labels.serial or gear.id)
    return logbook.start(labels, plan, [*readings, report_of(len(readings) + 1, result, catalogue)])
