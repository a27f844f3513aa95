"""Time and memory to identify a table of 10,000 gears, and the time for one gear."""

import json
import statistics
import sys
import tempfile
import time
from pathlib import Path

from identify_accuracy import identified
from processes import timed_with_memory
from simulated_gears import gears

GEARS = 10_000


def write_table(path, sample):
    rows = ["id,z,k,wk,wk1,df,da"]
    for number, gear in enumerate(sample):
        for values in zip(gear.wk, gear.wk1, gear.root, gear.tip, strict=True):
            readings = ",".join(f"{value:.2f}" for value in values)
            rows.append(f"{number},{gear.teeth},{gear.span_teeth},{readings}")
    path.write_text("\n".join(rows), encoding="utf-8")


def run_table(folder, sample):
    write_table(folder / "gears.csv", sample)
    with (folder / "out.json").open("wb") as output:
        figures = timed_with_memory(["identify", folder / "gears.csv", "--json"], output)
    assert len(json.loads((folder / "out.json").read_bytes())) == len(sample)
    return figures


def milliseconds_each(sample):
    identified(sample[0], "caliper")
    times = []
    for gear in sample:
        start = time.perf_counter()
        identified(gear, "caliper")
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times), statistics.quantiles(times, n=100)[98]


def main():
    sample = gears(GEARS, seed=2)
    with tempfile.TemporaryDirectory() as folder:
        seconds, megabytes = run_table(Path(folder), sample)
    median_ms, p99_ms = milliseconds_each(sample[:2000])
    print(
        f"{GEARS} gears from one file: {seconds:.1f} s (target 15), {megabytes:.0f} MB (target 300)"
    )
    print(f"One gear: median {median_ms:.1f} ms, 99th percentile {p99_ms:.1f} ms (target 10)")
    return int(seconds > 15 or megabytes > 300 or p99_ms > 10)


if __name__ == "__main__":
    sys.exit(main())
