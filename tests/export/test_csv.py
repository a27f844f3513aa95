import csv

import pytest

from gearlab.errors import InputError
from gearlab.export.csv_file import export_csv
from gearlab.logbook.record import Labels
from gearlab.session.plan import identification_plan
from tests.support import TWELVE


@pytest.fixture
def logbook(open_bench):
    bench = open_bench()
    bench.begin(Labels("=1+1", "007", "Łukasz 李", 'a, "b"\nc'), identification_plan(25))
    for value in [-1, *TWELVE]:
        bench.handle(lambda value=value: bench.type_reading(str(value)))
    bench.leave()
    bench.begin(Labels(), identification_plan(30))
    return bench.logbook


def exported(logbook, path, per):
    assert export_csv(logbook, path, per) == 2
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_row_for_each_gear_with_text_kept_as_text(logbook, tmp_path):
    done, unfinished = exported(logbook, tmp_path / "out.csv", "gear")
    assert [done[key] for key in ("part", "serial", "operator", "note")] == [
        "'=1+1",
        "007",
        "Łukasz 李",
        'a, "b"\nc',
    ]
    assert [done[key] for key in ("result", "module_mm", "pressure_angle_deg", "wk_mm")] == [
        "identified",
        "2",
        "20",
        "15.39",
    ]
    assert done["tip_readings_mm"] == "53.89 53.9 53.88"
    assert float(done["shift_as_cut"]) == pytest.approx((15.39 - 15.461) / 1.368, abs=0.001)
    assert (unfinished["status"], unfinished["module_mm"]) == ("unfinished", "")


def test_a_row_for_each_reading(logbook, tmp_path):
    rows = exported(logbook, tmp_path / "out.csv", "reading")
    assert [(float(row["value_mm"]), row["state"]) for row in rows] == [
        (-1, "refused"),
        *((v, "counted") for v in TWELVE),
    ]


def test_a_failed_export_leaves_the_old_file(logbook, tmp_path, monkeypatch):
    def disk_full():
        raise OSError(28, "No space left on device")

    path = tmp_path / "out.csv"
    path.write_text("old", encoding="utf-8")
    monkeypatch.setattr(logbook, "records", disk_full)
    with pytest.raises(InputError, match="No space left"):
        export_csv(logbook, path)
    assert path.read_text(encoding="utf-8") == "old"
    assert not list(tmp_path.glob("*.part"))
