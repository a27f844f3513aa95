"""Times to plan, prove and evaluate a 200-tooth gear, and to evaluate 100,000 points."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from processes import timed_with_memory

PART = """number = "BENCH"
[gear]
teeth = 200
module = 2
helix_angle = {helix_deg}
face_width = 30
accuracy_class = 8
[cmm]
probe_diameter = 1
bore_diameter = 80
{more}
"""
DENSE = "profile_points = 8000\nhelix_points = 4450"  # 100,000 with the pitch points


def timed(folder, *arguments):
    with (folder / "out.json").open("wb") as output:
        seconds, megabytes = timed_with_memory(["cmm", *arguments, "--json"], output)
    return seconds, megabytes, json.loads((folder / "out.json").read_bytes())


def write_points(points, path, layout):
    """Ball centres of a perfect gear, with 0.3 µm of noise."""
    table = np.array([[point[key] for key in "xyzijk"] for point in points])
    off_mm = 0.5 + np.random.default_rng(1).normal(0, 0.0003, (len(table), 1))
    rows = zip(points, (table[:, :3] + off_mm * table[:, 3:]).tolist(), strict=True)
    header, row = {
        "table": ("id,x,y,z", "{},{:.6f},{:.6f},{:.6f}"),
        "table without ids": ("x,y,z", "{1:.6f},{2:.6f},{3:.6f}"),
        "DMIS results": (
            "PRCOMP/OFF",
            "OUTPUT/FA({0})\nFA({0})=FEAT/POINT,CART,{1:.6f},{2:.6f},{3:.6f}, $\n  0.0,1.0,0.0",
        ),
    }[layout]
    lines = [header, *(row.format(point["id"], *xyz) for point, xyz in rows)]
    path.write_text("\n".join(lines), encoding="utf-8")


def evaluated(folder, points, layout):
    write_points(points, folder / "points.txt", layout)
    seconds, megabytes, result = timed(folder, "evaluate", folder / "p.toml", folder / "points.txt")
    assert (result["verdict"], result["measuring"]["points"]) == ("pass", len(points))
    return seconds, megabytes


def planned(folder, helix_deg, more=""):
    (folder / "p.toml").write_text(PART.format(helix_deg=helix_deg, more=more), encoding="utf-8")
    seconds, _, plan = timed(folder, "plan", folder / "p.toml")
    return seconds, plan["points"]


def main():
    is_slow = False
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for kind, helix_deg in (("spur", 0), ("helical", 20)):
            planning, points = planned(folder, helix_deg)
            seconds = planning + evaluated(folder, points, "table")[0]
            print(f"200 teeth, {kind}: planned, proved and evaluated in {seconds:.1f} s (target 5)")
            is_slow |= seconds > 5
        planning, points = planned(folder, 20, DENSE)
        print(f"{len(points)} points: planned and proved in {planning:.1f} s")
        for layout in ("table", "table without ids", "DMIS results"):
            seconds, megabytes = evaluated(folder, points, layout)
            print(f"{len(points)} points, {layout}: {seconds:.1f} s (target 2), {megabytes:.0f} MB")
            is_slow |= seconds > 2
    return int(is_slow)


if __name__ == "__main__":
    sys.exit(main())
