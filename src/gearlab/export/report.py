"""A result or a record as titled sections of text, for the terminal and the TUI alike."""

import textwrap
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime

from gearlab.analysis.result import Candidate, Identification
from gearlab.analysis.summary import format_probability
from gearlab.inputs.parts import Part
from gearlab.logbook.audit import Audit
from gearlab.logbook.listing import Listed
from gearlab.logbook.record import Change, Reading, Record
from gearlab.units import MM_PER_INCH, format_fixed, format_length, format_number, to_mm

LISTING_HEADER = ["No.", "Begun", "Part", "Serial", "Result", "Batch", "Operator", "z"]
PARTS_HEADER = ["Number", "Revision", "Name", "Gear"]


@dataclass(frozen=True)
class Section:
    title: str
    rows: list[list[str]] = field(default_factory=list)
    has_header: bool = False  # and then its numbers are set to the right
    paragraphs: list[str] = field(default_factory=list)


def one_line(text: str) -> str:
    """A user's text with nothing in it that a terminal would act on."""
    if text.isprintable():
        return text
    return "".join(c if is_lettering(c) else " " for c in text)


def is_lettering(character: str) -> bool:
    # Names may hold private-use characters, or newer ones than Python knows. The joiners are
    # invisible, but Persian and Indic spelling needs them.
    is_unknown = unicodedata.category(character) in ("Co", "Cn")
    return character.isprintable() or is_unknown or character in "\u200c\u200d"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def local_time(utc_text: str, pattern: str = "%Y-%m-%d %H:%M") -> str:
    return datetime.fromisoformat(utc_text).astimezone().strftime(pattern)


def _shift(value: float | None, uncertainty: float | None = None) -> str:
    if value is None:
        return "not known"
    text = format_fixed(value, 3, signed=True)
    return text if uncertainty is None else f"{text} ± {max(uncertainty, 0.001):.3f}"


def parameters(result: Identification) -> Section:
    rows = [["Teeth", str(result.teeth)]]
    if result.candidates:
        rows += _candidate_rows(result.candidates[0])
    elif special := result.non_standard:
        rows.append(
            ["Raw module", f"{special.module_mm:.3f} mm ({special.diametral_pitch:.2f} DP)"]
        )
    for name, length_mm in (
        ("Base pitch", result.base_pitch_mm),
        ("Tip diameter", result.tip_diameter_mm),
        ("Root diameter", result.root_diameter_mm),
    ):
        if length_mm is not None:
            rows.append([name, format_length(length_mm, result.unit)])
    return Section("Most likely" if result.status == "ambiguous" else "Parameters", rows)


def _candidate_rows(best: Candidate) -> Iterator[list[str]]:
    other = f"module {best.module_mm:.5g}"
    if best.size.startswith("module"):
        other = f"{MM_PER_INCH / best.module_mm:.4g} DP"
    yield ["Size", f"{best.size} ({other})"]
    angle = best.pressure_angle_deg
    yield ["Pressure angle", "not known" if angle is None else f"{angle:g}°"]
    if best.helix_angle_uncertainty_deg is not None:
        yield [
            "Helix angle",
            f"{best.helix_angle_deg:.2f}° ± {best.helix_angle_uncertainty_deg:.2f}°",
        ]
    yield ["Design shift", _shift(best.shift, best.shift_uncertainty)]
    yield ["Shift as cut", _shift(best.shift_as_cut, best.shift_as_cut_uncertainty)]
    system = best.tooth_system or "not known"
    if best.tooth_system and (best.tooth_system_probability or 0) < 0.9:
        system += f", {format_probability(best.tooth_system_probability or 0)} likely"
    yield ["Tooth system", system]
    if best.addendum_coefficient is not None:
        clearance = (
            "" if best.clearance_coefficient is None else f", c* {best.clearance_coefficient:.3g}"
        )
        yield ["Coefficients", f"ha* {best.addendum_coefficient:.3g}{clearance}"]


def details(result: Identification) -> list[Section]:
    """Everything but the parameters, the warnings and what to measure next."""
    sections = [_candidates(result), *_measurements(result)]
    sections += [Section("Working by hand", paragraphs=result.textbook.steps), _sensitivity(result)]
    return [section for section in sections if section.paragraphs or len(section.rows) > 1]


def _candidates(result: Identification) -> Section:
    rows = [["Design", "Probability", "Design shift", "As cut"]]
    if result.status == "ambiguous":
        rows += [
            [c.name, format_probability(c.probability), _shift(c.shift), _shift(c.shift_as_cut)]
            for c in result.candidates[:5]
        ]
        rows.append(["None of these", format_probability(result.none_of_these_probability), "", ""])
    return Section("Candidates", rows, has_header=True)


