"""The profile shift that each reading implies, on many designs at once.

This is `geometry` run backwards. In units of shift, all readings of one gear should agree,
whatever their kind, which is what makes them easy to weigh together.
"""

import math

import numpy as np

from gearlab.analysis.designs import Floats
from gearlab.analysis.geometry import odd_tooth_factor
from gearlab.analysis.readings import GearReadings


def implied_shifts(
    readings: GearReadings, module_mm: Floats, angle_rad: Floats, helix_secant: float
) -> tuple[Floats, Floats]:
    """The shifts, and their change per millimetre read: a row a quantity, a column a design.

    For tip and root the row is the height above the reference circle, as the tooth system
    is still open. Pins that cannot touch a design's flanks give NaN.
    """
    teeth = readings.teeth
    sine, cosine = np.sin(angle_rad), np.cos(angle_rad)
    tangent = sine / cosine
    transverse_tangent = tangent * helix_secant
    transverse_angle = angle_rad if helix_secant == 1 else np.arctan(transverse_tangent)
    unrolled = teeth * (transverse_tangent - transverse_angle)

    shifts = np.empty((len(readings.repeats), len(module_mm)))
    per_mm = np.empty_like(shifts)
    for row, repeats in enumerate(readings.repeats):
        quantity, value_mm = repeats.quantity, repeats.mean_mm
        if quantity.span_teeth is not None:
            per_mm[row] = 0.5 / (module_mm * sine)
            rolled = unrolled + math.pi * (quantity.span_teeth - 0.5)
            shifts[row] = value_mm * per_mm[row] - 0.5 * rolled / tangent
        elif quantity.pin_diameter_mm is not None:
            centres_mm = (value_mm - quantity.pin_diameter_mm) * odd_tooth_factor(teeth)
            base_mm = module_mm * teeth * helix_secant * np.cos(transverse_angle)
            with np.errstate(invalid="ignore", divide="ignore"):
                roll = np.sqrt((max(centres_mm, 0.0) / base_mm) ** 2 - 1)
                per_mm[row] = 0.5 * teeth * roll * odd_tooth_factor(teeth) / (tangent * centres_mm)
            gap = math.pi / 2 - quantity.pin_diameter_mm / (module_mm * cosine)
            shifts[row] = 0.5 * (teeth * (roll - np.arctan(roll)) + gap - unrolled) / tangent
        else:
            per_mm[row] = 0.5 * readings.factor(quantity) / module_mm
            shifts[row] = value_mm * per_mm[row] - 0.5 * teeth * helix_secant
    return shifts, per_mm
