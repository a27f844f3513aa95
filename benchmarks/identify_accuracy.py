"""How often gearlab names the right size and angle, beside the textbook rule."""

import argparse
import math
import sys

from simulated_gears import CALIPER, MICROMETER, draw_odd_size, gears, textbook_rule

import gearlab


def identified(gear, instrument):
    spans = {gear.span_teeth: gear.wk, gear.span_teeth + 1: gear.wk1}
    return gearlab.identify(
        gear.teeth, spans_mm=spans, root_mm=gear.root, tip_mm=gear.tip, instrument=instrument
    )


def is_right(gear, module_mm, angle_deg):
    return math.isclose(module_mm, gear.module_mm, rel_tol=1e-6) and angle_deg == gear.angle_deg


def score(sample, instrument):
    right = sure = sure_and_right = 0
    for gear in sample:
        result = identified(gear, instrument)
        hit = any(is_right(gear, c.module_mm, c.pressure_angle_deg) for c in result.candidates[:1])
        right += hit
        sure += result.status == "identified"
        sure_and_right += hit and result.status == "identified"
    return {
        "textbook rule right": sum(is_right(g, *textbook_rule(g)) for g in sample) / len(sample),
        "right": right / len(sample),
        "identified": sure / len(sample),
        "right when identified": sure_and_right / sure,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gears", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    runs = [
        ("caliper", CALIPER, {"right": 0.955, "identified": 0.8, "right when identified": 0.99}),
        ("micrometer", MICROMETER, {"right": 0.99}),
    ]
    missed = False
    for name, instrument, targets in runs:
        print(f"{options.gears} gears, spans by {name}")
        for figure, value in score(gears(options.gears, options.seed, instrument), name).items():
            target = targets.get(figure)
            missed |= target is not None and value < target
            print(f"  {figure:28}{value:7.2%}" + (f"   target {target:.1%}" if target else ""))
        odd = gears(options.gears // 4, options.seed, instrument, draw_odd_size)
        statuses = [identified(gear, name).status for gear in odd]
        shares = (f"{s} {statuses.count(s) / len(odd):.1%}" for s in sorted(set(statuses)))
        print(f"  {len(odd)} of a non-standard size: {', '.join(shares)}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
