"""Tables as people save them: CSV with any separator, or a spreadsheet, under any title."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from gearlab.errors import InputError
from gearlab.inputs.numbers import shown, unit_named
from gearlab.inputs.text_files import decode, read_bytes
from gearlab.units import Unit

_HEADER_WITHIN_ROWS = 50
_SPREADSHEET_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_UNIT_IN_HEADER = re.compile(r"(.+?)(?:\s*[(\[]\s*(.*?)\s*[)\]]|[\s_,/]+(mm|in|inch|inches))")

Rows = Iterator[tuple[int, list[str]]]


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    unit: Unit | None
    unit_text: str


@dataclass(frozen=True)
class Table:
    path: Path
    columns: dict[str, Column]
    remarks: list[str]  # on what was guessed or left out
    rows: list[tuple[int, list[str]]]  # numbered as in the file

    def error(self, row: int, name: str | None, problem: object) -> InputError:
        column = f", column {shown(self.columns[name].heading)}" if name in self.columns else ""
        return InputError(f"{self.path}, row {row}{column}: {problem}")


def read_table(path: Path, name_of: Callable[[str], str | None], needed: str, hint: str) -> Table:
    """Finds the header: the row with the most known headings, `needed` among them.

    `name_of` gets a heading in lower case, without spaces, punctuation or unit.
    """
    best: tuple[int, int, Callable[[], Rows]] | None = None
    sources, remarks = _sources(path)
    for source in sources:
        for number, cells in islice(source(), _HEADER_WITHIN_ROWS):
            names = {name_of(_split_heading(cell)[0]) for cell in cells} - {None}
            if needed in names and (best is None or len(names) > best[0]):
                best = len(names), number, source
    if best is None:
        raise InputError(f"{path} has no header row that gearlab knows. {hint}")
    _, header_number, source = best
    (_, header), *rows = (row for row in source() if row[0] >= header_number)

    table = Table(path, {}, remarks, [])
    for index, heading in enumerate(header):
        key, unit_text = _split_heading(heading)
        name = name_of(key)
        if name in table.columns:
            raise table.error(header_number, name, f"{shown(heading)} means the same. Keep one.")
        if name is not None:
            table.columns[name] = Column(index, heading, unit_named(unit_text), unit_text)
        elif heading:
            remarks.append(f"The column {shown(heading)} is not used.")
    width = max(index for index, heading in enumerate(header) if heading) + 1
    for number, cells in rows:
        if any(cells[width:]):
            raise table.error(
                number,
                None,
                "it has more cells than the header. If the numbers have decimal commas, "
                "save the file with semicolons.",
            )
        if cells != header:  # pasted tables repeat their header
            table.rows.append((number, cells + [""] * (width - len(cells))))
    return table


def _split_heading(heading: str) -> tuple[str, str]:
    text = " ".join(heading[:200].lower().split())
    match = _UNIT_IN_HEADER.fullmatch(text)
    # In W(k+1), the brackets are part of the name.
    if match is None or re.fullmatch(r"k|k ?\+ ?1|\d+", match[2] or ""):
        return re.sub(r"[\W_]", "", text), ""
    return re.sub(r"[\W_]", "", match[1]), match[2] or match[3] or ""


def _sources(path: Path) -> tuple[list[Callable[[], Rows]], list[str]]:
    """Each way of reading the file into rows (one a sheet, or one a separator), and remarks."""
    content = read_bytes(path)
    if content.startswith(_SPREADSHEET_MARKS):
        return [partial(_filled, sheet) for sheet in _sheets(content, path)], []
    text, guess = decode(content, path)
    remark = f"It is not UTF-8, and was read as {guess}. If names look wrong, save it as UTF-8."
    return [partial(_text_rows, text, separator, path) for separator in "\t;,| "], [
        remark
    ] if guess else []


def _text_rows(text: str, separator: str, path: Path) -> Rows:
    lines = io.StringIO(text)
    reader = csv.reader(
        (line.strip() for line in lines) if separator == " " else lines,
        delimiter=separator,
        skipinitialspace=True,
    )
    try:
        yield from _filled(reader)
    except csv.Error as error:
        raise InputError(
            f"{path}, line {reader.line_num}: a cell is too long, or a quote is not closed."
        ) from error


def _filled(rows: Iterable[Iterable[str]]) -> Rows:
    for number, row in enumerate(rows, start=1):
        cells = [cell.strip().strip("\u200b\ufeff") for cell in row]
        if any(cells):
            yield number, cells


def _sheets(content: bytes, path: Path) -> list[list[list[str]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [
            book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        ]
    except CalamineError as error:
        raise InputError(
            f"{path} cannot be opened as a spreadsheet. Save it again as XLSX or CSV."
        ) from error
    return [
        [
            [f"{cell:.12g}" if isinstance(cell, float) else str(cell) for cell in row]
            for row in sheet
        ]
        for sheet in sheets
    ]
