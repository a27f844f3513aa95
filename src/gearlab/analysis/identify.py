"""Identifies a gear from any set of readings, and says how sure that is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearlab.analysis import findings, slips, textbook
from gearlab.analysis.advice import Advice, what_next
from gearlab.analysis.catalogue import STANDARD, Catalogue
from gearlab.analysis.designs import Grid, grid_of
from gearlab.analysis.evidence import log_nonsense, weigh
from gearlab.analysis.findings import tidy_mm
from gearlab.analysis.ranking import Ranked, candidate_of, rank, special_of, tells_angle
from gearlab.analysis.readings import TIP, GearReadings
from gearlab.analysis.result import (
    IDENTIFIED_PROBABILITY,
    Candidate,
    Identification,
    Notice,
    Overrides,
    Special,
    Status,
    Textbook,
)
from gearlab.analysis.summary import format_probability, summarise

_NO_MATCH_PROBABILITY = 0.75  # of all other explanations, before the catalogue is given up
_SLIP_WORTH_NAMING = 0.04


@dataclass(frozen=True, slots=True)
class Verdict:
    """The standard designs (none, if something else is far likelier) and that something."""

    ranked: list[Ranked]
    none_of_these: float
    slip: Notice | None = None
    special: Special | None = None
    contenders: Sequence[Ranked] = ()  # as `ranked`, but always by size and angle


def judge(readings: GearReadings, catalogue: Catalogue = STANDARD) -> Verdict:
    grid = _grid(readings, catalogue)
    evidence = None if any(findings.impossibilities(readings)) else weigh(readings, grid)
    log_all = log_nonsense(readings)
    ranked: list[Ranked] = []
    contenders: list[Ranked] = []
    standard = special = 0.0
    if evidence is not None:
        log_all = float(np.logaddexp(log_all, evidence.log_total))
        ranked = contenders = rank(evidence, log_all, readings, grid)
        if not tells_angle(readings):
            ranked = rank(evidence, log_all, readings, grid, by_size=True)
        scale = math.exp(evidence.log_scale - log_all)
        standard = scale * float(evidence.totals @ (evidence.designs.size_index >= 0))
        special = scale * float(evidence.totals.sum()) - standard

    slip, slip_share = None, 0.0
    if standard < 0.9 or _is_unusual(ranked[0]):
        found = slips.explanations(readings, grid)
        log_with_slips = float(np.logaddexp.reduce([log_all, *(e.log_evidence for e in found)]))
        left = math.exp(log_all - log_with_slips)
        standard, special = standard * left, special * left
        ranked = [replace(r, probability=r.probability * left) for r in ranked]
        if found:
            slip_share = math.exp(found[0].log_evidence - log_with_slips)
            slip = found[0].notice(grid) if slip_share >= _SLIP_WORTH_NAMING else None

    none_of_these = max(0.0, 1 - standard)
    if none_of_these < _NO_MATCH_PROBABILITY:
        named = special >= 1 - IDENTIFIED_PROBABILITY
    else:
        ranked, named = [], special > max(0.25, slip_share)
    raw = special_of(evidence, readings, grid) if evidence is not None and named else None
    return Verdict(ranked, none_of_these, slip, raw, contenders)


def _is_unusual(best: Ranked) -> bool:
    """Whether the best fit needs luck, so that a slip might explain the readings better."""
    modes, gear = best.fit.modes, best.fit.gear
    odd = ("thinning: worn", "thinning: conflict", "tip: far off", "root: suspect")
    return sum(modes.get(name, 0.0) for name in odd) > 0.25 or abs(gear.shift) > 0.9 or best.is_rare


def _grid(readings: GearReadings, catalogue: Catalogue) -> Grid:
    return grid_of(catalogue, readings.module_mm, readings.pressure_angle_deg)


def identify(readings: GearReadings, catalogue: Catalogue = STANDARD) -> Identification:
    verdict = judge(readings, catalogue)
    candidates = [candidate_of(ranked, readings) for ranked in verdict.ranked]
    best = candidates[0] if candidates else None
    fit = verdict.ranked[0].fit if candidates else None
    working = textbook.work_by_hand(readings, _grid(readings, catalogue), best)
    status = _status(best)

    warnings = [*findings.impossibilities(readings), *filter(None, [verdict.slip])]
    advice = None
    if best is not None and fit is not None:
        warnings += findings.reading_notices(readings, fit) if best.shift is not None else []
        warnings += findings.design_notices(readings, best, fit)
        advice = what_next(readings, list(verdict.contenders)) if status == "ambiguous" else None
    else:
        warnings += _reasons(readings, verdict, working)
        advice = Advice(_after_no_match(verdict))
    if verdict.special is not None:
        warnings.append(_special_notice(verdict.special))
    warnings += findings.scatter_notices(readings)
    warnings += textbook.base_pitch_notices(working, status) if verdict.slip is None else []

    overrides = None
    if readings.module_mm is not None or readings.pressure_angle_deg is not None:
        overrides = Overrides(
            module_mm=readings.module_mm, pressure_angle_deg=readings.pressure_angle_deg
        )
        warnings.insert(0, _override_notice(readings, catalogue, best))

    return Identification(
        teeth=readings.teeth,
        status=status,
        summary=summarise(readings.teeth, status, candidates, warnings),
        spans_mm={r.quantity.span_teeth or 0: tidy_mm(r.mean_mm) for r in readings.spans},
        base_pitch_mm=tidy_mm(readings.base_pitch_mm),
        odd_teeth=readings.odd_teeth,
        odd_tooth_factor=readings.factor(TIP),
        tip_diameter_mm=tidy_mm(readings.tip_mm),
        root_diameter_mm=tidy_mm(readings.root_mm),
        candidates=candidates,
        none_of_these_probability=round(verdict.none_of_these, 6),
        non_standard=verdict.special,
        warnings=warnings,
        next=advice.text if advice else None,
        next_measurement=advice.measurement if advice else None,
        measurements=findings.measurements(readings, best, fit),
        sensitivity=textbook.sensitivities(readings, working),
        textbook=working,
        overrides=overrides,
        worn=readings.worn,
        unit=readings.unit,
    )


def _status(best: Candidate | None) -> Status:
    if best is None:
        return "no-match"
    # A size without an angle is not enough to cut a gear from, however likely.
    whole = best.pressure_angle_deg is not None and best.shift is not None
    return "identified" if whole and best.probability >= IDENTIFIED_PROBABILITY else "ambiguous"


def _reasons(readings: GearReadings, verdict: Verdict, working: Textbook) -> list[Notice]:
    if verdict.special or verdict.slip or any(findings.impossibilities(readings)):
        return []
    if working.shift is not None and abs(working.shift) > 1:
        message = (
            f"The base pitch points to {working.size} at {working.pressure_angle_deg:g}°, but "
            f"{readings.spans[0].quantity.label} would then need a shift of {working.shift:+.1f}. "
            "Real gears stay near ±1."
        )
        return [Notice(code="large-shift", message=message)]
    modules_mm = {
        r.quantity.label: r.quantity.rough_module_mm(
            r.mean_mm, readings.teeth, readings.helix_angle_deg
        )
        for r in readings.repeats
    }
    sizes = ", ".join(f"{module_mm:.3g} by {label}" for label, module_mm in modules_mm.items())
    message = f"The readings do not agree on one gear. The module would be {sizes}."
    return [Notice(code="readings-disagree", message=message)]


def _after_no_match(verdict: Verdict) -> str:
    if verdict.special is not None:
        return (
            "Check the tooth count, and that the teeth are straight. If the size is right, "
            "add it to the catalogue in the settings file, or set the module yourself."
        )
    if verdict.slip is not None:
        return verdict.slip.message.rpartition(". ")[2]
    return "Zero the gauge, count the teeth and the teeth spanned, and measure again."


def _special_notice(special: Special) -> Notice:
    values = f"module {special.module_mm:.3f} ({special.diametral_pitch:.2f} DP)"
    if special.pressure_angle_deg is not None:
        values += f" at {special.pressure_angle_deg:g}°"
    if special.shift is not None:
        values += f", shift {special.shift:+z.2f}"
    return Notice(
        code="non-standard", message=f"The readings fit a non-standard gear of about {values}."
    )


def _override_notice(
    readings: GearReadings, catalogue: Catalogue, best: Candidate | None
) -> Notice:
    chosen = []
    if readings.module_mm is not None:
        chosen.append(catalogue.size_of(readings.module_mm).name)
    if readings.pressure_angle_deg is not None:
        chosen.append(f"{readings.pressure_angle_deg:g}°")
    message = f"Set by the user, not found from the readings: {' and '.join(chosen)}."
    free = replace(readings, module_mm=None, pressure_angle_deg=None)
    for ranked in judge(free, catalogue).ranked[:1]:
        own = candidate_of(ranked, free)
        if best is None or not best.name.startswith(own.name):
            message += (
                f" The readings alone favour {own.name} ({format_probability(own.probability)})."
            )
    return Notice(code="overridden", message=message)
