"""Writing records to the logbook, and reading them back."""

import uuid
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

from gearlab import __version__
from gearlab.analysis.readings import Quantity
from gearlab.errors import DamagedLogbookError, InputError, LogbookError
from gearlab.inputs.gauges import Gauge
from gearlab.inputs.numbers import shown
from gearlab.logbook.connection import connect, explained, writing
from gearlab.logbook.record import (
    Change,
    Entry,
    Labels,
    Plan,
    Reading,
    Record,
    Report,
    Status,
    now_utc,
)
from gearlab.units import Length

_SHORTEST_ID = 6

# A record is complete while its newest result is newer than all that counts. This is
# `Record.report`, for lists that cannot afford to load each record.
_LISTING = """
    SELECT number, id, started_at, part, serial, operator, json_extract(plan, '$.teeth'), (
        SELECT summary FROM results WHERE record = records.number AND sequence > max(
            (SELECT coalesce(max(sequence), 0) FROM changes WHERE record = records.number),
            (SELECT coalesce(max(sequence), 0) FROM readings
             WHERE record = records.number AND outcome = 'counted')
        ) ORDER BY sequence DESC LIMIT 1
    ) AS summary FROM records
"""
_NEWEST_SEQUENCE = """
    SELECT max(sequence) FROM (
        SELECT max(sequence) AS sequence FROM readings WHERE record = :number
        UNION ALL SELECT max(sequence) FROM changes WHERE record = :number
        UNION ALL SELECT max(sequence) FROM results WHERE record = :number
    )
"""


@dataclass(frozen=True, slots=True)
class Listed:
    number: int
    id: str
    started_at: str
    part: str
    serial: str
    operator: str
    teeth: int
    summary: str | None

    @property
    def status(self) -> Status:
        return "unfinished" if self.summary is None else "complete"


