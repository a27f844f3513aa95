"""`gearlab log`."""

import os
from pathlib import Path

import click

from gearlab.cli import options
from gearlab.errors import InputError
from gearlab.export import report
from gearlab.export.csv_file import RowPer, export_csv
from gearlab.export.documents import listed_document, record_document
from gearlab.logbook.connection import logbook_path
from gearlab.logbook.store import Logbook


@click.group(epilog="Example: gearlab log show last")
@options.db
def log(db: Path | None) -> None:
    """List, show and export the logbook."""


def _existing(db: Path | None) -> Logbook:
    """Looking at a logbook never makes one."""
    path = logbook_path(db)
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises where it may not look)
        raise MissingLogbookError(
            f"There is no logbook at {path}. Measure a gear, or name one with --db."
        )
    return Logbook(path)


class MissingLogbookError(InputError):
    pass


@log.command("list", epilog="Example: gearlab log list --limit 20")
@click.option("--limit", type=click.IntRange(min=1), help="Only the newest so many.")
@options.db
@options.as_json
def list_(limit: int | None, db: Path | None, as_json: bool) -> None:
    """List the records, newest first."""
    try:
        with _existing(db) as logbook:
            listing = logbook.listing(limit)
    except MissingLogbookError as error:
        options.say(str(error))
        listing = []
    if as_json:
        options.echo_json([listed_document(listed) for listed in listing])
    elif listing:
        click.echo(
            "\n".join(report.aligned([report.LISTING_HEADER, *map(report.listing_row, listing)]))
        )


@log.command(epilog="Example: gearlab log show 12")
@click.argument("reference", metavar="ID")
@options.db
@options.as_json
def show(reference: str, db: Path | None, as_json: bool) -> None:
    """Show one record, by its number, its id or `last`, with every reading."""
    with _existing(db) as logbook:
        record = logbook.find(reference)
    if as_json:
        options.echo_json(record_document(record))
        return
    width = options.text_width()
    body = f"Unfinished. Go on with: gearlab measure --resume {record.number}"
    if record.report is not None:
        body = report.result_text(record.report.result, width)
    click.echo(
        "\n\n".join([report.heading(record), body, report.as_text([report.history(record)], width)])
    )


@log.command(epilog="Example: gearlab log export gears.csv")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option(
    "--per",
    type=click.Choice(["gear", "reading"]),
    default="gear",
    help="What a row is. Default: gear.",
)
@options.db
@options.as_json
def export(file: Path, per: RowPer, db: Path | None, as_json: bool) -> None:
    """Write the logbook to a CSV FILE."""
    with _existing(db) as logbook:
        count = export_csv(logbook, file, per)
    options.say(f"Wrote {count} record{'s' * (count != 1)} to {file}.")
    if as_json:
        options.echo_json({"file": str(file), "records": count})
