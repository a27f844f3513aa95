"""Every schema that has been written must open whole. A fixture is never edited or removed."""

import sqlite3
from contextlib import closing

import pytest

from gearlab.errors import DamagedLogbookError
from gearlab.logbook.migrations import SCHEMA_VERSION
from gearlab.logbook.store import Logbook
from tests.support import ROOT


def restore(db, version, then=""):
    dump = (ROOT / "tests" / "fixtures" / f"logbook-{version}.sql").read_text(encoding="utf-8")
    with closing(sqlite3.connect(db)) as connection:
        connection.executescript(dump + then)


@pytest.mark.parametrize("version", range(1, SCHEMA_VERSION + 1))
def test_an_old_logbook_opens_whole_and_can_be_continued(version, db, open_bench):
    restore(db, version)
    bench = open_bench()
    record = bench.logbook.find("1")
    assert [(r.length.mm, record.state_of(r)) for r in record.readings if r.step[1] == 2][:5] == [
        (0, "refused"),
        (15.9, "replaced"),
        (15.4, "counted"),
        (21.3, "undone"),
        (21.3, "counted"),
    ]
    assert (record.labels.serial, record.result.candidates[0].module_mm) == ("A-001", 2)

    bench.resume("last")
    assert bench.type_reading("27.41").text == "Took 27.41 mm for W5 position 1."


@pytest.mark.parametrize(
    "edit", ["UPDATE results SET result = '{'", "UPDATE readings SET digits = 'x'"]
)
def test_damage_is_reported(db, edit):
    restore(db, SCHEMA_VERSION, edit)
    with Logbook(db) as logbook, pytest.raises(DamagedLogbookError, match="Restore a backup"):
        _ = logbook.find("1").result_document