class Logbook:
    """Used by the one thread that opened it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._db = connect(path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._db.close()

    def start(self, labels: Labels, plan: Plan, entries: Sequence[Entry] = ()) -> Record:
        record_id, started_at = str(uuid.uuid4()), now_utc()
        row = {"id": record_id, "started_at": started_at, **asdict(labels)}
        row |= {"plan": plan.model_dump_json(), "software_version": __version__}
        with explained(self.path), writing(self._db):
            number = self._insert("records", row)
            for entry in entries:
                self._write(number, entry)
        return Record(number, record_id, started_at, labels, plan, __version__, list(entries))

    def append(self, record: Record, entry: Entry) -> None:
        """The record changes only once the entry is on the disk."""
        with explained(self.path), writing(self._db):
            (newest,) = self._db.execute(_NEWEST_SEQUENCE, {"number": record.number}).fetchone()
            if (newest or 0) >= entry.sequence:
                raise LogbookError(
                    f"Record {record.number} was continued in another gearlab. "
                    "Go on there, or resume it here again."
                )
            self._write(record.number, entry)
        record.add(entry)

    def _insert(self, table: str, row: Mapping[str, object]) -> int:
        marks = ", ".join("?" * len(row))
        sql = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({marks})"
        return self._db.execute(sql, list(row.values())).lastrowid or 0

    def _write(self, number: int, entry: Entry) -> None:
        row: dict[str, object] = {"record": number, "sequence": entry.sequence}
        if isinstance(entry, Reading):
            row |= {
                "taken_at": entry.at,
                "quantity": entry.quantity.kind,
                "span_teeth": entry.quantity.span_teeth,
                "pin_diameter_mm": entry.quantity.pin_diameter_mm,
                "position": entry.position,
                "value_mm": entry.length.mm,
                "digits": f"{entry.length.digits:f}",
                "unit": entry.length.unit,
                "raw": entry.raw,
                "gauge": self._gauge_number(entry.gauge),
                "outcome": entry.outcome,
                "flags": " ".join(entry.flags),
            }
            self._insert("readings", row)
        elif isinstance(entry, Change):
            plan = entry.plan.model_dump_json() if entry.plan else None
            row |= {"made_at": entry.at, "description": entry.description}
            self._insert("changes", row | {"plan": plan, "undoes": entry.undoes})
        else:
            row |= {"reported_at": entry.at, "software_version": entry.software_version}
            row |= {"summary": entry.summary, "settings": entry.settings_json}
            self._insert("results", row | {"result": entry.result_json})

    def _gauge_number(self, gauge: Gauge) -> int:
        description = gauge.model_dump_json(exclude_none=True)
        sql = "SELECT number FROM gauges WHERE description = ?"
        known = self._db.execute(sql, [description]).fetchone()
        return int(known[0]) if known else self._insert("gauges", {"description": description})

    def listing(self, limit: int | None = None, before: int | None = None) -> list[Listed]:
        """Newest first, from the record before number `before`."""
        sql = f"{_LISTING} WHERE number < ? ORDER BY number DESC LIMIT ?"
        with explained(self.path):
            rows = self._db.execute(sql, [before or 2**62, min(limit or -1, 2**62)])
            return [Listed(*row) for row in rows]

    def records(self) -> Iterator[Record]:
        """Oldest first, one at a time."""
        with explained(self.path):
            for (number,) in self._db.execute("SELECT number FROM records ORDER BY number"):
                yield self.record(number)

    def find(self, reference: str, *, unfinished: bool = False) -> Record:
        """By number, id, the start of an id, or `last`: the newest, or the newest unfinished."""
        text = reference.strip().lower().removeprefix("#")
        with explained(self.path):
            if text == "last":
                where = "WHERE summary IS NULL" if unfinished else ""
                rows = self._db.execute(
                    f"{_LISTING} {where} ORDER BY number DESC LIMIT 1"
                ).fetchall()
            else:
                sql = "SELECT number FROM records WHERE number = ?"
                is_number = text.isascii() and text.isdigit() and len(text) < 18
                rows = self._db.execute(sql, [int(text)]).fetchall() if is_number else []
                if not rows and len(text) >= _SHORTEST_ID and text.isascii():
                    sql = "SELECT number FROM records WHERE id BETWEEN ? AND ? LIMIT 2"
                    rows = self._db.execute(sql, [text, text + "~"]).fetchall()
        if len(rows) > 1:
            raise InputError(f"Several ids start with {shown(reference)}. Give more of it.")
        if not rows:
            which = "unfinished record" if unfinished else "record yet"
            which = which if text == "last" else f"record {shown(reference)}"
            raise InputError(f"{self.path} has no {which}. `gearlab log list` shows what it has.")
        return self.record(rows[0][0])

    def record(self, number: int) -> Record:
        try:
            with explained(self.path):
                return self._load(number)
        except (ValueError, ArithmeticError) as error:
            raise DamagedLogbookError(
                f"Record {number} of {self.path} is damaged or was edited. Restore a backup."
            ) from error

    def _load(self, number: int) -> Record:
        def rows(columns: str, source: str) -> list[Any]:
            sql = f"SELECT {columns} FROM {source} WHERE record = ?"
            return self._db.execute(sql, [number]).fetchall()

        record_id, started_at, plan, version, *labels = self._db.execute(
            "SELECT id, started_at, plan, software_version, part, serial, operator, note "
            "FROM records WHERE number = ?",
            [number],
        ).fetchone()
        entries: list[Entry] = [
            Reading(
                sequence,
                at,
                Quantity(*quantity),
                position,
                Length(Decimal(digits), unit),
                raw,
                _gauge(gauge),
                outcome,
                tuple(flags.split()),
            )
            for sequence, at, position, digits, unit, raw, gauge, outcome, flags, *quantity in rows(
                "sequence, taken_at, position, digits, unit, raw, description, outcome, flags, "
                "quantity, span_teeth, pin_diameter_mm",
                "readings JOIN gauges ON gauges.number = gauge",
            )
        ]
        entries += [
            Change(sequence, at, description, _plan(new_plan) if new_plan else None, undoes)
            for sequence, at, description, new_plan, undoes in rows(
                "sequence, made_at, description, plan, undoes", "changes"
            )
        ]
        columns = "sequence, reported_at, software_version, summary, settings, result"
        entries += [Report(*row) for row in rows(columns, "results")]
        entries.sort(key=lambda entry: entry.sequence)
        return Record(number, record_id, started_at, Labels(*labels), _plan(plan), version, entries)


_gauge = lru_cache(maxsize=64)(Gauge.model_validate_json)
_plan = lru_cache(maxsize=64)(Plan.model_validate_json)