def _measurements(result: Identification) -> list[Section]:
    def number(length_mm: float | None, signed: bool = False) -> str:
        return "" if length_mm is None else format_number(length_mm, result.unit, signed=signed)

    readings = [["", "Repeats", "Mean", "Range", "Std dev", "Corrected"]]
    predicted = [["", "Measured", "As designed", "Predicted", "Off by"]]
    for m in result.measurements:
        label = m.measured.label
        spread = (m.mean_mm, m.range_mm, m.standard_deviation_mm, m.corrected_mm)
        readings.append([label, str(len(m.values_mm)), *map(number, spread)])
        if m.predicted_mm is not None:
            sizes = (m.corrected_mm, m.design_mm, m.predicted_mm)
            predicted.append([label, *map(number, sizes), number(m.deviation_mm, signed=True)])
    return [
        Section(f"Readings ({result.unit})", readings, has_header=True),
        Section(f"Measured against predicted ({result.unit})", predicted, has_header=True),
    ]


def _sensitivity(result: Identification) -> Section:
    step = 0.02 if result.unit == "mm" else 0.001
    step_mm = to_mm(step, result.unit)

    def change(per_mm: float | None, by: float) -> str:
        return "" if per_mm is None else format_fixed(per_mm * by, 4, signed=True)

    rows = [["", f"pb ({result.unit})", "Raw m (mm)", "x", f"hf ({result.unit})"]]
    rows += [
        [
            row.measured.label,
            change(row.base_pitch_per_mm, step),
            change(row.module_per_mm, step_mm),
            change(row.shift_per_mm, step_mm),
            change(row.dedendum_per_mm, step),
        ]
        for row in result.sensitivity
    ]
    return Section(f"If one reading were {step} {result.unit} more", rows, has_header=True)


def listing_row(listed: Listed) -> list[str]:
    labels = (
        f"{listed.part} {listed.revision}".strip(),
        listed.serial,
        listed.batch,
        listed.operator,
    )
    part, serial, batch, operator = (t if len(t) <= 20 else t[:19] + "…" for t in labels)
    result = "VOID" if listed.status == "void" else listed.summary or "unfinished"
    cells = [str(listed.number), local_time(listed.started_at), part, serial, result, batch]
    return [one_line(cell) for cell in (*cells, operator, str(listed.teeth or ""))]


def part_row(part: Part) -> list[str]:
    return [one_line(cell) for cell in (part.number, part.revision, part.name, part.gear.in_words)]


def audit_lines(audit: Audit) -> list[str]:
    if audit.faults:
        advice = "Keep this file as it is, and compare it with a backup."
        return ["The logbook is NOT intact.", *(fault.message for fault in audit.faults), advice]
    seal = [f"Its seal is {audit.seal}. Note it somewhere else."] if audit.seal else []
    return [f"The logbook is intact, with {counted(audit.records, 'record')}.", *seal]


def heading(record: Record) -> str:
    labels, part = record.labels, record.plan.part
    named = {"part": part.title if part else labels.part, "serial": labels.serial}
    named |= {"batch": labels.batch, "by": labels.operator}
    parts = [f"Record {record.number}", *(f"{name} {text}" for name, text in named.items() if text)]
    return one_line(", ".join(parts))


def resume_command(record: Record, options: str = "") -> str:
    job = record.plan.job
    command = {"identify": "measure", "inspect": "inspect"}.get(job, f"study {job}")
    return f"gearlab {command}{options} --resume {record.number}"


def history(record: Record) -> Section:
    """Every reading and change, in order, whether or not it still counts."""
    labels = record.labels
    lines = [f"Id {record.id}, begun {local_time(record.started_at)}"]
    lines += [f"Note: {labels.note}"] if labels.note else []
    lines += [f"Merged from {record.merged_from}"] if record.merged_from else []
    for entry in record.entries:
        if isinstance(entry, Reading):
            state = record.state_of(entry)
            remarks = ", ".join([*([state] if state != "counted" else []), *entry.flags])
            text = f"{entry.quantity.label} position {entry.position}: {entry.length}"
            text += f" ({entry.gauge.name})" + (f" [{remarks}]" if remarks else "")
        else:
            text = entry.description if isinstance(entry, Change) else f"Result: {entry.summary}"
        lines.append(f"{local_time(entry.at, '%H:%M:%S')} {text}")
    if void := record.void:
        by = f" by {void.operator}" if void.operator else ""
        lines.append(f"{local_time(void.at)} Voided{by}: {void.reason}")
    return Section("History", paragraphs=[one_line(line) for line in lines])


def as_text(sections: Iterable[Section], width: int) -> str:
    # Commands in the text must survive being copied, so no word is broken.
    wrapper = textwrap.TextWrapper(
        width, "  ", "    ", break_long_words=False, break_on_hyphens=False
    )
    blocks = []
    for section in sections:
        lines = [f"  {line}" for line in aligned(section.rows, to_right=section.has_header)]
        lines += [wrapper.fill(one_line(text)) for text in section.paragraphs]
        if lines:
            blocks.append("\n".join([section.title, *lines]))
    return "\n\n".join(blocks)


def aligned(rows: list[list[str]], *, to_right: bool = False) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            one_line(cell).rjust(width) if to_right and index else one_line(cell).ljust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
