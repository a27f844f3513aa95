"""Records as CSV that Excel opens rightly."""

import csv
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from types import SimpleNamespace

from gearlab.export.rows import LAYOUTS, RECORD_COLUMNS, Cell, RowPer, record_cells
from gearlab.inputs.text_files import replacing
from gearlab.logbook.record import Record


def write_csv(
    records: Iterable[Record], path: Path, per: RowPer = "gear", *, decimal_comma: bool = False
) -> None:
    point, separator = (",", ";") if decimal_comma else (".", ",")
    # A writer returns what `write` does. So a record's own cells are quoted once for all its rows.
    line_of = csv.writer(SimpleNamespace(write=str), delimiter=separator).writerow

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
        file.write(line_of([*RECORD_COLUMNS, *columns]))
        for record in records:
            head = line_of(map(written, record_cells(record))).removesuffix("\r\n") + separator
            for row in rows_of(record):
                cells = ["" if cell is None else written(cell) for cell in row]
                if digits_at is not None and isinstance(digits := row[digits_at], Decimal):
                    cells[digits_at] = f"{digits:f}".replace(".", point)
                file.write(head + line_of(cells))
