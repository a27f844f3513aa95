"""Whether ten times the input takes at most about ten times as long."""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

from cmm_speed import evaluated, planned
from identify_speed import write_table
from processes import timed_with_memory
from simulated_gears import gears

MOST_RATIO = 12


def seconds(*arguments):
    return timed_with_memory(arguments, subprocess.DEVNULL)[0]


def gear_table(folder, count):
    write_table(folder / "gears.csv", gears(count, seed=3))
    return seconds("identify", folder / "gears.csv", "--json")


def study_table(folder, count):
    rng = random.Random(1)
    rows = (f"{n // 10},{n % 2},{n % 10},{rng.gauss(20, 0.01):.3f}\n" for n in range(count))
    (folder / "study.csv").write_text("part,appraiser,trial,value\n" + "".join(rows), "utf-8")
    return seconds("study", "grr", folder / "study.csv", "--json")


def cmm_points(folder, count):
    each = f"profile_points = {count // 16}\nhelix_points = {count // 16}"
    planning, points = planned(folder, 0, each)
    return planning + evaluated(folder, points, "table")[0]


def main():
    missed = False
    with tempfile.TemporaryDirectory() as name:
        for what, timed, count in (
            ("gears in a table", gear_table, 1000),
            ("rows of a gauge study", study_table, 50_000),
            ("CMM points, planned and evaluated", cmm_points, 15_000),
        ):
            few_s, many_s = (timed(Path(name), size) for size in (count, 10 * count))
            print(f"{count} {what}: {few_s:.1f} s; ten times as many: {many_s:.1f} s")
            missed |= many_s > MOST_RATIO * few_s
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
