"""How well each design explains the readings.

In units of shift, with x the design shift and t the thinning:

    span or pins = x − t        tip = x + tip error        root = x − (share of t) + root error

All are linear, and each prior is a few bell curves, so every combination of those curves is
one Gaussian. Arrays have the axes (root, tip, shift, thinning, tooth system, design).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, pairwise

import numpy as np

from gearlab.analysis import priors
from gearlab.analysis.designs import Designs, Floats, Grid, specials
from gearlab.analysis.gaussian import Innovations
from gearlab.analysis.geometry import odd_tooth_factor
from gearlab.analysis.implied import implied_shifts
from gearlab.analysis.readings import GearReadings, Repeats

ROOT_AXIS, TIP_AXIS, SHIFT_AXIS, THINNING_AXIS, SYSTEM_AXIS = range(5)

# Beyond these, in units of shift, a design is not worth weighing.
_SHIFT_REACH = 3.0
_BASE_PITCH_REACH = 0.2  # of the module: three and a half times what wear may do
_NUDGE = 1e-4  # for slopes by finite difference


def _along(axis: int, modes: Sequence[object], name: str) -> Floats:
    shape = [1] * 6
    shape[axis] = len(modes)
    return np.array([getattr(mode, name) for mode in modes], dtype=float).reshape(shape)


_SHIFT_MEAN = _along(SHIFT_AXIS, priors.SHIFT, "mean")
_SHIFT_VARIANCE = _along(SHIFT_AXIS, priors.SHIFT, "spread") ** 2
_THINNING_MEAN = _along(THINNING_AXIS, priors.THINNING, "mean")
_THINNING_VARIANCE = _along(THINNING_AXIS, priors.THINNING, "spread") ** 2
_UNEVENNESS_VARIANCE = _along(THINNING_AXIS, priors.THINNING, "unevenness") ** 2
_GEAR_LOG_WEIGHT = {
    worn: np.log(
        _along(SHIFT_AXIS, priors.SHIFT, "weight") * _along(THINNING_AXIS, priors.THINNING, name)
    )
    for worn, name in ((False, "weight"), (True, "weight_if_worn"))
}
# A diameter changes by two modules for each unit of shift.
_ERROR_MEAN, _ERROR_VARIANCE, _ERROR_LOG_WEIGHT = {}, {}, {}
for _kind, _axis, _modes in (("tip", TIP_AXIS, priors.TIP), ("root", ROOT_AXIS, priors.ROOT)):
    _ERROR_MEAN[_kind] = _along(_axis, _modes, "mean") / 2
    _ERROR_VARIANCE[_kind] = (_along(_axis, _modes, "spread") / 2) ** 2
    _ERROR_LOG_WEIGHT[_kind] = np.log(_along(_axis, _modes, "weight"))
_ROOT_FOLLOWS = np.array([1.0, 0.0, 0.0]).reshape(-1, 1, 1, 1, 1, 1)
_THINNING_SHARE: dict[str, Floats | float] = {
    "span": 1.0,
    "pins": 1.0,
    "tip": 0.0,
    "root": _ROOT_FOLLOWS * _along(THINNING_AXIS, priors.THINNING, "cut_share"),
}

# The free parameters, each scaled to a standard deviation of one.
SPECIAL, HELIX, ZERO, INSTRUMENT = range(4)
# Which entries of a posterior contain the design shift, and which the thinning.
_IS_SHIFT = np.array([1.0, 1, 0, 0, 0]).reshape(-1, 1, 1, 1, 1, 1, 1)
_IS_THINNED = np.array([0.0, 1, 0, 0, 0]).reshape(-1, 1, 1, 1, 1, 1, 1)


@dataclass(frozen=True, slots=True)
class Posterior:
    """What the readings say, given one design."""

    means: list[float]  # of x, of x − t, then of the free parameters
    spreads: list[float]
    shares: list[list[float]]  # for each axis, the probability of each of its entries


@dataclass(frozen=True, slots=True)
class Evidence:
    designs: Designs
    weights: Floats  # prior times likelihood, over exp(log_scale)
    log_scale: float
    totals: Floats  # of the weights, for each design
    _innovations: Innovations
    _shares: list[Floats | float]
    _slopes: Floats

    @property
    def log_total(self) -> float:
        return self.log_scale + math.log(self.totals.sum())

    def posterior(self, columns: Sequence[int]) -> list[Posterior]:
        per_module = 0.5 / np.sin(self.designs.pressure_angle_rad.take(columns))
        thinning_variance = _THINNING_VARIANCE * per_module**2
        slopes = self._slopes[:, :INSTRUMENT].take(columns, axis=-1)
        # Most gears are standard spur gears, whose free parameters all stay at zero.
        count = 2 + INSTRUMENT if slopes.any() else 2
        of_shift = _IS_SHIFT[:count] * _SHIFT_VARIANCE
        of_thinning = _IS_THINNED[:count] * thinning_variance
        covariances = [of_shift + of_thinning * share for share in self._shares]
        if count > 2:
            for covariance, slope in zip(covariances, slopes, strict=True):
                covariance[2:] = -slope[:, None, None, None, None, None, :]
        variance = of_shift + of_thinning + (1 - _IS_SHIFT[:count])
        moved, variance = self._innovations.columns(columns).estimate(variance, covariances)
        prior = _IS_SHIFT[:count] * _SHIFT_MEAN - _IS_THINNED[:count] * _THINNING_MEAN * per_module
        means = moved + prior

        weights = self.weights.take(columns, axis=-1) / self.totals.take(columns)
        weighted = weights * means
        squares = weighted * means + weights * variance
        flat = weights.reshape(-1, len(columns))
        ones, marginals = _summing_matrices(weights.shape[:-1])
        moments = np.zeros((2, 2 + INSTRUMENT, len(columns)))
        moments[0, :count] = ones @ weighted.reshape(count, *flat.shape)
        moments[1, :count] = ones @ squares.reshape(count, *flat.shape)
        spreads = np.sqrt(np.maximum(moments[1] - moments[0] ** 2, 0.0))
        ends = list(accumulate(weights.shape[:-1], initial=0))
        return [
            Posterior(mean, spread, [shares[a:b] for a, b in pairwise(ends)])
            for mean, spread, shares in zip(
                moments[0].T.tolist(),
                spreads.T.tolist(),
                (flat.T @ marginals).tolist(),
                strict=True,
            )
        ]


@cache
def _summing_matrices(shape: tuple[int, ...]) -> tuple[Floats, Floats]:
    """For sums over all axes, and over all but each in turn: far quicker than `sum` here."""
    indexes = np.indices(shape).reshape(len(shape), -1)
    marginals = np.hstack([np.eye(size)[index] for size, index in zip(shape, indexes, strict=True)])
    return np.ones(len(marginals)), marginals


def helix_secant(readings: GearReadings) -> tuple[float, float]:
    """1 / cos β and its spread. Diameters are linear in it, which they are not in β."""
    if not readings.helix_angle_deg:
        return 1.0, 0.0
    helix_rad = math.radians(abs(readings.helix_angle_deg))
    spread_rad = math.radians(priors.HELIX_ANGLE_SPREAD_DEG)
    secant = 1 / math.cos(helix_rad)
    return secant, secant * spread_rad * (math.tan(helix_rad) + spread_rad / 2)


def weigh(
    readings: GearReadings, grid: Grid, *, with_specials: bool = True, zero_error_mm: float = 0.0
) -> Evidence | None:
    """None if no design comes near. `zero_error_mm` is the spread of an offset on all readings."""
    designs = _within_reach(readings, grid, with_specials, 3 * zero_error_mm)
    if designs is None:
        return None
    shifts, per_mm, slopes = _linearise(readings, designs, zero_error_mm)
    coupling = np.einsum("ifd,jfd->ijd", slopes, slopes)
    per_module = 0.5 / np.sin(designs.pressure_angle_rad)
    thinning_mean = _THINNING_MEAN * per_module
    thinning_variance = _THINNING_VARIANCE * per_module**2
    flank_variance = _SHIFT_VARIANCE + thinning_variance

    # The root goes last: it brings the most curves, and each step multiplies the arrays' size.
    rows = sorted(range(len(shifts)), key=lambda i: readings.repeats[i].quantity.kind == "root")
    innovations = Innovations()
    shares: list[Floats | float] = []
    of_design = designs.system_log_weight + (designs.log_weight + np.log(per_mm).sum(axis=0))
    log_weights = _GEAR_LOG_WEIGHT[readings.worn] + of_design
    for row in rows:
        repeats = readings.repeats[row]
        kind = repeats.quantity.kind
        share = _THINNING_SHARE[kind]
        noise = _variance_mm2(repeats, readings) * per_mm[row] ** 2 + coupling[row, row]
        if repeats.quantity.on_flanks:
            residual = shifts[row] + thinning_mean - _SHIFT_MEAN
            variance = flank_variance + (noise + _UNEVENNESS_VARIANCE * per_module**2)
            on_flanks = flank_variance
        else:
            height = designs.addendum if kind == "tip" else -designs.dedendum
            expected = _SHIFT_MEAN + _ERROR_MEAN[kind]
            on_flanks = _SHIFT_VARIANCE
            variance = _SHIFT_VARIANCE + _ERROR_VARIANCE[kind] + noise
            if kind == "root":
                expected = expected - share * thinning_mean
                on_flanks = on_flanks + share * thinning_variance
                variance = variance + share**2 * thinning_variance
            residual = (shifts[row] - height) - expected
        covariances = [
            (on_flanks if earlier_share else _SHIFT_VARIANCE) + coupling[row, earlier]
            for earlier, earlier_share in zip(rows, shares, strict=False)
        ]
        innovations.observe(residual, variance, covariances)
        shares.append(share)
        variance = innovations.variances[-1]
        misfit = np.square(innovations.surprises[-1])
        misfit *= -0.5 / variance
        misfit += _ERROR_LOG_WEIGHT.get(kind, 0.0) - 0.5 * np.log(2 * math.pi * variance)
        log_weights = log_weights + misfit

    log_scale = float(log_weights.max())
    log_weights -= log_scale
    # exp is many times slower where it underflows.
    weights = np.exp(np.maximum(log_weights, -200.0, out=log_weights), out=log_weights)
    totals = _summing_matrices(weights.shape[:-1])[0] @ weights.reshape(-1, weights.shape[-1])
    return Evidence(designs, weights, log_scale, totals, innovations, shares, slopes[rows])


def log_nonsense(readings: GearReadings) -> float:
    """The evidence for readings that do not come from one gear at all."""
    if not readings.repeats:
        return 0.0
    first, *others = (repeats.mean_mm for repeats in readings.repeats)
    of_first = 1.0 / (first * priors.LOG_SIZE_RANGE)
    of_others = -sum(math.log(priors.NONSENSE_WIDTH * value_mm) for value_mm in others)
    return math.log(priors.NONSENSE * of_first) + of_others


def _variance_mm2(repeats: Repeats, readings: GearReadings) -> float:
    if repeats.quantity.on_flanks:
        return repeats.own_variance_mm2
    variance_mm2 = repeats.uncertainty_mm**2
    if repeats.quantity.kind == "tip":
        variance_mm2 += priors.TIP_TOLERANCE_MM**2
    if readings.odd_teeth != "none":
        # The jaws settle somewhere between the chord and the flat.
        doubt = odd_tooth_factor(readings.teeth, "flat") - odd_tooth_factor(readings.teeth)
        variance_mm2 += (0.4 * doubt * repeats.mean_mm) ** 2
    return variance_mm2


def _linearise(
    readings: GearReadings, designs: Designs, zero_error_mm: float
) -> tuple[Floats, Floats, Floats]:
    """Implied shifts, their change per mm, and their slopes (reading, free parameter, design)."""
    secant, secant_spread = helix_secant(readings)
    count = len(designs.module_mm)
    both, per_mm = implied_shifts(
        readings,
        np.concatenate([designs.module_mm, designs.module_mm + _NUDGE * designs.module_step_mm]),
        np.concatenate(
            [
                designs.pressure_angle_rad,
                designs.pressure_angle_rad + _NUDGE * designs.angle_step_rad,
            ]
        ),
        secant,
    )
    shifts, per_mm = both[:, :count], per_mm[:, :count]
    slopes = np.zeros((len(shifts), 4, count))
    slopes[:, SPECIAL] = (both[:, count:] - shifts) / _NUDGE
    if secant_spread:
        nudged = secant + _NUDGE * secant_spread
        moved, _ = implied_shifts(readings, designs.module_mm, designs.pressure_angle_rad, nudged)
        slopes[:, HELIX] = (moved - shifts) / _NUDGE
    if zero_error_mm:
        slopes[:, ZERO] = -zero_error_mm * per_mm
    for row, repeats in enumerate(readings.flanks):
        slopes[row, INSTRUMENT] = math.sqrt(repeats.shared_variance_mm2) * per_mm[row]
    # A nudge can carry pins off the flank of a design that they only just reach.
    slopes[np.isnan(slopes)] = 0.0
    return shifts, per_mm, slopes


def _within_reach(
    readings: GearReadings, grid: Grid, with_specials: bool, slack_mm: float
) -> Designs | None:
    table = grid.standard.table
    base_pitch_mm = readings.base_pitch_mm
    if base_pitch_mm is not None:
        error_mm = 4 * sum(repeats.uncertainty_mm for repeats in readings.spans)
        module_mm = grid.standard.module_mm
        off_mm = abs(math.pi * module_mm * np.cos(grid.standard.pressure_angle_rad) - base_pitch_mm)
        table = table[:, off_mm < _BASE_PITCH_REACH * module_mm + error_mm]
    if with_specials:
        table = np.concatenate([table, *specials(grid, readings)], axis=1)

    near = Designs(table)
    secant, secant_spread = helix_secant(readings)
    shifts, per_mm = implied_shifts(readings, near.module_mm, near.pressure_angle_rad, secant)
    errors_mm = np.array([[4 * r.uncertainty_mm + slack_mm] for r in readings.repeats])
    heights = np.array([[r.quantity.kind == "tip"] for r in readings.repeats], dtype=float)
    reach = _SHIFT_REACH + 2 * readings.teeth * secant_spread + errors_mm * per_mm
    # A special's first guess is only as good as the base pitch, which many teeth magnify.
    reach += np.where(near.size_index < 0, 0.02 * readings.teeth, 0.0)
    shifts -= heights
    kept = ((abs(shifts) < reach) & (per_mm > 0)).all(axis=0)
    return Designs(table[:, kept]) if kept.any() else None
