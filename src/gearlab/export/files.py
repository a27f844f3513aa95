"""Writes any set of records to a file, in the format that its name ends in."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from gearlab.analysis.spc import USUAL_SUBGROUP
from gearlab.errors import InputError
from gearlab.export.csv_file import write_csv
from gearlab.export.dfq_file import write_dfq
from gearlab.export.documents import record_document
from gearlab.export.rows import RowPer
from gearlab.export.text import counted
from gearlab.inputs.text_files import replacing
from gearlab.logbook.listing import EVERYTHING, Filter
from gearlab.logbook.record import Record
from gearlab.logbook.store import Logbook

Pages = Literal["all", "logbook", "certificates"]
ENDINGS = (".csv", ".xlsx", ".json", ".pdf", ".dfq")


@dataclass(frozen=True)
class Choices:
    per: RowPer = "gear"
    decimal_comma: bool = False
    pages: Pages = "all"
    subgroup_size: int = USUAL_SUBGROUP


class Exported(NamedTuple):
    path: Path
    records: int
    remarks: list[str]

    def __str__(self) -> str:
        return " ".join([f"Wrote {counted(self.records, 'record')} to {self.path}.", *self.remarks])


def check_ending(path: Path) -> None:
    if path.suffix.lower() not in ENDINGS:
        endings = ", ".join(ENDINGS)
        raise InputError(f"The ending chooses the format. End {path.name!r} in one of {endings}.")


def export(
    logbook: Logbook, path: Path, only: Filter = EVERYTHING, choices: Choices | None = None
) -> Exported:
    """An older file of the same name stays until the new one is complete."""
    choices = choices or Choices()
    check_ending(path)
    logbook.check_is_not(path)
    numbers = logbook.numbers(only)
    records = logbook.records(numbers)
    match path.suffix.lower():
        case ".csv":
            write_csv(records, path, choices.per, decimal_comma=choices.decimal_comma)
        case ".json":
            _write_json(records, path)
        case ".xlsx":
            from gearlab.export.xlsx_file import write_xlsx

            write_xlsx(records, path)
        case ".pdf":
            from gearlab.export.paperwork import write_paperwork

            write_paperwork(logbook, numbers, only, path, choices.pages, choices.subgroup_size)
        case ".dfq":
            return Exported(path, *write_dfq(records, path))
    return Exported(path, len(numbers), [])


def _write_json(records: Iterable[Record], path: Path) -> None:
    with replacing(path) as file:
        file.write("[")
        for index, record in enumerate(records):
            file.write(f"{',' * bool(index)}\n{json.dumps(record_document(record))}")
        file.write("\n]\n")
