"""From evidence to candidates: probabilities, and each design's likeliest shift and system."""

import math
from dataclasses import dataclass

import numpy as np

from gearlab.analysis import priors
from gearlab.analysis.catalogue import Size, ToothSystem
from gearlab.analysis.designs import Floats, Grid
from gearlab.analysis.evidence import (
    HELIX,
    Evidence,
    helix_secant,
)
from gearlab.analysis.geometry import Gear
from gearlab.analysis.implied import implied_shifts
from gearlab.analysis.readings import GearReadings, Repeats
from gearlab.analysis.result import Candidate, Special
from gearlab.units import MM_PER_INCH

MAX_CANDIDATES = 8
_LEAST_PROBABILITY = 0.001
_RARE_DESIGN = 0.0005
# Any less sure than this, and naming one would be a guess.
_LEAST_SYSTEM_PROBABILITY = 0.5
_THINNING_MODES = [f"thinning: {mode.name}" for mode in priors.THINNING]
_TIP_MODES = [f"tip: {mode.name}" for mode in priors.TIP]
_ROOT_MODES = [f"root: {mode.name}" for mode in priors.ROOT]


@dataclass(slots=True)
class Fit:
    """One column's best account of the readings, whether or not they can tell every part."""

    column: int
    gear: Gear
    system: ToothSystem
    system_probability: float
    shift_uncertainty: float
    flank_shift: float  # where the flanks are expected, after thinning and wear
    flank_shift_uncertainty: float
    helix_uncertainty_deg: float
    zero_error_mm: float
    modes: dict[str, float]  # probabilities of the priors' curves, as "tip: turned down"


def fits_of(
    evidence: Evidence, columns: list[int], readings: GearReadings, grid: Grid
) -> list[Fit]:
    heads = evidence.designs.table[:6].take(columns, axis=1).T.tolist()
    secant, secant_spread = helix_secant(readings)
    fits = []
    for column, head, posterior in zip(columns, heads, evidence.posterior(columns), strict=True):
        size_index, module_mm, angle_rad, _, module_step_mm, angle_step_rad = head
        shift_mean, flank_shift, special, helix, zero = posterior.means
        root, tip, (_, shifted), thinning, systems = posterior.shares
        # "No shift" is a value in its own right, so it is not averaged with the others.
        shift = shift_mean / shifted if shifted > 0.5 else 0.0
        system_index = systems.index(max(systems))
        system = grid.systems[int(size_index)][system_index]
        helix_deg = _helix_deg(secant + secant_spread * helix)
        steeper_deg = _helix_deg(secant + secant_spread * (helix + posterior.spreads[2 + HELIX]))
        gear = Gear(
            readings.teeth,
            module_mm + module_step_mm * special,
            round(math.degrees(angle_rad + angle_step_rad * special), 6),
            shift,
            math.copysign(helix_deg, readings.helix_angle_deg),
            system.addendum,
            system.clearance,
        )
        fits.append(
            Fit(
                column=column,
                gear=gear,
                system=system,
                system_probability=systems[system_index],
                shift_uncertainty=math.hypot(posterior.spreads[0], shift_mean - shift),
                flank_shift=flank_shift,
                flank_shift_uncertainty=posterior.spreads[1],
                helix_uncertainty_deg=steeper_deg - helix_deg,
                zero_error_mm=zero * priors.ZERO_ERROR_MM,
                modes={
                    **dict(zip(_THINNING_MODES, thinning, strict=True)),
                    **dict(zip(_TIP_MODES, tip, strict=False)),
                    **dict(zip(_ROOT_MODES, root, strict=False)),
                },
            )
        )
    return fits


def _helix_deg(secant: float) -> float:
    return math.degrees(math.acos(1 / max(1.0, secant)))


@dataclass(slots=True)
class Ranked:
    """A size and angle that the readings leave open, or a size alone if they tell no angle."""

    size: Size
    probability: float
    fit: Fit
    prior: float

    @property
    def is_rare(self) -> bool:
        return self.prior < _RARE_DESIGN


def rank(
    evidence: Evidence, log_all: float, readings: GearReadings, grid: Grid, *, by_size: bool = False
) -> list[Ranked]:
    """The standard designs, best first. `log_all` is the evidence of every explanation."""
    probabilities: Floats = evidence.totals * math.exp(evidence.log_scale - log_all)
    size_indexes = evidence.designs.size_index.astype(int).tolist()
    leaders: dict[int, int] = {}
    sums: dict[int, float] = {}
    for column, probability in sorted(enumerate(probabilities.tolist()), key=lambda p: -p[1]):
        if size_indexes[column] >= 0:
            leader = leaders.setdefault(size_indexes[column] if by_size else column, column)
            sums[leader] = sums.get(leader, 0.0) + probability
    best = sorted(sums, key=sums.__getitem__, reverse=True)[:MAX_CANDIDATES]
    columns = best[:1] + [column for column in best[1:] if sums[column] >= _LEAST_PROBABILITY]
    if not columns:
        return []
    return [
        Ranked(
            grid.sizes[size_indexes[fit.column]],
            sums[fit.column],
            fit,
            prior=math.exp(evidence.designs.log_weight[fit.column]),
        )
        for fit in fits_of(evidence, columns, readings, grid)
    ]


