"""Users' files: read however they were encoded, and written whole or not at all."""

import codecs
import io
import locale
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple, TextIO

from gearlab.errors import InputError

MAX_FILE_BYTES = 50_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # ahead of UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def typed_path(text: str) -> Path:
    """A file's name from a form. Windows puts quotes round one that is copied."""
    name = text.strip().strip('"')
    if not name or "\0" in name:
        raise InputError("Give the file's name.")
    return Path(os.path.expanduser(name)).absolute()  # noqa: PTH111 (never raises)


def file_name(text: str) -> str:
    """A user's text as a name that every system allows."""
    return re.sub(r"[^\w.-]+", "-", text).strip("-.")[:60] or "gear"


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Check its name, and that no other "
            "program has it open."
        ) from error
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path} is over {MAX_FILE_BYTES // 10**6} MB. Split it into parts.")
    return content


class Text(NamedTuple):
    text: str  # every line ends in a line feed
    guessed_encoding: str | None


def decode(content: bytes, path: Path) -> Text:
    marked = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    if not marked and b"\0" in content[:200]:
        big_endian = content[:200:2].count(0) > content[1:200:2].count(0)
        marked = ["utf-16-be" if big_endian else "utf-16-le"]
    # A file in a Windows code page was most likely saved on this computer. Digits are the same
    # in all of them, so only a name can come out wrong.
    guesses = [locale.getencoding(), "cp1252", "latin-1"]
    for index, encoding in enumerate(marked or ["utf-8", *guesses]):
        try:
            text = content.decode(encoding)
        except (UnicodeDecodeError, LookupError):
            continue
        if "\0" not in text:
            text = text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
            return Text(unicodedata.normalize("NFC", text), encoding if index else None)
    raise InputError(f"{path} is not a text file. Save it as UTF-8 text and try again.")


@contextmanager
def replacing(
    path: Path, encoding: str = "utf-8", *, make_folder: bool = False
) -> Iterator[TextIO]:
    """A text file that takes the place of `path` only once it is complete."""
    with replacing_bytes(path, make_folder=make_folder) as file:
        text = io.TextIOWrapper(file, encoding, newline="")
        yield text
        text.detach()


@contextmanager
def replacing_bytes(path: Path, *, make_folder: bool = False) -> Iterator[BinaryIO]:
    with replacing_path(path, make_folder=make_folder) as partial, partial.open("wb") as file:
        yield file


@contextmanager
def replacing_path(path: Path, *, make_folder: bool = False) -> Iterator[Path]:
    """Where to write, for a library that opens its own file."""
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        if make_folder:
            target.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}). Check that its folder exists and has "
            "room, and that no other program has the file open."
        ) from error
    finally:
        with suppress(OSError):
            partial.unlink()
