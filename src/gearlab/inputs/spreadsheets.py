"""The cells of a spreadsheet, as text."""

import io
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from gearlab.errors import InputError

MAX_CELLS = 10_000_000  # of a sheet, from A1 to its last, used or not
_MOST_UNPACKED_BYTES = 500_000_000
_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CELL = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,7})"[^>/]*>')


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith(_MARKS)


def sheets_of(content: bytes, path: Path) -> list[list[list[str]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    _check_size(content, path)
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
    return [[list(map(_as_text, row)) for row in sheet] for sheet in sheets]


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        # Not %g, which would write a small coordinate with an exponent.
        return f"{cell:.10f}".rstrip("0").removesuffix(".")
    return unicodedata.normalize("NFC", str(cell))


def _check_size(content: bytes, path: Path) -> None:
    """The reader makes room for every cell up to the last, and dies if there is none."""
    import zipfile
    import zlib

    # What is no sound archive is left for the reader to judge.
    unsound = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError)
    with suppress(*unsound), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise InputError(f"{path} is too large. Copy the table to a file of its own.")
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and (cells := _CELL.findall(archive.read(name))):
                letters = max({letters for letters, _ in cells}, key=lambda s: (len(s), s))
                columns = sum((c - 64) * 26**place for place, c in enumerate(reversed(letters)))
                if columns * (rows := int(cells[-1][1])) > MAX_CELLS:
                    raise InputError(
                        f"{path} has cells as far as column {letters.decode()} and row {rows}. "
                        "Delete the stray ones, or copy the table to a file of its own."
                    )