def tells_angle(readings: GearReadings) -> bool:
    return bool(readings.flanks) or readings.pressure_angle_deg is not None


def _tells_shift(readings: GearReadings) -> bool:
    # One reading alone is used up by the size.
    return len(readings.repeats) > 1 or readings.module_mm is not None


def shift_as_cut(readings: GearReadings, gear: Gear) -> tuple[float, float] | None:
    """From Wk, as by hand, with its uncertainty; from another flank reading only if far better."""
    estimates = []
    for repeats in readings.flanks:
        if repeats.quantity.span_teeth is not None:
            excess_mm = repeats.mean_mm - gear.span_mm(repeats.quantity.span_teeth)
            shift, per_mm = (
                gear.shift + excess_mm / gear.span_mm_per_shift,
                1 / gear.span_mm_per_shift,
            )
        else:
            shift, per_mm = _shift_over_pins(readings, repeats, gear)
        if math.isfinite(shift):
            estimates.append((shift, repeats.uncertainty_mm * per_mm))
    best = min((uncertainty for _, uncertainty in estimates), default=0.0)
    return next((estimate for estimate in estimates if estimate[1] <= 3 * best), None)


def _shift_over_pins(readings: GearReadings, repeats: Repeats, gear: Gear) -> tuple[float, float]:
    shifts, per_mm = implied_shifts(
        readings,
        np.array([gear.module_mm]),
        np.radians([gear.pressure_angle_deg]),
        1 / math.cos(math.radians(gear.helix_angle_deg)),
    )
    row = readings.repeats.index(repeats)
    return float(shifts[row, 0]), float(per_mm[row, 0])


def candidate_of(ranked: Ranked, readings: GearReadings) -> Candidate:
    fit, gear = ranked.fit, ranked.fit.gear
    tells_shift = _tells_shift(readings)
    as_cut = shift_as_cut(readings, gear) if tells_shift else None
    has_tip, has_root = readings.tip_mm is not None, readings.root_mm is not None
    # Heights are counted from the shifted reference line, which takes another reading to find.
    tells_addendum = has_tip and len(readings.repeats) > 1
    tells_system = (
        has_root
        and len(readings.repeats) > 1
        and fit.modes["root: suspect"] < 0.5
        and (fit.system_probability >= _LEAST_SYSTEM_PROBABILITY or has_tip)
    )
    helical = bool(readings.helix_angle_deg)
    return Candidate(
        size=ranked.size.name,
        module_mm=ranked.size.module_mm,
        diametral_pitch=ranked.size.diametral_pitch,
        pressure_angle_deg=gear.pressure_angle_deg if tells_angle(readings) else None,
        probability=round(min(1.0, ranked.probability), 6),
        shift=round(gear.shift, 4) if tells_shift else None,
        shift_uncertainty=round(fit.shift_uncertainty, 4) if tells_shift else None,
        shift_as_cut=as_cut and round(as_cut[0], 5),
        shift_as_cut_uncertainty=as_cut and round(as_cut[1], 5),
        addendum_coefficient=(
            round(gear.addendum_coefficient, 4) if tells_addendum or tells_system else None
        ),
        clearance_coefficient=round(gear.clearance_coefficient, 4) if tells_system else None,
        tooth_system=fit.system.name if tells_system else None,
        tooth_system_probability=round(fit.system_probability, 3) if tells_system else None,
        helix_angle_deg=round(gear.helix_angle_deg, 3),
        helix_angle_uncertainty_deg=round(fit.helix_uncertainty_deg, 3) if helical else None,
    )


def special_of(evidence: Evidence, readings: GearReadings, grid: Grid) -> Special | None:
    totals = np.where(evidence.designs.size_index < 0, evidence.totals, 0.0)
    if not totals.any():
        return None
    gear = fits_of(evidence, [int(totals.argmax())], readings, grid)[0].gear
    if gear.module_mm <= 0:
        return None
    return Special(
        module_mm=round(gear.module_mm, 4),
        diametral_pitch=round(MM_PER_INCH / gear.module_mm, 3),
        pressure_angle_deg=round(gear.pressure_angle_deg, 1) if tells_angle(readings) else None,
        shift=round(gear.shift, 3) if _tells_shift(readings) else None,
    )
