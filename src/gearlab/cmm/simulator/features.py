"""Features and coordinate frames, as a machine's software keeps them."""

import math
from typing import NamedTuple

import numpy as np

from gearlab.analysis.arrays import Floats
from gearlab.cmm.simulator.language import ProgramError
from gearlab.cmm.simulator.machine import turning


class Frame(NamedTuple):
    origin_mm: Floats
    axes: Floats  # its columns are X, Y and Z in machine coordinates

    def to_machine(self, place_mm: Floats) -> Floats:
        return self.origin_mm + self.axes @ place_mm

    def from_machine(self, place_mm: Floats) -> Floats:
        return (place_mm - self.origin_mm) @ self.axes

    def turned(self, degrees: float) -> "Frame":
        return self._replace(axes=turning(self.axes[:, 2], math.radians(degrees)) @ self.axes)

    def levelled(self, up: Floats) -> "Frame":
        """By the least turn that brings Z there."""
        across = self.axes[:, 0] - (self.axes[:, 0] @ up) * up
        across /= np.linalg.norm(across)
        return self._replace(axes=np.stack([across, np.cross(up, across), up], 1))

    def zeroed(self, place_mm: Floats, axes: list[int]) -> "Frame":
        shift_mm = self.from_machine(place_mm) * np.isin(range(3), axes)
        return self._replace(origin_mm=self.to_machine(shift_mm))


MACHINE_FRAME = Frame(np.zeros(3), np.eye(3))


class Actual(NamedTuple):
    """In machine coordinates."""

    shape: str
    place_mm: Floats
    direction: Floats
    diameter_mm: float = 0.0


def fitted(shape: str, hits: list[tuple[Floats, Floats]], ball_mm: float, frame: Frame) -> Actual:
    """From ball centres and the normals they were probed along. `ball_mm` is taken off."""
    centres_mm, normals = map(np.array, zip(*hits, strict=True))
    middle_mm = centres_mm.mean(0)
    if shape == "POINT":
        return Actual(shape, middle_mm - ball_mm * normals[0], normals[0])
    _, spreads, directions = np.linalg.svd(centres_mm - middle_mm)
    if spreads[1] < 1e-3:
        raise ProgramError(f"points in a line give no {shape.lower()}")
    if shape == "PLANE":
        up = directions[2] * np.sign(directions[2] @ normals[0])
        return Actual(shape, middle_mm - ball_mm * up, up)
    flat_mm = (centres_mm - middle_mm) @ frame.axes[:, :2]
    terms = np.column_stack([2 * flat_mm, np.ones(len(hits))])
    *centre_mm, rest = np.linalg.lstsq(terms, (flat_mm**2).sum(1))[0]
    radius_mm = math.sqrt(rest + math.hypot(*centre_mm) ** 2)
    place_mm = middle_mm + frame.axes[:, :2] @ centre_mm
    return Actual(shape, place_mm, frame.axes[:, 2], 2 * (radius_mm + ball_mm))
