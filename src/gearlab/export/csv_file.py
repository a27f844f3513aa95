"""The logbook as CSV, a row for each gear or for each reading."""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal

from gearlab.analysis.readings import ROOT, TIP, Quantity, span
from gearlab.errors import InputError
from gearlab.export.documents import reading_document, result_document
from gearlab.inputs.text_files import replacing
from gearlab.logbook.record import Record
from gearlab.logbook.store import Logbook

RowPer = Literal["gear", "reading"]

_RECORD = "number id started_at status part serial operator note teeth"
_COLUMNS = {
    "gear": f"{_RECORD} result size module_mm diametral_pitch pressure_angle_deg helix_angle_deg "
    "probability shift shift_as_cut tooth_system base_pitch_mm k wk_mm wk1_mm root_diameter_mm "
    "tip_diameter_mm wk_readings_mm wk1_readings_mm root_readings_mm tip_readings_mm "
    "instruments warnings",
    "reading": f"{_RECORD} quantity span_teeth pin_diameter_mm position value_mm state flags "
    "digits unit instrument taken_at",
}


def export_csv(logbook: Logbook, path: Path, per: RowPer = "gear") -> int:
    """Returns the number of records written."""
    if path.suffix.lower() != ".csv":
        raise InputError(
            f"gearlab exports CSV. Give the file a name that ends in .csv, not {path.name!r}."
        )
    if path.exists() and path.samefile(logbook.path):
        raise InputError(f"{path} is the logbook itself. Export to another file.")
    columns, count = _COLUMNS[per].split(), 0
    # The byte-order mark is what makes Excel read UTF-8.
    with replacing(path, "utf-8-sig") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        for record in logbook.records():
            rows = [_gear_row(record)] if per == "gear" else _reading_rows(record)
            writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
            count += 1
    return count


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:z.7f}".rstrip("0").removesuffix(".")
    # A spreadsheet would run such text as a formula.
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_formula else value


def _record_cells(record: Record) -> dict[str, Any]:
    cells = {name: getattr(record, name) for name in ("number", "id", "started_at", "status")}
    return cells | asdict(record.labels) | {"teeth": record.plan.teeth}


def _reading_rows(record: Record) -> Iterator[dict[str, Any]]:
    cells = _record_cells(record)
    for reading in record.readings:
        exact = {"flags": " ".join(reading.flags), "digits": reading.length.digits}
        yield cells | reading_document(reading, record) | exact


def _gear_row(record: Record) -> dict[str, Any]:
    result = result_document(record) or {}
    spans = [quantity.span_teeth for quantity in record.plan.quantities if quantity.span_teeth]
    named: dict[str, Quantity] = {"root": ROOT, "tip": TIP}
    if spans:
        named |= {"wk": span(spans[0]), "wk1": span(spans[0] + 1)}
    row = {**result, **next(iter(result.get("candidates", [])), {}), **_record_cells(record)}
    for name, quantity in named.items():
        values_mm = [reading.length.mm for reading in record.repeats_of(quantity)]
        row[f"{name}_readings_mm"] = _joined(values_mm, " ")
        row[f"{name}_mm"] = sum(values_mm) / len(values_mm) if values_mm else None
    return row | {
        "result": result.get("status"),
        "k": spans[0] if spans else None,
        "instruments": _joined(dict.fromkeys(r.gauge.name for r in record.counted.values()), "; "),
        "warnings": " ".join(warning["message"] for warning in result.get("warnings", [])),
    }


def _joined(values: Iterable[object], separator: str) -> str:
    return separator.join(map(str, values))
