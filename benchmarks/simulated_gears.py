"""Mixed gears and their readings, made without any of gearlab's code or priors."""

import math
import random
from dataclasses import dataclass

COMMON_MODULES = [0.5, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10]
OTHER_MODULES = [0.7, 0.75, 0.9, 1.75, 2.25, 2.75, 3.5, 4.5, 5.5, 7, 9]
COMMON_PITCHES = [3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48]
OTHER_PITCHES = [7, 9, 11, 14, 18, 22, 26, 28, 40]
SYSTEMS = {(1.0, 0.25): 70, (1.0, 0.157): 12, (1.0, 0.35): 8, (0.8, 0.3): 5, (0.8, 0.2): 5}


@dataclass(frozen=True)
class Instrument:
    sigma_mm: float
    decimals: int


CALIPER = Instrument(0.015, 2)
MICROMETER = Instrument(0.003, 3)


@dataclass(frozen=True)
class SimulatedGear:
    teeth: int
    module_mm: float
    angle_deg: float
    shift: float
    span_teeth: int
    wk: list[float]
    wk1: list[float]
    root: list[float]
    tip: list[float]


def pick(rng, weights):
    return rng.choices(list(weights), list(weights.values()))[0]


def draw_design(rng):
    other = rng.random() < 0.2
    if rng.random() < 0.55:
        module = rng.choice(OTHER_MODULES if other else COMMON_MODULES)
        return module, pick(rng, {20: 82, 14.5: 6, 15: 5, 25: 7})
    pitch = rng.choice(OTHER_PITCHES if other else COMMON_PITCHES)
    return 25.4 / pitch, pick(rng, {20: 50, 14.5: 38, 25: 12})


def draw_odd_size(rng):
    """A module at least 1.5% from any of the lists above."""
    listed = COMMON_MODULES + OTHER_MODULES + [25.4 / p for p in COMMON_PITCHES + OTHER_PITCHES]
    while True:
        module = math.exp(rng.uniform(math.log(1), math.log(8)))
        if all(abs(module / size - 1) > 0.015 for size in listed):
            return module, 20


def simulate(rng, spans_with, design=draw_design):
    module, angle_deg = design(rng)
    teeth = rng.randint(12, 120)
    shift = rng.uniform(-0.4, 0.7) if rng.random() < 0.45 else 0.0
    addendum, clearance = pick(rng, SYSTEMS)
    alpha = math.radians(angle_deg)
    as_cut = shift - rng.uniform(0.005, 0.08) / (2 * math.sin(alpha))
    turned = rng.uniform(0.05, 0.35) if rng.random() < 0.15 else 0.0
    chord = math.cos(math.pi / 2 / teeth) if teeth % 2 else 1.0
    k = max(2, round(angle_deg * teeth / 180 + 0.5))

    def span(count):
        rolled = math.pi * (count - 0.5) + teeth * (math.tan(alpha) - alpha)
        return module * (math.cos(alpha) * rolled + 2 * as_cut * math.sin(alpha))

    def read(true_mm, instrument):
        return [
            round(rng.gauss(true_mm, instrument.sigma_mm), instrument.decimals) for _ in range(3)
        ]

    tip = module * (teeth + 2 * (addendum + shift) - turned) - abs(rng.gauss(0, 0.02))
    root = module * (teeth - 2 * (addendum + clearance - as_cut) + rng.gauss(0, 0.04))
    return SimulatedGear(
        teeth,
        module,
        angle_deg,
        shift,
        k,
        read(span(k), spans_with),
        read(span(k + 1), spans_with),
        read(root * chord, CALIPER),
        read(tip * chord, CALIPER),
    )


def gears(count, seed, spans_with=CALIPER, design=draw_design):
    rng = random.Random(seed)
    return [simulate(rng, spans_with, design) for _ in range(count)]


def textbook_rule(gear):
    """The listed size and angle whose module lies nearest to what Wk+1 − Wk gives."""
    base_pitch = (sum(gear.wk1) - sum(gear.wk)) / 3
    modules = COMMON_MODULES + OTHER_MODULES + [25.4 / p for p in COMMON_PITCHES + OTHER_PITCHES]
    designs = [(module, angle) for module in modules for angle in (14.5, 15, 20, 25)]
    return min(
        designs, key=lambda d: abs(base_pitch / (math.pi * math.cos(math.radians(d[1]))) - d[0])
    )
