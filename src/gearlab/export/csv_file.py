"""Records as CSV that Excel opens rightly."""

import csv
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

from gearlab.export.rows import LAYOUTS, RECORD_COLUMNS, Cell, RowPer, record_cells
from gearlab.inputs.text_files import replacing
from gearlab.logbook.record import Record


def write_csv(
    records: Iterable[Record], path: Path, per: RowPer = "gear", *, decimal_comma: bool = False
) -> None:
    point = "," if decimal_comma else "."

    @lru_cache(maxsize=4096, typed=True)  # a tray repeats most of its cells
    def written(value: Cell) -> str:
        if isinstance(value, str):
            # A spreadsheet would run such text as a formula.
            return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
        if isinstance(value, float):
            return f"{value:z.7f}".rstrip("0").removesuffix(".").replace(".", point)
        if isinstance(value, tuple):
            return " ".join(map(written, value))
        return "" if value is None else str(value)

    columns, rows_of = LAYOUTS[per]
    # Digits as sent stay out of the cache, to which 19.80 and 19.8 are one.
    digits_at = columns.index("digits") if "digits" in columns else None
    # The byte-order mark is what makes Excel read UTF-8.
    with replacing(path, "utf-8-sig") as file:
        writer = csv.writer(file, delimiter=";" if decimal_comma else ",")
        writer.writerow([*RECORD_COLUMNS, *columns])
        for record in records:
            head = list(map(written, record_cells(record)))
            for row in rows_of(record):
                cells = list(map(written, row))
                if digits_at is not None and isinstance(digits := row[digits_at], Decimal):
                    cells[digits_at] = f"{digits:f}".replace(".", point)
                writer.writerow(head + cells)
